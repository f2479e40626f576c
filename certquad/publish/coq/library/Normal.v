(** * The normal weights, with the variance as sigma *)

From Certquad Require Import Statement Mathematics Rationals Pearson.

Definition normal_equation (mu variance : bigQ) : equation :=
  {| sigma0 := variance; sigma1 := q0; sigma2 := q0; rate := q1; centre := mu |}.

Definition check_normal (mu variance : number) (M : list bigQ) : bool :=
  less q0 (exact variance) && check_pearson (normal_equation (exact mu) (exact variance)) M.

(** The bell lies below a multiple of exp(-|t|). *)
Lemma bell_bound mu v t : 0 < v ->
  exp (- (t - mu) ^ 2 / (2 * v)) < exp (Rabs mu + v) * exp (Ropp 1 * Rabs t).
Proof.
  intros spread. rewrite <- exp_plus. apply exp_increasing, Rlt_div_l; [lra|].
  rewrite <- (pow2_abs (t - mu)). pose proof (Rabs_triang_inv t mu).
  pose proof (pow2_ge_0 (Rabs (t - mu) - v)). nra.
Qed.

Lemma bell_vanishes F {filter : Filter F} mu v k :
  0 < v -> filterlim Rabs F (Rbar_locally p_infty) ->
  vanishes (fun t => t ^ k * (v * exp (- (t - mu) ^ 2 / (2 * v)))) F.
Proof.
  intros spread grows. apply filterlim_locally. intros eps.
  pose proof (vanishes_times _ _ _ _ (filterlim_const (v * exp (Rabs mu + v)))
    (filterlim_comp _ _ _ _ _ _ _ _ grows (power_times_exp (INR k) 1 Rlt_0_1))) as bound.
  rewrite filterlim_locally in bound.
  assert (away : F (fun t => 0 < Rabs t)) by (apply (grows (Rlt 0)); now exists 0).
  eapply filter_imp, (filter_and _ _ (bound eps) away).
  intros t [small%Rabs_lt_between' nonzero]. rewrite Rpower_pow in small by assumption.
  change (Rabs (t ^ k * (v * exp (- (t - mu) ^ 2 / (2 * v))) - 0) < eps).
  rewrite Rminus_0_r, !Rabs_mult, <- RPow_abs, (Rabs_pos_eq v), (Rabs_pos_eq (exp _))
    by now try apply Rlt_le, exp_pos; lra.
  pose proof (Rmult_lt_0_compat _ _ (pow_lt _ k nonzero) spread) as factor.
  pose proof (Rmult_lt_compat_l _ _ _ factor (bell_bound mu v t spread)). lra.
Qed.

Theorem normal_moments mu variance M :
  check_normal mu variance M = true -> has_moments (normal mu variance) M.
Proof.
  intros [range checked]%andb_prop. read_checks. revert M checked.
  apply pearson_moments with (flux := fun t => variance * exp (- (t - mu) ^ 2 / (2 * variance)));
    unfold interior; cbn [normal_equation sigma0 sigma1 sigma2 rate centre]; autorewrite with rat.
  - easy.
  - intros t _. refine (conj _ (conj _ (conj _ _))); [apply exp_pos | now auto_derive | ring |].
    auto_derive; [easy|]. unfold Rdiv, Rminus. simpl. field. lra.
  - intros k _. split; apply bell_vanishes; try (exact _ || assumption).
    + exact (Lim_seq.filterlim_Rabs m_infty).
    + exact (Lim_seq.filterlim_Rabs p_infty).
Qed.
