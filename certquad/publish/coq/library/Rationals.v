(** * Exact arithmetic

    The checker computes with the rationals of Bignums. They are not kept in lowest terms, so long
    sums are taken over integers only. [rat] gives the real that one stands for. *)

From Certquad Require Import Statement Mathematics.
Export QArith_base Qreals BigN BigZ BigQ.
Open Scope R_scope.

Definition int (z : bigZ) : R := IZR (BigZ.to_Z z).
Definition rat (q : bigQ) : R := Q2R (BigQ.to_Q q).
Definition integer (z : bigZ) : bigQ := BigQ.Qz z.
Notation q0 := BigQ.zero.
Notation q1 := BigQ.one.

Lemma rat_integer z : rat (integer z) = int z.
Proof. unfold rat, int, Q2R. simpl. field. Qed.
Lemma rat_0 : rat q0 = 0.
Proof. exact (rat_integer BigZ.zero). Qed.
Lemma rat_1 : rat q1 = 1.
Proof. exact (rat_integer BigZ.one). Qed.
Lemma rat_add x y : rat (x + y) = rat x + rat y.
Proof. unfold rat. rewrite <- Q2R_plus. apply Qeq_eqR, BigQ.spec_add. Qed.
Lemma rat_sub x y : rat (x - y) = rat x - rat y.
Proof. unfold rat. rewrite <- Q2R_minus. apply Qeq_eqR, BigQ.spec_sub. Qed.
Lemma rat_opp x : rat (- x) = - rat x.
Proof. unfold rat. rewrite <- Q2R_opp. apply Qeq_eqR, BigQ.spec_opp. Qed.
Lemma rat_mul x y : rat (x * y) = rat x * rat y.
Proof. unfold rat. rewrite <- Q2R_mult. apply Qeq_eqR, BigQ.spec_mul. Qed.
Lemma rat_inv x : rat (BigQ.inv x) = / rat x.
Proof.
  unfold rat. rewrite (Qeq_eqR _ _ (BigQ.spec_inv x)), RMicromega.Q2R_inv_ext.
  destruct (Qeq_bool _ _) eqn:is_zero; [|reflexivity].
  apply Qeq_bool_eq, Qeq_eqR in is_zero. now rewrite is_zero, RMicromega.Q2R_0, Rinv_0.
Qed.
Lemma rat_div x y : rat (x / y) = rat x / rat y.
Proof. unfold BigQ.div. now rewrite rat_mul, rat_inv. Qed.

Definition of_nat (n : nat) : bigQ := integer (BigZ.of_Z (Z.of_nat n)).
Lemma rat_of_nat n : rat (of_nat n) = INR n.
Proof. unfold of_nat. rewrite rat_integer. unfold int. now rewrite BigZ.spec_of_Z, INR_IZR_INZ. Qed.

(** ** Comparisons *)

Definition less (x y : bigQ) : bool := match BigQ.compare x y with Lt => true | _ => false end.
Definition at_most (x y : bigQ) : bool := match BigQ.compare x y with Gt => false | _ => true end.
Definition equal (x y : bigQ) : bool := match BigQ.compare x y with Eq => true | _ => false end.

Lemma compare_spec x y :
  CompareSpec (rat x = rat y) (rat x < rat y) (rat y < rat x) (BigQ.compare x y).
Proof.
  rewrite BigQ.spec_compare. destruct (Qcompare_spec (BigQ.to_Q x) (BigQ.to_Q y)); constructor;
    now (apply Qeq_eqR || apply Qlt_Rlt).
Qed.

Lemma less_spec x y : less x y = true <-> rat x < rat y.
Proof. unfold less. destruct (compare_spec x y); split; (easy || lra). Qed.
Lemma at_most_spec x y : at_most x y = true <-> rat x <= rat y.
Proof. unfold at_most. destruct (compare_spec x y); split; (easy || lra). Qed.
Lemma equal_spec x y : equal x y = true <-> rat x = rat y.
Proof. unfold equal. destruct (compare_spec x y); split; (easy || lra). Qed.
Lemma unequal_spec x y : negb (equal x y) = true <-> rat x <> rat y.
Proof. rewrite <- equal_spec. now destruct (equal x y). Qed.

(** ** The numbers of the statement *)

(** The integer [front * shift_by + back]. Digits gather in [back] until it fills a machine word,
    so that the front is seldom touched. *)
Record reading := Reading { front : bigZ; shift_by : bigZ; back : bigZ }.
Definition total (r : reading) : bigZ := front r * shift_by r + back r.

Definition push (r : reading) (digit : bigZ) : reading :=
  if BigZ.ltb (shift_by r) 1000000000000000000
  then Reading (front r) (10 * shift_by r) (10 * back r + digit)
  else Reading (total r) 10 digit.

Lemma push_spec r digit :
  BigZ.to_Z (total (push r digit)) = (BigZ.to_Z digit + 10 * BigZ.to_Z (total r))%Z.
