(** * Interpolatory formulas

    The theory of one formula, over the reals. A linear functional L on polynomials is given by its
    moments, m k = L(t^k). *)

From Certquad Require Import Statement.
Export Lia Lra.

(** L(t^k p). *)
Fixpoint functional (m : nat -> R) (k : nat) (p : list R) : R :=
  match p with [] => 0 | c :: q => c * m k + functional m (S k) q end.

Lemma functional_ext m m' p : forall k,
  (forall i, (k <= i < k + length p)%nat -> m i = m' i) -> functional m k p = functional m' k p.
Proof.
  induction p as [|c q IH]; simpl; intros k same; [reflexivity|].
  rewrite (same k), (IH (S k)); [reflexivity | intros; apply same; lia | lia].
Qed.

(** If two sequences differ only at the top power of t^k p, so do the functionals. *)
Lemma functional_top m m' p : forall k n,
  length p = S n -> (forall i, (i < k + n)%nat -> m i = m' i) ->
  functional m k p - functional m' k p = last p 0 * (m (k + n)%nat - m' (k + n)%nat).
Proof.
  induction p as [|c q IH]; intros k n size same; [discriminate|].
  destruct q as [|d q], n as [|n]; try discriminate.
  - simpl. rewrite Nat.add_0_r. ring.
  - change (last (c :: d :: q) 0) with (last (d :: q) 0).
    rewrite <- Nat.add_succ_comm, <- IH; [|simpl in *; lia | intros; apply same; lia].
    simpl. rewrite (same k) by lia. ring.
Qed.

Lemma functional_monomial m n : forall k, functional m k (monomial n) = m (k + n)%nat.
Proof.
  unfold monomial. induction n as [|n IH]; intros k; simpl.
  - rewrite Nat.add_0_r. ring.
  - rewrite IH, Nat.add_succ_comm. ring.
Qed.

Lemma length_monomial n : length (monomial n) = S n.
Proof. unfold monomial. rewrite app_length, repeat_length. simpl. lia. Qed.

Lemma continuous_eval p : continuity (eval p).
Proof.
  induction p as [|c q IH]; simpl.
  - now apply continuity_const.
  - apply continuity_plus; [now apply continuity_const|].
    apply continuity_mult; [apply derivable_continuous, derivable_id | exact IH].
Qed.

(** ** Sums *)

Lemma quadrature_ext xs w w' f f' :
  (forall x, In x xs -> w x * f x = w' x * f' x) -> quadrature xs w f = quadrature xs w' f'.
Proof.
  induction xs as [|x rest IH]; simpl; intros same; [reflexivity|]. rewrite same, IH; auto.
Qed.

Lemma quadrature_linear xs w f g c :
  quadrature xs w (fun t => c * f t + g t) = c * quadrature xs w f + quadrature xs w g.
Proof. induction xs as [|x rest IH]; simpl; [|rewrite IH]; ring. Qed.

Lemma quadrature_zero xs w f : (forall x, In x xs -> f x = 0) -> quadrature xs w f = 0.
Proof.
  induction xs as [|x rest IH]; simpl; intros vanishes; [reflexivity|].
  rewrite vanishes, IH; auto. ring.
Qed.

Lemma quadrature_single xs w f x :
  NoDup xs -> In x xs -> (forall y, In y xs -> y <> x -> f y = 0) -> quadrature xs w f = w x * f x.
Proof.
  induction 1 as [|y rest fresh _ IH]; simpl; [easy|]. intros [-> | later] vanishes.
  - rewrite quadrature_zero; [ring|]. intros z Hz. apply vanishes; [auto | congruence].
  - rewrite IH, (vanishes y); auto; [ring | congruence].
Qed.

(** The moments of a formula. *)
Definition power_sum (xs : list R) (w : R -> R) (k : nat) : R := quadrature xs w (fun t => t ^ k).

Lemma functional_power_sum xs w p : forall k,
  functional (power_sum xs w) k p = quadrature xs w (fun t => t ^ k * eval p t).
Proof.
  induction p as [|c q IH]; intros k; simpl.
  - rewrite quadrature_zero; [reflexivity | intros; ring].
  - rewrite IH. unfold power_sum. rewrite <- quadrature_linear.
    apply quadrature_ext. intros. simpl. ring.
Qed.

(** The formula has the first n moments. It is then exact below degree n. *)
Definition reproduces (m : nat -> R) (xs : list R) (w : R -> R) (n : nat) : Prop :=
  forall k, (k < n)%nat -> m k = power_sum xs w k.

Lemma reproduces_exact m xs w n p :
  reproduces m xs w n -> (length p <= n)%nat -> functional m 0 p = quadrature xs w (eval p).
Proof.
  intros same short.
  rewrite (functional_ext m (power_sum xs w)) by (intros; apply same; lia).
  rewrite functional_power_sum. apply quadrature_ext. intros. simpl. ring.
Qed.

(** ** Weights exist

    Any n distinct nodes have weights that reproduce n moments. Take weights for the functional
    L((t - x) p) on the nodes other than x, divide them by t - x, and give x the rest of L(1). *)

Lemma weights_exist xs : NoDup xs -> forall m, exists w, reproduces m xs w (length xs).
Proof.
  induction 1 as [|x rest fresh _ IH]; intros m.
  - exists (fun _ => 0). intros k. simpl. lia.
  - destruct (IH (fun k => m (S k) - x * m k)) as [v shifted].
    set (u := fun y => v y / (y - x)).
    set (w := fun y => if Req_EM_T y x then m 0%nat - power_sum rest u 0 else u y).
    assert (split : forall k,
      power_sum (x :: rest) w k = (m 0%nat - power_sum rest u 0) * x ^ k + power_sum rest u k).
    { intros k. unfold power_sum at 1. simpl. f_equal.
      - unfold w. now destruct (Req_EM_T x x).
      - apply quadrature_ext. intros y Hy. unfold w. destruct (Req_EM_T y x); congruence. }
    assert (step : forall k, power_sum rest u (S k) = x * power_sum rest u k + power_sum rest v k).
    { intros k. unfold power_sum. clear - fresh.
      induction rest as [|y rest IH]; simpl in *; [ring|].
      rewrite IH by tauto. unfold u. field. intros equal. apply fresh. left. lra. }
    exists w. intros k. rewrite split. induction k as [|k IHk]; simpl; intros small; [ring|].
    rewrite step, <- shifted, IHk by (simpl; lia). ring.
Qed.

(** ** The degree

    Let P have degree n and vanish at the nodes. The formula gives 0 for t^k P, so L(t^k P) is the
    error in the moment n + k, times the leading coefficient, if all lower moments are right. *)

Section Degree.
  Variables (m : nat -> R) (xs : list R) (w : R -> R) (P : list R) (n : nat).
  Hypothesis size : length P = S n.
  Hypothesis roots : forall x, In x xs -> eval P x = 0.

  Lemma next_error k : reproduces m xs w (k + n) ->
    functional m k P = last P 0 * (m (k + n)%nat - power_sum xs w (k + n)).
  Proof.
    intros same. rewrite <- (functional_top m (power_sum xs w)) by assumption.
    rewrite functional_power_sum, quadrature_zero; [ring|].
    intros x Hx. rewrite roots by assumption. ring.
  Qed.

  Theorem degree_of_exactness extra : last P 0 <> 0 -> reproduces m xs w n ->
    (forall k, (k < extra)%nat -> functional m k P = 0) -> reproduces m xs w (extra + n).
  Proof.
    intros leading start. induction extra as [|k IH]; intros orthogonal; [exact start|].
    assert (same : reproduces m xs w (k + n)) by auto.
    intros i small. destruct (Nat.eq_dec i (k + n)) as [-> | other]; [|apply same; lia].
    pose proof (next_error k same) as error. rewrite orthogonal in error by lia.
    symmetry in error. apply Rmult_integral in error. lra.
  Qed.
End Degree.

(** ** The weights

    [slope P x t] is (P(t) - P(x)) / (t - x), which is P'(x) at t = x. As a polynomial in t it
    vanishes at every node but x, and [numerator m P x] is L of it. So the weight at x is the
    quotient of the two. *)

Fixpoint slope (P : list R) (x t : R) : R :=
  match P with [] => 0 | _ :: q => eval q t + x * slope q x t end.

Fixpoint numerator (m : nat -> R) (P : list R) (x : R) : R :=
  match P with [] => 0 | _ :: q => functional m 0 q + x * numerator m q x end.

Lemma slope_spec P x t : (t - x) * slope P x t = eval P t - eval P x.
Proof.
  induction P as [|c q IH]; simpl; [ring|].
  replace (eval q x) with (eval q t - (t - x) * slope q x t) by lra. ring.
Qed.

Lemma numerator_exact m xs w n P x : reproduces m xs w n -> (length P <= S n)%nat ->
  numerator m P x = quadrature xs w (slope P x).
Proof.
  intros same. induction P as [|c q IH]; simpl; intros short.
  - now rewrite quadrature_zero.
  - rewrite IH, (reproduces_exact m xs w n), Rplus_comm, <- quadrature_linear by (auto; lia).
    apply quadrature_ext. intros. ring.
Qed.

Theorem weight_formula m xs w n P x :
  NoDup xs -> reproduces m xs w n -> length P = S n -> (forall y, In y xs -> eval P y = 0) ->
  In x xs -> numerator m P x = w x * slope P x x.
Proof.
  intros distinct same size roots Hx. rewrite (numerator_exact m xs w n) by (auto; lia).
  apply quadrature_single; auto. intros y Hy other.
  apply Rmult_eq_reg_l with (y - x); [|lra]. rewrite slope_spec, !roots by assumption. ring.
Qed.

Lemma sorted_distinct xs : StronglySorted Rlt xs -> NoDup xs.
Proof.
  induction 1 as [|x rest _ IH above]; constructor; [|exact IH].
  intros again. rewrite Forall_forall in above. apply above in again. lra.
Qed.
