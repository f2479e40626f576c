(** * The constant weight *)

From Certquad Require Import Statement Mathematics Rationals.

(** Compares M with the means of the powers. The arguments an and bn are a^n and b^n. *)
Fixpoint check_powers (a b an bn first : bigQ) (n : nat) (M : list bigQ) : bool :=
  match M with
  | [] => true
  | m :: rest => equal ((b - a) * (m / first)) ((bn - an) / of_nat n) &&
                 check_powers a b (a * an) (b * bn) first (S n) rest
  end.

Definition check_legendre (a b : number) (M : list bigQ) : bool :=
  less (exact a) (exact b) && check_powers (exact a) (exact b) (exact a) (exact b) (nth 0 M q0) 1 M.

Lemma check_powers_spec a b first M : forall an bn n k,
  check_powers a b an bn first n M = true -> rat an = rat a ^ n -> rat bn = rat b ^ n ->
  (k < length M)%nat ->
  (rat b - rat a) * (rat (nth k M q0) / rat first) =
    (rat b ^ (n + k) - rat a ^ (n + k)) / INR (n + k).
Proof.
  induction M as [|m M IH]; intros an bn n k checked A B small; [easy|].
  cbn [check_powers] in checked. read_checks. destruct k as [|k]; cbn [nth].
  - now rewrite Nat.add_0_r, <- A, <- B.
  - rewrite <- Nat.add_succ_comm. eapply IH; [eassumption | .. | simpl in small; lia];
      rewrite rat_mul; simpl; congruence.
Qed.

Lemma integral_of_polynomial (a b c : R) m p : forall k,
  (forall i, (i < k + length p)%nat -> is_RInt (fun t => t ^ i) a b (c * m i)) ->
  is_RInt (fun t => t ^ k * eval p t) a b (c * functional m k p).
Proof.
  induction p as [|d p IH]; intros k powers; simpl in *.
  - apply (is_RInt_ext (fun _ => 0)); [intros; simpl; ring|].
    replace (c * 0) with (scal (b - a) 0) by (cbn; ring). apply @is_RInt_const.
  - apply (is_RInt_ext (fun t => d * t ^ k + t ^ S k * eval p t)); [intros; simpl; ring|].
    replace (c * _) with (d * (c * m k) + c * functional m (S k) p) by ring.
    apply @is_RInt_plus; [apply @is_RInt_scal, powers | apply IH; intros; apply powers]; lia.
Qed.

Theorem legendre_moments a b M : check_legendre a b M = true -> has_moments (legendre a b) M.
Proof.
  intros [order%less_spec checked]%andb_prop p v short. rewrite !rat_exact in order.
  assert (integral : is_RInt (eval p) a b ((b - a) * functional (moment M) 0 p)).
  { apply (is_RInt_ext (fun t => t ^ 0 * eval p t)); [intros; simpl; ring|].
    apply integral_of_polynomial. intros k small. unfold moment.
    rewrite <- !rat_exact, (check_powers_spec _ _ _ _ _ _ _ _ checked) by (lia || ring).
    unfold Rdiv. rewrite Rmult_minus_distr_r. apply is_RInt_pow. }
  simpl. split; [|now intros ->]. intros other. apply Rmult_eq_reg_l with (b - a); [|lra].
  now rewrite <- (is_RInt_unique _ _ _ _ other), <- (is_RInt_unique _ _ _ _ integral).
Qed.
