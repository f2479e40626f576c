(** * A functional that is given by its moments *)

From Certquad Require Import Statement Mathematics Rationals.

Definition check_listed (listed : list number) (M : list bigQ) : bool :=
  (length M <=? length listed) &&
  forallb (fun k => equal (exact (nth k listed 0%number)) (nth k M q0 / nth 0 M q0))
          (seq 0 (length M)).

Lemma combination_functional m p : forall listed k, (length p <= length listed)%nat ->
  (forall i, (i < length p)%nat -> value (nth i listed 0%number) = m (k + i)%nat) ->
  combination p listed = functional m k p.
Proof.
  induction p as [|c p IH]; intros [|x listed] k short same; try easy. simpl in short |- *.
  rewrite (IH listed (S k)); [|lia|].
  - specialize (same 0%nat). rewrite Nat.add_0_r in same. now rewrite <- same by (simpl; lia).
  - intros i small. rewrite Nat.add_succ_comm. apply (same (S i)). simpl. lia.
Qed.

Theorem listed_moments a b listed M :
  check_listed listed M = true -> has_moments (with_moments a b listed) M.
Proof.
  intros [enough%Nat.leb_le checked]%andb_prop p v short. simpl. rewrite forallb_forall in checked.
  rewrite (combination_functional (moment M) p listed 0); [intuition lia | lia |].
  intros i small. unfold moment. rewrite <- rat_div, <- rat_exact.
  apply equal_spec, checked, in_seq. lia.
Qed.
