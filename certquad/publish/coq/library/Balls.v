(** * Ball arithmetic

    A ball is a midpoint and a radius, both whole multiples of 2^-bits. Each operation gives a ball
    that holds the result for all reals in the balls that it is given. *)

From Certquad Require Import Statement Mathematics Rationals.

Lemma int_add x y : int (x + y) = int x + int y.
Proof. unfold int. now rewrite BigZ.spec_add, plus_IZR. Qed.
Lemma int_sub x y : int (x - y) = int x - int y.
Proof. unfold int. now rewrite BigZ.spec_sub, minus_IZR. Qed.
Lemma int_mul x y : int (x * y) = int x * int y.
Proof. unfold int. now rewrite BigZ.spec_mul, mult_IZR. Qed.
Lemma int_abs x : int (BigZ.abs x) = Rabs (int x).
Proof. unfold int. now rewrite BigZ.spec_abs, abs_IZR. Qed.
Lemma int_less x y : BigZ.ltb x y = true -> int x < int y.
Proof. rewrite BigZ.spec_ltb, Z.ltb_lt. apply IZR_lt. Qed.

Lemma quotient_bounds n d : (0 < d)%Z -> IZR (n / d) <= IZR n / IZR d <= IZR (n / d) + 1.
Proof.
  intros positive. pose proof (Z.mod_pos_bound n d positive) as [low%IZR_le high%IZR_lt].
  rewrite Z.mod_eq, minus_IZR, mult_IZR in low, high by lia. apply IZR_lt in positive.
  split; [apply Rle_div_r | apply Rle_div_l]; lra.
Qed.

Definition floor (q : bigQ) : bigZ :=
  match q with BigQ.Qz z => z | BigQ.Qq n d => n / BigZ.Pos d end.

Lemma floor_spec q : int (floor q) <= rat q <= int (floor q) + 1.
Proof.
  destruct q as [z | n d]; cbn [floor].
  - fold (integer z). rewrite rat_integer. lra.
  - unfold int, rat, BigQ.to_Q. rewrite BigZ.spec_div, BigN.spec_eqb, BigN.spec_0.
    cbn [BigZ.to_Z]. pose proof (BigN.spec_pos d).
    destruct (Z.eqb_spec (BigN.to_Z d) 0) as [-> | nonzero]; unfold Q2R; cbn [Qnum Qden].
    + rewrite Zdiv.Zdiv_0_r. lra.
    + rewrite Z2Pos.id by lia. apply quotient_bounds. lia.
Qed.

Record ball := Ball { midpoint : bigZ; radius : bigZ }.

