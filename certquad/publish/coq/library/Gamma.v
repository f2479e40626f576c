(** * The gamma weights, with sigma = t *)

From Certquad Require Import Statement Mathematics Rationals Pearson.

Definition gamma_equation (shape scale : bigQ) : equation :=
  {| sigma0 := q0; sigma1 := q1; sigma2 := q0; rate := q1 / scale; centre := shape * scale |}.

Definition check_gamma (shape scale : number) (M : list bigQ) : bool :=
  less q0 (exact shape) && less q0 (exact scale) &&
  check_pearson (gamma_equation (exact shape) (exact scale)) M.

Theorem gamma_moments shape scale M :
  check_gamma shape scale M = true -> has_moments (gamma shape scale) M.
Proof.
  intros [ranges checked]%andb_prop. read_checks. revert M checked.
  assert (origin : value 0 = 0) by apply Rmult_0_l.
  assert (lowered : forall t, 0 < t -> Rpower t shape = t * Rpower t (shape - 1)).
  { intros. rewrite <- Rpower_next by assumption. f_equal. ring. }
  apply pearson_moments with (flux := fun t => Rpower t shape * exp (- t / scale));
    unfold interior, falling_to; cbn [gamma_equation sigma0 sigma1 sigma2 rate centre];
    autorewrite with rat; rewrite origin.
  - nra.
  - intros t inner. refine (conj _ (conj _ (conj _ _))).
    + apply Rmult_lt_0_compat; apply exp_pos.
    + unfold Rpower. auto_derive. lra.
    + rewrite lowered by lra. ring.
    + unfold Rpower. auto_derive; [lra|]. fold (Rpower t shape).
      rewrite lowered by lra. unfold Rpower, Rdiv. field. lra.
  - intros k _. split.
    + eapply filterlim_ext, (vanishes_at_end _ (fun t => t ^ k * exp (- t / scale))
        (fun t => t) 0 shape);
        [intros; simpl; ring | auto_derive | auto_derive | ..]; intros; lra.
    + eapply filterlim_ext_loc, (power_times_exp (INR k + shape) (/ scale));
        [|now apply Rinv_0_lt_compat].
      exists 0. intros t positive. rewrite Rpower_plus, Rpower_pow, Rmult_assoc by assumption.
      do 3 f_equal. unfold Rdiv. ring.
Qed.