Proof.
  unfold push, total. destruct (BigZ.ltb _ _); cbn [front shift_by back];
    repeat rewrite ?BigZ.spec_add, ?BigZ.spec_mul; change (BigZ.to_Z 10) with 10%Z; ring.
Qed.

Fixpoint read_digits (d : Decimal.uint) (r : reading) : bigZ :=
  match d with
  | Decimal.Nil => total r
  | Decimal.D0 d => read_digits d (push r 0)
  | Decimal.D1 d => read_digits d (push r 1)
  | Decimal.D2 d => read_digits d (push r 2)
  | Decimal.D3 d => read_digits d (push r 3)
  | Decimal.D4 d => read_digits d (push r 4)
  | Decimal.D5 d => read_digits d (push r 5)
  | Decimal.D6 d => read_digits d (push r 6)
  | Decimal.D7 d => read_digits d (push r 7)
  | Decimal.D8 d => read_digits d (push r 8)
  | Decimal.D9 d => read_digits d (push r 9)
  end.

Lemma read_more_digits d : forall r n,
  BigZ.to_Z (total r) = Z.pos n -> BigZ.to_Z (read_digits d r) = Z.pos (Pos.of_uint_acc d n).
Proof.
  induction d; intros r n same; cbn [read_digits Pos.of_uint_acc]; [exact same | ..];
    apply IHd; now rewrite push_spec, same.
Qed.

Lemma read_digits_spec d : forall r,
  BigZ.to_Z (total r) = 0%Z -> BigZ.to_Z (read_digits d r) = Z.of_uint d.
Proof.
  induction d; intros r same; cbn [read_digits];
    [exact same | apply IHd | apply read_more_digits ..]; now rewrite push_spec, same.
Qed.

Definition read_integer (i : Decimal.int) : bigZ :=
  match i with
  | Decimal.Pos d => read_digits d (Reading 0 1 0)
  | Decimal.Neg d => - read_digits d (Reading 0 1 0)
  end.

Definition power_of_ten (e : Z) : bigQ :=
  match e with
  | Z0 => q1
  | Z.pos n => integer (BigZ.pow_pos 10 n)
  | Z.neg n => BigQ.inv (integer (BigZ.pow_pos 10 n))
  end.

Definition read_decimal (whole : Decimal.int) (fraction : Decimal.uint) (exponent : Z) : bigQ :=
  integer (read_integer (Decimal.app_int whole fraction))
  * power_of_ten (exponent - Z.of_nat (Decimal.nb_digits fraction)).

Lemma read_decimal_spec i f e : rat (read_decimal i f e) = decimal_value i f e.
Proof.
  unfold read_decimal, decimal_value. rewrite rat_mul, rat_integer. f_equal.
  - unfold int. f_equal. destruct (Decimal.app_int i f); cbn [read_integer];
      now rewrite ?BigZ.spec_opp, read_digits_spec.
  - destruct (e - _)%Z; cbn [power_of_ten powerRZ]; [exact rat_1 | ..];
      rewrite ?rat_inv, rat_integer; unfold int;
      now rewrite BigZ.spec_pow_pos, pow_IZR, Znat.positive_nat_Z.
Qed.

Fixpoint exact (x : number) : bigQ :=
  match x with
  | Literal (Decimal.Decimal whole fraction) => read_decimal whole fraction 0
  | Literal (Decimal.DecimalExp whole fraction e) => read_decimal whole fraction (Z.of_int e)
  | Quotient above below => exact above / exact below
  end.

Lemma rat_exact x : rat (exact x) = value x.
Proof.
  induction x as [[|]|]; cbn [exact value]; rewrite ?read_decimal_spec, ?rat_div; congruence.
Qed.

Global Hint Rewrite rat_0 rat_1 rat_add rat_sub rat_opp rat_mul rat_div rat_inv rat_of_nat
  rat_exact : rat.

(** Turns the checks that have passed into facts about reals. *)
Ltac read_checks :=
  repeat match goal with
  | H : (_ && _)%bool = true |- _ => apply andb_prop in H; destruct H
  | H : less _ _ = true |- _ => apply less_spec in H; autorewrite with rat in H
  | H : at_most _ _ = true |- _ => apply at_most_spec in H; autorewrite with rat in H
  | H : equal _ _ = true |- _ => apply equal_spec in H; autorewrite with rat in H
  | H : negb (equal _ _) = true |- _ => apply unequal_spec in H; autorewrite with rat in H
  | H : (_ =? _)%nat = true |- _ => apply Nat.eqb_eq in H
  | H : (_ <=? _)%nat = true |- _ => apply Nat.leb_le in H
  end.

Arguments BigQ.add : simpl never.
Arguments BigQ.sub : simpl never.
Arguments BigQ.mul : simpl never.
Arguments BigQ.div : simpl never.

(** ** Polynomials *)

Definition poly := list bigQ.
Notation reals := (map rat).

Fixpoint horner (p : poly) (x : bigQ) : bigQ :=
  match p with [] => q0 | c :: q => c + x * horner q x end.

