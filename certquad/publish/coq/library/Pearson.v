(** * Densities that obey Pearson's equation

    Let (sigma rho)' = rate (centre - t) rho, with a polynomial sigma of degree at most 2, and let
    t^k sigma rho vanish at both ends. Then rho has a finite mass, and integration by parts gives a
    recurrence for its moments. *)

From Certquad Require Import Statement Mathematics Rationals.

Notation vanishes f F := (filterlim f F (locally 0)).

Lemma vanishes_times F {filter : Filter F} (f g : R -> R) (c : R) :
  filterlim f F (locally c) -> vanishes g F -> vanishes (fun t => f t * g t) F.
Proof.
  intros first second. rewrite <- (Rmult_0_r c).
  exact (filterlim_comp_2 _ _ _ first second (filterlim_mult (K := R_AbsRing) c 0)).
Qed.

Global Instance falling_proper a : ProperFilter (falling_to a).
Proof. destruct a; [apply at_right_proper_filter | apply Rbar_locally_filter]. Qed.
Global Instance rising_proper b : ProperFilter (rising_to b).
Proof. destruct b; [apply at_left_proper_filter | apply Rbar_locally_filter]. Qed.

(** ** Improper integrals *)

Section Integrals.
  Variables a b : option number.

  Definition interior (t : R) : Prop :=
    match a with Some a => a < t | None => True end /\
    match b with Some b => t < b | None => True end.

  Lemma interior_between u v t :
    interior u -> interior v -> Rmin u v <= t <= Rmax u v -> interior t.
  Proof. unfold interior, Rmin, Rmax. destruct a, b, (Rle_dec u v); lra. Qed.

  Lemma near_left c : interior c -> falling_to a (fun t => interior t /\ t < c).
  Proof.
    unfold interior. intros inner. destruct a as [x|].
    - apply (filter_imp (F := locally (value x)) (fun t => t < c)), open_lt, inner.
      intros t. destruct b; lra.
    - exists c. intros t. destruct b; lra.
  Qed.

  Lemma near_right c : interior c -> rising_to b (fun t => interior t /\ c < t).
  Proof.
    unfold interior. intros inner. destruct b as [x|].
    - apply (filter_imp (F := locally (value x)) (fun t => c < t)), open_gt, inner.
      intros t. destruct a; lra.
    - exists c. intros t. destruct a; lra.
  Qed.

  Lemma integral_by_limits (f F : R -> R) (c from to : R) : interior c ->
    (forall u v, interior u -> interior v -> is_RInt f u v (F v - F u)) ->
    filterlim F (falling_to a) (locally from) -> filterlim F (rising_to b) (locally to) ->
    is_integral a b f (to - from).
  Proof.
    intros inner primitive at_a at_b P [eps near].
    apply (Filter_prod _ _ _ _ _
      (filter_and _ _ (near_left c inner) (at_a _ (locally_ball _ (pos_div_2 eps))))
      (filter_and _ _ (near_right c inner) (at_b _ (locally_ball _ (pos_div_2 eps))))).
    intros u v [[left _] close_u] [[right _] close_v]. exists (F v - F u). split; [simpl; auto|].
    apply near. apply Rabs_lt_between' in close_u, close_v. apply Rabs_lt_between'. simpl in *. lra.
  Qed.

  Lemma integral_linear (f g h : R -> R) (u v c d : R) :
    is_integral a b f u -> is_integral a b g v -> (forall t, h t = c * f t + d * g t) ->
    is_integral a b h (c * u + d * v).
  Proof.
    intros first second same. apply (is_RInt_gen_ext (fun t => c * f t + d * g t)).
    - apply filter_forall. intros. now rewrite same.
    - exact (is_RInt_gen_plus _ _ _ _ (is_RInt_gen_scal _ c _ first)
        (is_RInt_gen_scal _ d _ second)).
  Qed.

  Lemma integral_unique f u v : is_integral a b f u -> is_integral a b f v -> u = v.
  Proof.
    intros first second.
    now rewrite <- (is_RInt_gen_unique f u first), <- (is_RInt_gen_unique f v second).
  Qed.

  Lemma density_moments rho mass M : 0 < mass -> is_integral a b rho mass ->
    (forall k, (k < length M)%nat ->
      is_integral a b (fun t => t ^ k * rho t) (mass * moment M k)) ->
    has_moments (with_density a b rho) M.
  Proof.
    intros positive total powers.
    assert (sums : forall p k, (k + length p <= length M)%nat ->
      is_integral a b (fun t => t ^ k * eval p t * rho t) (mass * functional (moment M) k p)).
    { induction p as [|c p IH]; intros k short; simpl in *.
      - replace (mass * 0) with (0 * mass + 0 * mass) by ring.
        apply (integral_linear rho rho); auto. intros. ring.
      - replace (mass * _)
          with (c * (mass * moment M k) + 1 * (mass * functional (moment M) (S k) p))
          by ring.
        eapply integral_linear; [apply powers; lia | apply IH; lia | intros; simpl; ring]. }
    intros p v short.
    assert (sum : is_integral a b (fun t => eval p t * rho t) (mass * functional (moment M) 0 p)).
    { apply (is_RInt_gen_ext (fun t => t ^ 0 * eval p t * rho t)); [|exact (sums p 0%nat short)].
      apply filter_forall. intros. simpl. ring. }
    split; [|intros ->; now exists mass]. intros (mass' & _ & total' & sum').
    rewrite (integral_unique _ _ _ total' total) in sum'.
    apply Rmult_eq_reg_l with mass; [now apply (integral_unique _ _ _ sum') | lra].
  Qed.
End Integrals.

(** ** The recurrence *)

(** sigma = sigma0 + sigma1 t + sigma2 t^2. *)
Record equation := { sigma0 : bigQ; sigma1 : bigQ; sigma2 : bigQ; rate : bigQ; centre : bigQ }.

Definition check_pearson (e : equation) (M : list bigQ) : bool :=
  less q0 (rate e) && negb (equal (nth 0 M q0) q0) &&
  forallb (fun k =>
    less (of_nat k * sigma2 e) (rate e) &&
    equal ((rate e - of_nat k * sigma2 e) * nth (S k) M q0)
          (of_nat k * sigma0 e * nth (pred k) M q0
           + (of_nat k * sigma1 e + rate e * centre e) * nth k M q0))
    (seq 0 (pred (length M))).

(** The flux is sigma rho, in whatever form shows best that it vanishes at the ends. *)
Section Pearson.
  Variables (a b : option number) (e : equation) (rho flux : R -> R).
  Let inner := interior a b.
  Let mu := rat (centre e).
  Let sigma t := rat (sigma0 e) + rat (sigma1 e) * t + rat (sigma2 e) * t ^ 2.
  Let tau t := rat (rate e) * (mu - t).

  Hypothesis centred : inner mu.
  Hypothesis density : forall t, inner t ->
    0 < rho t /\ ex_derive rho t /\ flux t = sigma t * rho t /\ is_derive flux t (tau t * rho t).
  Hypothesis ends : forall k, INR k * rat (sigma2 e) < rat (rate e) ->
    vanishes (fun t => t ^ k * flux t) (falling_to a) /\
    vanishes (fun t => t ^ k * flux t) (rising_to b).

  Let slope_of k t := (INR k * t ^ pred k * sigma t + t ^ k * tau t) * rho t.

  Lemma by_parts k u v : inner u -> inner v ->
    is_RInt (slope_of k) u v (v ^ k * flux v - u ^ k * flux u).
  Proof.
    intros left right. apply (is_RInt_derive (fun t => t ^ k * flux t)); intros t between;
      destruct (density t (interior_between _ _ u v t left right between))
        as (_ & smooth & is & law).
    - auto_derive; [eexists; exact law|].
      rewrite (is_derive_unique (fun t : R => flux t) _ _ law), is. unfold slope_of. ring.
    - apply @ex_derive_continuous. unfold slope_of, sigma, tau. now auto_derive.
  Qed.

  Lemma rho_continuous u v t : inner u -> inner v -> Rmin u v <= t <= Rmax u v -> continuous rho t.
  Proof. intros. now apply @ex_derive_continuous, density, (interior_between _ _ u v). Qed.

  Lemma partial_mass u v : inner u -> inner v -> is_RInt rho u v (RInt rho mu v - RInt rho mu u).
  Proof.
    assert (from_centre : forall t, inner t -> is_RInt rho mu t (RInt rho mu t)).
    { intros t ?. apply @RInt_correct, @ex_RInt_continuous. intros z. now apply rho_continuous. }
    intros left%from_centre%(@is_RInt_swap R_NormedModule) right%from_centre.
    unfold Rminus. rewrite Rplus_comm. exact (is_RInt_Chasles _ _ _ _ _ _ left right).
  Qed.

  Lemma partial_mass_increasing u v : inner u -> inner v -> u < v -> RInt rho mu u < RInt rho mu v.
  Proof.
    intros left right order. apply Rminus_gt.
    rewrite <- (is_RInt_unique _ _ _ _ (partial_mass u v left right)).
    apply RInt_gt_0; [exact order | intros; apply density, (interior_between _ _ u v) |
                      intros; apply (rho_continuous u v)];
      rewrite ?Rmin_left, ?Rmax_right; (assumption || lra).
  Qed.

  (** Where tau stays away from 0, rho is below a multiple of the derivative of the flux. The flux
      converges, so Cauchy's criterion holds for the partial masses. *)
  Lemma mass_converges F {proper : ProperFilter F} (d : R) :
    F (fun t => inner t /\ 1 <= d * tau t) -> vanishes (fun t => t ^ 0 * flux t) F ->
    exists limit : R, filterlim (RInt rho mu) F (locally limit).
  Proof.
    intros far decays. apply (filterlim_locally_cauchy (U := R_CompleteSpace)). intros eps.
    assert (bound : forall u v, inner u /\ 1 <= d * tau u -> inner v /\ 1 <= d * tau v -> u < v ->
      0 < RInt rho mu v - RInt rho mu u <= d * (v ^ 0 * flux v - u ^ 0 * flux u)).
    { intros u v [left at_u] [right at_v] order. split.
      - now apply Rgt_minus, partial_mass_increasing.
      - apply (is_RInt_le _ _ _ _ _ _ (Rlt_le _ _ order) (partial_mass u v left right)
                          (is_RInt_scal _ _ _ d _ (by_parts 0 u v left right))).
        intros t between. assert (0 < rho t).
        { apply density, (interior_between _ _ u v); auto. rewrite Rmin_left, Rmax_right; lra. }
        assert (1 <= d * tau t).
        { unfold tau in *. destruct (Rle_dec 0 (d * rat (rate e))); nra. }
        unfold slope_of. cbn -[tau]. nra. }
    pose proof (vanishes_times F _ _ d (filterlim_const d) decays) as small.
    rewrite filterlim_locally in small.
    eexists. split; [exact (filter_and _ _ far (small (pos_div_2 eps)))|].
    intros u v [far_u close_u] [far_v close_v].
    apply Rabs_lt_between' in close_u, close_v. apply Rabs_lt_between'. cbn in close_u, close_v.
    destruct (Rtotal_order u v) as [order | [-> | order]];
      [apply bound in order | | apply bound in order];
      simpl pow in *; (assumption || lra).
  Qed.

  Lemma mass_exists : 0 < rat (rate e) -> exists mass, 0 < mass /\ is_integral a b rho mass.
  Proof.
    intros falls. destruct (ends 0%nat) as [at_a at_b]; [simpl; lra|].
    destruct (filter_ex _ (near_left _ _ _ centred)) as (u & left & below).
    destruct (filter_ex _ (near_right _ _ _ centred)) as (v & right & above).
    assert (tau_ratio : forall c t, c <> mu -> 0 < (c - t) * (mu - c) -> 1 <= / tau c * tau t).
    { intros c t other side. unfold tau.
      replace (_ * _) with (1 + (c - t) * (mu - c) * (/ (mu - c)) ^ 2) by (field; lra).
      pose proof (pow2_ge_0 (/ (mu - c))). nra. }
    destruct (mass_converges (falling_to a) (/ tau u)) as [from to_a]; [|exact at_a|].
    { eapply filter_imp, (near_left _ _ u left). intros t [].
      split; [easy | apply tau_ratio; nra]. }
    destruct (mass_converges (rising_to b) (/ tau v)) as [to to_b]; [|exact at_b|].
    { eapply filter_imp, (near_right _ _ v right). intros t [].
      split; [easy | apply tau_ratio; nra]. }
    exists (to - from).
    split; [|exact (integral_by_limits _ _ _ _ _ _ _ centred partial_mass to_a to_b)].
    assert (from <= RInt rho mu u).
    { apply (filterlim_le (F := falling_to a) (RInt rho mu) (fun _ => RInt rho mu u) from
        (RInt rho mu u));
        [|exact to_a | apply filterlim_const].
      eapply filter_imp, (near_left _ _ u left). intros t [].
      now apply Rlt_le, partial_mass_increasing. }
    assert (RInt rho mu v <= to).
    { apply (filterlim_le (F := rising_to b) (fun _ => RInt rho mu v) (RInt rho mu)
        (RInt rho mu v) to);
        [|apply filterlim_const | exact to_b].
      eapply filter_imp, (near_right _ _ v right). intros t [].
      now apply Rlt_le, partial_mass_increasing. }
    pose proof (partial_mass_increasing u v left right). lra.
  Qed.

  Theorem pearson_moments M : check_pearson e M = true -> has_moments (with_density a b rho) M.
  Proof.
    intros [start steps]%andb_prop. read_checks. rewrite forallb_forall in steps.
    destruct mass_exists as (mass & positive & total); [assumption|].
    apply (density_moments _ _ _ mass); auto.
    intros n. induction n as [[|k] IH] using Wf_nat.lt_wf_ind; intros small.
    - replace (mass * _) with (1 * mass + 0 * mass) by (unfold moment; now field).
      apply (integral_linear _ _ rho rho); auto. intros. ring.
    - assert (listed : In k (seq 0 (pred (length M)))) by (apply in_seq; lia).
      apply steps, andb_prop in listed as [finite%less_spec recurrence%equal_spec].
      autorewrite with rat in finite, recurrence. destruct (ends k finite) as [at_a at_b].
      pose proof (integral_by_limits _ _ _ _ _ _ _ centred (by_parts k) at_a at_b) as parts.
      set (A := INR k * rat (sigma0 e)) in *. fold mu in recurrence.
      set (B := INR k * rat (sigma1 e) + rat (rate e) * mu) in *.
      set (C := rat (rate e) - INR k * rat (sigma2 e)) in *. assert (C <> 0) by (unfold C; lra).
      replace (mass * _)
        with (/ C * (A * (mass * moment M (pred k)) + B * (mass * moment M k)) + - / C * (0 - 0)).
      + eapply integral_linear; [|exact parts|].
        * eapply integral_linear; [apply IH; lia | apply IH; lia | reflexivity].
        * intros t. apply Rmult_eq_reg_l with C; [|assumption]. field_simplify; [|assumption].
          unfold slope_of, sigma, tau, A, B, C. destruct k; [simpl | cbn -[INR]]; field.
      + unfold moment.
        replace (rat (nth (S k) M q0)) with (/ C * (C * rat (nth (S k) M q0))) by now field.
        rewrite recurrence. now field.
  Qed.
End Pearson.

(** ** Limits at the ends *)

(** A smooth function times a positive power of the distance to x, on one side of x. *)
Lemma vanishes_at_end (side : R -> Prop) (f distance : R -> R) (x s : R) :
  ex_derive f x -> ex_derive distance x -> distance x = 0 -> (forall t, side t -> 0 < distance t) ->
  0 < s -> vanishes (fun t => f t * Rpower (distance t) s) (within side (locally x)).
Proof.
  intros smooth%(@ex_derive_continuous R_AbsRing) close%(@ex_derive_continuous R_AbsRing).
  intros zero away power.
  apply (vanishes_times _ _ _ (f x));
    [exact (filterlim_filter_le_1 _ (filter_le_within _) smooth)|].
  apply filterlim_locally. intros eps.
  pose proof (close _ (open_lt (Rpower eps (/ s)) (distance x) ltac:(rewrite zero; apply exp_pos)))
    as near.
  eapply (filter_imp (F := locally x)), near. intros t small beside%away.
  assert (Rpower (distance t) s < Rpower (Rpower eps (/ s)) s) as below by now apply Rlt_Rpower_l.
  rewrite Rpower_mult, Rinv_l, Rpower_1 in below by (apply cond_pos || lra).
  assert (0 < Rpower (distance t) s) by apply exp_pos. apply Rabs_lt_between'. lra.
Qed.

Lemma power_times_exp (s c : R) : 0 < c ->
  vanishes (fun t => Rpower t s * exp (- c * t)) (Rbar_locally p_infty).
Proof.
  intros decay. change (is_lim (fun t => Rpower t s * exp (- c * t)) p_infty 0).
  apply is_lim_ext_loc with (fun t => exp (t * (s * (ln t / t) - c))).
  { exists 0. intros t positive. unfold Rpower. rewrite <- exp_plus. f_equal. field. lra. }
  apply is_lim_comp with m_infty; [apply is_lim_exp_m | | now exists 0].
  replace m_infty with (Rbar_mult p_infty (s * 0 - c)).
  - apply is_lim_mult; [apply is_lim_id | | simpl; lra].
    apply is_lim_minus'; [apply (is_lim_scal_l _ s _ 0), is_lim_div_ln_p | apply is_lim_const].
  - apply is_Rbar_mult_unique, is_Rbar_mult_p_infty_neg. simpl. lra.
Qed.

Lemma Rpower_next x s : 0 < x -> Rpower x (s + 1) = x * Rpower x s.
Proof. intros. rewrite Rpower_plus, Rpower_1 by assumption. ring. Qed.