Section Precision.
  Variable bits : bigN.

  Definition unit : bigZ := BigZ.shiftl 1 (BigZ.Pos bits).
  Definition shift (z : bigZ) : bigZ := BigZ.shiftr z (BigZ.Pos bits).

  Lemma unit_spec : BigZ.to_Z unit = (2 ^ BigN.to_Z bits)%Z.
  Proof. unfold unit. rewrite BigZ.spec_shiftl. apply Z.shiftl_1_l. Qed.

  Lemma unit_positive : 0 < int unit.
  Proof. apply IZR_lt. rewrite unit_spec. now apply Z.pow_pos_nonneg, BigN.spec_pos. Qed.

  Lemma shift_spec z : int (shift z) * int unit <= int z <= (int (shift z) + 1) * int unit.
  Proof.
    rewrite Rle_div_r, <- Rle_div_l by exact unit_positive. unfold int, shift.
    rewrite BigZ.spec_shiftr, Z.shiftr_div_pow2 by apply BigN.spec_pos.
    cbn [BigZ.to_Z]. rewrite <- unit_spec. apply quotient_bounds, lt_IZR, unit_positive.
  Qed.

  Definition holds (b : ball) (x : R) : Prop :=
    Rabs (x * int unit - int (midpoint b)) <= int (radius b).

  Definition around (q : bigQ) : ball := Ball (floor (q * integer unit)) 1.

  Lemma around_spec q : holds (around q) (rat q).
  Proof.
    pose proof (floor_spec (q * integer unit)) as near. rewrite rat_mul, rat_integer in near.
    apply Rabs_le. cbn [around midpoint radius]. change (int 1) with 1. lra.
  Qed.

  Definition spanning (low high : bigQ) : ball :=
    let start := floor (low * integer unit) in
    Ball start (floor (high * integer unit) + 1 - start).

  Lemma spanning_spec low high x : rat low <= x <= rat high -> holds (spanning low high) x.
  Proof.
    intros between. pose proof unit_positive.
    pose proof (floor_spec (low * integer unit)) as from.
    pose proof (floor_spec (high * integer unit)) as to. rewrite rat_mul, rat_integer in from, to.
    apply Rabs_le. cbn [spanning midpoint radius]. rewrite int_sub, int_add.
    change (int 1) with 1. nra.
  Qed.

  Definition ball_add (a b : ball) : ball := Ball (midpoint a + midpoint b) (radius a + radius b).

  Lemma ball_add_spec a b x y : holds a x -> holds b y -> holds (ball_add a b) (x + y).
  Proof.
    unfold holds. cbn [ball_add midpoint radius]. rewrite !int_add, !Rabs_le_between. lra.
  Qed.

  (** Each of the two shifts rounds by at most 1. *)
  Definition ball_mul (a b : ball) : ball :=
    Ball (shift (midpoint a * midpoint b))
         (shift (BigZ.abs (midpoint a) * radius b + (BigZ.abs (midpoint b) + radius b) * radius a)
          + 2).

  Lemma product_error x y a b r s : Rabs (x - a) <= r -> Rabs (y - b) <= s ->
    Rabs (x * y - a * b) <= Rabs a * s + (Rabs b + s) * r.
  Proof.
    intros near_a near_b. replace (x * y - a * b) with (a * (y - b) + y * (x - a)) by ring.
    eapply Rle_trans; [apply Rabs_triang|]. rewrite !Rabs_mult. pose proof (Rabs_triang_inv y b).
    apply Rplus_le_compat; apply Rmult_le_compat; try apply Rabs_pos; lra.
  Qed.

  Lemma ball_mul_spec a b x y : holds a x -> holds b y -> holds (ball_mul a b) (x * y).
  Proof.
    intros near_a near_b. pose proof (product_error _ _ _ _ _ _ near_a near_b) as error.
    rewrite <- !int_abs, <- int_add, <- !int_mul, <- int_add in error.
    unfold holds. cbn [ball_mul midpoint radius]. rewrite int_add. change (int 2) with 2.
    set (middle := (midpoint a * midpoint b)%bigZ) in *.
    set (spread := (_ + _ * radius a)%bigZ) in *.
    pose proof (shift_spec middle). pose proof (shift_spec spread). pose proof unit_positive.
    apply Rabs_le_between in error. apply Rabs_le.
    split; apply Rmult_le_reg_r with (int unit); lra.
  Qed.

  Fixpoint ball_eval (p : list ball) (x : ball) : ball :=
    match p with [] => Ball 0 0 | c :: q => ball_add c (ball_mul x (ball_eval q x)) end.

  (** The coefficients of p / d. *)
  Definition divided (p : poly) (d : bigQ) : list ball := map (fun c => around (c / d)) p.

  Lemma ball_eval_spec p d b x :
    holds b x -> holds (ball_eval (divided p d) b) (eval (reals p) x / rat d).
  Proof.
    intros near. induction p as [|c q IH]; cbn [divided ball_eval map eval].
    - apply Rabs_le. cbn [midpoint radius]. change (int 0) with 0. lra.
    - replace (_ / rat d) with (rat (c / d) + x * (eval (reals q) x / rat d))
        by (rewrite rat_div; unfold Rdiv; ring).
      apply ball_add_spec; [apply around_spec | now apply ball_mul_spec].
  Qed.

  Definition excludes_zero (b : ball) : bool := BigZ.ltb (radius b) (BigZ.abs (midpoint b)).

  Lemma excludes_zero_spec b x : excludes_zero b = true -> holds b x -> 0 < x * int (midpoint b).
  Proof.
    intros far%int_less near%Rabs_le_between. rewrite int_abs in far. pose proof unit_positive.
    apply Rmult_lt_reg_r with (int unit); [assumption|].
    revert far. unfold Rabs. destruct (Rcase_abs _); nra.
  Qed.

  Definition opposite (a b : ball) : bool :=
    excludes_zero a && excludes_zero b && BigZ.ltb (midpoint a * midpoint b) 0.

  Lemma opposite_spec a b x y : opposite a b = true -> holds a x -> holds b y -> x * y < 0.
  Proof.
    intros [[far_a far_b]%andb_prop signs%int_less]%andb_prop near_a near_b.
    rewrite int_mul in signs. change (int 0) with 0 in signs.
    pose proof (Rmult_lt_0_compat _ _ (excludes_zero_spec a x far_a near_a)
                                      (excludes_zero_spec b y far_b near_b)).
    nra.
  Qed.
End Precision.