Fixpoint add (p q : poly) : poly :=
  match p, q with
  | c :: p, d :: q => (c + d)%bigQ :: add p q
  | [], _ => q
  | _, [] => p
  end.

Definition scale (c : bigQ) (p : poly) : poly := map (BigQ.mul c) p.

Fixpoint multiply (p q : poly) : poly :=
  match p with [] => [] | c :: p => add (scale c q) (q0 :: multiply p q) end.

Definition product (factors : list poly) : poly := fold_right multiply [q1] factors.

Fixpoint derivative (p : poly) : poly :=
  match p with [] => [] | _ :: q => add q (q0 :: derivative q) end.

Definition is_zero (p : poly) : bool := forallb (fun c => equal c q0) p.
Definition leading (p : poly) : bigQ := last p q0.

Lemma horner_spec p x : rat (horner p x) = eval (reals p) (rat x).
Proof. induction p as [|c q IH]; simpl; autorewrite with rat; congruence. Qed.

Lemma eval_add p t : forall q, eval (reals (add p q)) t = eval (reals p) t + eval (reals q) t.
Proof. induction p as [|c p IH]; intros [|d q]; simpl; rewrite ?rat_add, ?IH; ring. Qed.

Lemma eval_scale c p t : eval (reals (scale c p)) t = rat c * eval (reals p) t.
Proof. induction p as [|d p IH]; simpl; rewrite ?rat_mul, ?IH; ring. Qed.

Lemma eval_multiply p q t : eval (reals (multiply p q)) t = eval (reals p) t * eval (reals q) t.
Proof.
  induction p as [|c p IH]; simpl; [ring|]. rewrite eval_add, eval_scale. simpl.
  rewrite rat_0, IH. ring.
Qed.

Lemma eval_derivative p x : eval (reals (derivative p)) x = slope (reals p) x x.
Proof.
  induction p as [|c p IH]; simpl; [ring|]. rewrite eval_add. simpl. rewrite rat_0, IH. ring.
Qed.

Lemma eval_is_zero p t : is_zero p = true -> eval (reals p) t = 0.
Proof.
  induction p as [|c p IH]; simpl; intros checked; [reflexivity|]. read_checks.
  rewrite IH by assumption. lra.
Qed.

Lemma rat_leading p : rat (leading p) = last (reals p) 0.
Proof. induction p as [|c [|d p] IH]; [exact rat_0 | reflexivity | exact IH]. Qed.

(** ** Moments

    A list M holds the moments times a common factor, which makes them integers. *)

Definition moment (M : list bigQ) (k : nat) : R := rat (nth k M q0) / rat (nth 0 M q0).

Definition has_moments (W : weight_function) (M : list bigQ) : Prop :=
  forall p v, (length p <= length M)%nat -> mean W p v <-> v = functional (moment M) 0 p.

Fixpoint dot (p M : list bigQ) : bigQ :=
  match p, M with c :: p, m :: M => c * m + dot p M | _, _ => q0 end.

(** L(t^k p). *)
Definition integrate (M : list bigQ) (k : nat) (p : poly) : bigQ := dot p (skipn k M) / nth 0 M q0.

Lemma dot_cons c p M : forall k,
  rat (dot (c :: p) (skipn k M)) = rat c * rat (nth k M q0) + rat (dot p (skipn (S k) M)).
Proof.
  induction M as [|m M IH]; intros [|k]; try apply IH; [destruct p ..|];
    simpl; autorewrite with rat; ring.
Qed.

Lemma integrate_spec M p : forall k, rat (integrate M k p) = functional (moment M) k (reals p).
Proof.
  unfold integrate. induction p as [|c p IH]; intros k; cbn [map functional].
  - simpl. rewrite rat_div, rat_0. apply Rmult_0_l.
  - rewrite <- IH, !rat_div, dot_cons. unfold moment, Rdiv. ring.
Qed.

(** L(t^k p) = 0 for all k < n. *)
Definition orthogonal (M : list bigQ) (p : poly) (n : nat) : bool :=
  forallb (fun k => equal (integrate M k p) q0) (seq 0 n).

Lemma orthogonal_spec M p n :
  orthogonal M p n = true -> forall k, (k < n)%nat -> functional (moment M) k (reals p) = 0.
Proof.
  unfold orthogonal. rewrite forallb_forall. intros checked k small.
  rewrite <- integrate_spec, <- rat_0. apply equal_spec, checked, in_seq. lia.
Qed.

(** The numerator of the weights, times the common factor of M. *)
Fixpoint weight_numerator (M : list bigQ) (P : poly) : poly :=
  match P with [] => [] | _ :: q => dot q M :: weight_numerator M q end.

Lemma eval_weight_numerator M P x :
  eval (reals (weight_numerator M P)) x / rat (nth 0 M q0) = numerator (moment M) (reals P) x.
Proof.
  induction P as [|c q IH]; simpl; [apply Rmult_0_l|].
  rewrite <- IH, <- integrate_spec. unfold integrate. rewrite rat_div. simpl. unfold Rdiv. ring.
Qed.
