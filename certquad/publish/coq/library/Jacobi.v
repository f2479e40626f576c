(** * The Jacobi weights, with sigma = (b - t) (t - a) *)

From Certquad Require Import Statement Mathematics Rationals Pearson.

Definition jacobi_equation (a b alpha beta : bigQ) : equation := {|
  sigma0 := - (a * b); sigma1 := a + b; sigma2 := - q1;
  rate := (alpha + q1) + (beta + q1);
  centre := ((alpha + q1) * a + (beta + q1) * b) / ((alpha + q1) + (beta + q1)) |}.

Definition check_jacobi (a b alpha beta : number) (M : list bigQ) : bool :=
  less (exact a) (exact b) && less (- q1) (exact alpha) && less (- q1) (exact beta) &&
  check_pearson (jacobi_equation (exact a) (exact b) (exact alpha) (exact beta)) M.

Theorem jacobi_moments a b alpha beta M :
  check_jacobi a b alpha beta M = true -> has_moments (jacobi a b alpha beta) M.
Proof.
  intros [ranges checked]%andb_prop. read_checks. revert M checked.
  apply pearson_moments
    with (flux := fun t => Rpower (b - t) (alpha + 1) * Rpower (t - a) (beta + 1));
    unfold interior; cbn [jacobi_equation sigma0 sigma1 sigma2 rate centre]; autorewrite with rat.
  - split; [apply Rlt_div_r | apply Rlt_div_l]; nra.
  - intros t inner. refine (conj _ (conj _ (conj _ _))).
    + apply Rmult_lt_0_compat; apply exp_pos.
    + unfold Rpower. auto_derive. lra.
    + rewrite !Rpower_next by lra. ring.
    + unfold Rpower. auto_derive; [lra|]. fold (b - t) (t - a).
      fold (Rpower (b - t) (alpha + 1)) (Rpower (t - a) (beta + 1)).
      rewrite !Rpower_next by lra. unfold Rpower. field. lra.
  - intros k _. split.
    + eapply filterlim_ext, (vanishes_at_end _ (fun t => t ^ k * Rpower (b - t) (alpha + 1))
                                             (fun t => t - a) a (beta + 1));
        [intros; simpl; ring | unfold Rpower; auto_derive | auto_derive | ..]; intros; lra.
    + eapply filterlim_ext, (vanishes_at_end _ (fun t => t ^ k * Rpower (t - a) (beta + 1))
                                             (fun t => b - t) b (alpha + 1));
        [intros; simpl; ring | unfold Rpower; auto_derive | auto_derive | ..]; intros; lra.
Qed.
