(** * Extensions that do not exist

    Let F vanish at the old nodes. An extension by p nodes gives L(F q) as a sum over the new nodes
    alone, for every q of degree below 2p. Each argument here picks such a q. *)

From Certquad Require Import Statement Mathematics Rationals.

(** ** Distinct nodes *)

Lemma quadrature_app xs ys w f : quadrature (xs ++ ys) w f = quadrature xs w f + quadrature ys w f.
Proof. induction xs as [|x xs IH]; simpl; rewrite ?IH; ring. Qed.

Lemma power_sum_zero xs w k : (forall x, In x xs -> w x = 0) -> power_sum xs w k = 0.
Proof.
  intros null. rewrite <- (quadrature_zero xs w (fun _ => 0)) by easy.
  apply quadrature_ext. intros x listed. rewrite null by assumption. ring.
Qed.

(** Vandermonde's matrix is regular. *)
Lemma vandermonde xs : NoDup xs -> forall w,
  (forall k, (k < length xs)%nat -> power_sum xs w k = 0) -> forall x, In x xs -> w x = 0.
Proof.
  induction 1 as [|x rest fresh _ IH]; intros w sums; [easy|].
  assert (others : forall y, In y rest -> w y = 0).
  { intros y listed. assert (y <> x) by congruence. apply Rmult_eq_reg_r with (y - x); [|lra].
    rewrite Rmult_0_l. apply (IH (fun t => w t * (t - x))); [|exact listed]. intros k small.
    transitivity (- x * power_sum (x :: rest) w k + power_sum (x :: rest) w (S k)).
    - unfold power_sum. rewrite <- quadrature_linear. simpl.
      rewrite (quadrature_ext rest _ w _ (fun t => - x * t ^ k + t * t ^ k)); intros; ring.
    - rewrite !sums by (simpl; lia). ring. }
  intros y [<- | listed]; [|auto]. specialize (sums 0%nat ltac:(simpl; lia)).
  pose proof (power_sum_zero rest w 0 others). unfold power_sum in *. simpl in *. lra.
Qed.

(** If n nodes give 0 for the first n - 1 powers but not for the next, no weight is 0. *)
Lemma no_zero_weight xs w n : NoDup xs -> length xs = S n ->
  (forall k, (k < n)%nat -> power_sum xs w k = 0) -> power_sum xs w n <> 0 ->
  forall x, In x xs -> w x <> 0.
Proof.
  intros distinct size sums next x (before & behind & ->)%in_split null.
  assert (without : forall k,
    power_sum (before ++ x :: behind) w k = power_sum (before ++ behind) w k).
  { intros k. unfold power_sum. rewrite !quadrature_app. simpl. rewrite null. ring. }
  apply next. rewrite without.
  apply power_sum_zero, vandermonde; [exact (NoDup_remove_1 _ _ _ distinct)|].
  intros k small. rewrite <- without. apply sums. rewrite app_length in *. simpl in size. lia.
Qed.

Lemma too_many_roots P xs : NoDup xs -> (length P <= length xs)%nat ->
  (forall x, In x xs -> eval P x = 0) -> last P 0 = 0.
Proof.
  intros distinct short roots. destruct (length P) as [|n] eqn:size; [now destruct P|].
  set (m := fun k => if (k <? n)%nat then 0 else 1).
  destruct (weights_exist xs distinct m) as [w same].
  pose proof (next_error m [] w P n size ltac:(easy) 0) as top.
  rewrite (reproduces_exact m xs w _ P same), quadrature_zero in top by (auto; lia).
  unfold reproduces, power_sum, m in top. simpl in top. rewrite Nat.ltb_irrefl in top.
  rewrite top at 2; [ring|]. now intros k ->%Nat.ltb_lt.
Qed.

(** ** A polynomial is large far from its roots *)

Fixpoint complex_eval (p : list R) (z : C) : C :=
  match p with [] => RtoC 0 | c :: q => (RtoC c + z * complex_eval q z)%C end.

Lemma complex_eval_real p x : complex_eval p (RtoC x) = RtoC (eval p x).
Proof. induction p as [|c q IH]; simpl; [easy|]. now rewrite IH, RtoC_plus, RtoC_mult. Qed.

(** Division by t - x. *)
Lemma division x n : forall P, length P = S (S n) ->
  exists Q, length Q = S n /\ last Q 0 = last P 0 /\
  forall z, complex_eval P z = ((z - RtoC x) * complex_eval Q z + RtoC (eval P x))%C.
Proof.
  induction n as [|n IH]; intros [|c q] [= size]; try discriminate.
  - destruct q as [|d [|]]; try discriminate. exists [d]. repeat split. intros z.
    rewrite <- complex_eval_real. simpl. ring.
  - destruct (IH q size) as ([|e Q] & shorter & lead & divides); [discriminate|].
    exists (eval q x :: e :: Q). split; [simpl in *; lia|]. split; [now destruct q|].
    intros z. cbn [complex_eval eval] in *. rewrite divides, RtoC_plus, RtoC_mult. ring.
Qed.

Lemma large_away (z : C) gap xs : 0 <= gap -> NoDup xs -> forall P, length P = S (length xs) ->
  (forall x, In x xs -> eval P x = 0 /\ gap <= Cmod (z - RtoC x)%C) ->
  Rabs (last P 0) * gap ^ length xs <= Cmod (complex_eval P z).
Proof.
  intros positive. induction 1 as [|x rest fresh _ IH]; intros P size roots.
  - destruct P as [|c [|]]; try discriminate. simpl. rewrite Cmult_0_r, Cplus_0_r, Cmod_R. lra.
  - destruct (division x _ P size) as (Q & shorter & <- & divides).
    destruct (roots x) as [root far]; [now left|]. rewrite root in divides.
    rewrite divides, Cplus_0_r, Cmod_mult. cbn [length pow].
    rewrite <- Rmult_assoc, (Rmult_comm _ gap), Rmult_assoc.
    apply Rmult_le_compat; auto using Rmult_le_pos, Rabs_pos, pow_le.
    apply IH; [exact shorter|]. intros y listed. destruct (roots y) as [also ?]; [now right|].
    split; [|assumption]. specialize (divides (RtoC y)).
    rewrite !complex_eval_real, also in divides.
    injection divides as real_part _. assert (y <> x) by congruence.
    apply Rmult_eq_reg_l with (y - x); lra.
Qed.

Fixpoint complex_horner (p : poly) (x y : bigQ) : bigQ * bigQ :=
  match p with
  | [] => (q0, q0)
  | c :: q => let (u, v) := complex_horner q x y in
              (BigQ.red (c + (x * u - y * v)), BigQ.red (x * v + y * u))
  end.

Lemma rat_red x : rat (BigQ.red x) = rat x.
Proof. apply Qreals.Qeq_eqR, BigQ.spec_red. Qed.

Lemma complex_horner_spec p x y : complex_eval (reals p) (rat x, rat y) =
  (rat (fst (complex_horner p x y)), rat (snd (complex_horner p x y))).
Proof.
  induction p as [|c q IH]; cbn [complex_horner complex_eval map]; [simpl; now rewrite rat_0|].
  rewrite IH. destruct (complex_horner q x y) as [u v]. cbn [fst snd]. rewrite !rat_red.
  autorewrite with rat. apply injective_projections; simpl; ring.
Qed.

Lemma rat_power x n : rat (Nat.iter n (BigQ.mul x) q1) = rat x ^ n.
Proof. induction n as [|n IH]; simpl; autorewrite with rat; congruence. Qed.

(** ** The checker *)

(** Why there is no extension by p nodes. In the last two, a pair (G, K) shows that the new nodes
    are roots of G; see [determines]. *)
Inductive obstacle :=
  (** L(F K t^k) is 0 for k < p, and not for k = p. *)
  | Inconsistent (K : poly)
  (** F q^k + r G = 0, and q has too low a degree to vanish at p nodes. *)
  | FewRoots (G K q r : poly) (k : nat)
  (** G is too small at x + iy, a point that is [gap] or more from the support. *)
  | StrayRoot (G K : poly) (x y gap : number).

Section Checker.
  Variables (W : weight_function) (M : list bigQ).
  Hypothesis known : has_moments W M.

  (** A claim about the old nodes follows from a test of their number, and of a polynomial F that
      vanishes at them. *)
  Definition decides (test : poly -> nat -> bool) (claim : list R -> Prop) : Prop :=
    forall F old, (forall x, In x old -> eval (reals F) x = 0) -> test F (length old) = true ->
      claim old.

  Section Step.
    Variables (p : nat) (F : poly) (n : nat).

    (** The extension is exact for F q t^k, for k < count. *)
    Definition in_reach (q : poly) (count : nat) : bool :=
      (n + 2 * p <=? length M) && (count + length (multiply F q) <=? S (n + 2 * p)).

    (** L(F q t^k) = 0 for k < count; and in [starts_at], not for k = count. *)
    Definition annuls (q : poly) (count : nat) : bool :=
      in_reach q count && orthogonal M (multiply F q) count.
    Definition starts_at (q : poly) (count : nat) : bool :=
      annuls q count && in_reach q (S count) && negb (equal (integrate M count (multiply F q)) q0).

    (** K shows that w F is 0 at no new node, and G that w F G is 0 at all of them. *)
    Definition determines (G K : poly) : bool :=
      annuls G p && match p with O => true | S below => starts_at K below end.

    (** x + iy is at least [gap] from the support. *)
    Definition is_far (x y gap : bigQ) : bool :=
      at_most gap y ||
      match left_end W with Some a => at_most (x + gap) (exact a) | None => false end ||
      match right_end W with Some b => at_most (exact b) (x - gap) | None => false end.

    (** G is smaller at x + iy than [large_away] allows if all its roots are in the support. *)
    Definition is_stray (G : poly) (x y gap : bigQ) : bool :=
      let least := (leading G * Nat.iter p (BigQ.mul gap) q1)%bigQ in
      let value := complex_horner G x y in
      (length G =? S p) && at_most q0 gap && is_far x y gap &&
      less (fst value * fst value + snd value * snd value) (least * least).

    (** q is not 0, and has degree below p. *)
    Definition is_short (q : poly) : bool := (length q <=? p) && negb (equal (leading q) q0).

    Definition blocks (o : obstacle) : bool :=
      match o with
      | Inconsistent K => starts_at K p
      | FewRoots G K q r k =>
          determines G K && is_short q && is_zero (add (product (F :: repeat q k)) (multiply r G))
      | StrayRoot G K x y gap => determines G K && is_stray G (exact x) (exact y) (exact gap)
      end.

    (** w F K is 0 at all new nodes, while F is 0 at none and K not at all of them. *)
    Definition is_redundant (K : poly) : bool :=
      annuls K p && is_short K && (length F =? S n) && negb (equal (leading F) q0).

    Variables (old new : list R) (w : R -> R).
    Hypothesis old_count : length old = n.
    Hypothesis old_roots : forall x, In x old -> eval (reals F) x = 0.
    Hypothesis extension : extends W old p new w.

    Let weighted (q : poly) (t : R) : R := w t * eval (reals F) t * eval (reals q) t.

    Lemma new_distinct : NoDup new.
    Proof.
      destruct extension as (_ & distinct & _). clear - distinct.
      induction old; [exact distinct | inversion distinct; auto].
    Qed.

    Lemma eval_monomial k t : eval (monomial k) t = t ^ k.
    Proof. unfold monomial. induction k as [|k IH]; simpl; rewrite ?IH; ring. Qed.

    Lemma new_sum q count k : in_reach q count = true -> (k < count)%nat ->
      power_sum new (weighted q) k = functional (moment M) k (reals (multiply F q)).
    Proof.
      unfold in_reach. intros reach small. read_checks. destruct extension as (_ & _ & _ & full).
      rewrite (functional_ext _ (power_sum (old ++ new) w)).
      - rewrite functional_power_sum, quadrature_app, (quadrature_zero old), Rplus_0_l.
        + apply quadrature_ext. intros. rewrite eval_multiply. unfold weighted. ring.
        + intros x listed. rewrite eval_multiply, old_roots by assumption. ring.
      - rewrite map_length. intros i low. specialize (full (monomial i)).
        rewrite length_monomial in full. apply known in full; rewrite ?length_monomial; try lia.
        rewrite functional_monomial in full. simpl in full. rewrite <- full.
        apply quadrature_ext. intros. now rewrite eval_monomial.
    Qed.

    Lemma annuls_spec q count : annuls q count = true ->
      forall k, (k < count)%nat -> power_sum new (weighted q) k = 0.
    Proof.
      intros [reach zero]%andb_prop k small. rewrite (new_sum q count) by assumption.
      now apply (orthogonal_spec _ _ count).
    Qed.

    Lemma annuls_all q : annuls q p = true -> forall x, In x new -> weighted q x = 0.
    Proof.
      intros checked. apply (vandermonde _ new_distinct). rewrite (proj1 extension).
      now apply annuls_spec.
    Qed.

    Lemma starts_at_spec q count : starts_at q count = true ->
      annuls q count = true /\ power_sum new (weighted q) count <> 0.
    Proof.
      intros [[zero reach]%andb_prop next%unequal_spec]%andb_prop.
      rewrite (new_sum q (S count)), <- integrate_spec, <- rat_0; auto.
    Qed.

    Lemma determines_spec G K : determines G K = true ->
      forall x, In x new -> eval (reals G) x = 0 /\ eval (reals F) x <> 0.
    Proof.
      intros [solves regular]%andb_prop x listed.
      pose proof (annuls_all G solves x listed) as null. pose proof (proj1 extension) as count.
      assert (alive : weighted K x <> 0).
      { revert regular count. generalize p at 1 2.
        intros [|below] regular count; [now destruct new|].
        apply starts_at_spec in regular as [zero next].
        exact (no_zero_weight _ _ _ new_distinct count (annuls_spec _ _ zero) next x listed). }
      unfold weighted in *. apply Rmult_neq_0_reg in alive as [alive _].
      split; [|now apply Rmult_neq_0_reg in alive]. now apply Rmult_integral in null as [|].
    Qed.

    Lemma is_short_spec q : is_short q = true -> ~ forall x, In x new -> eval (reals q) x = 0.
    Proof.
      intros [short%Nat.leb_le lead%unequal_spec]%andb_prop roots. apply lead.
      rewrite rat_leading, rat_0. apply (too_many_roots _ _ new_distinct); [|exact roots].
      now rewrite map_length, (proj1 extension).
    Qed.

    Lemma is_far_spec x y gap t : is_far x y gap = true -> in_support W t ->
      rat gap <= Cmod (Cminus (rat x, rat y) (RtoC t)).
    Proof.
      intros far inner. eapply Rle_trans; [|apply Rmax_Cmod]. apply Rmax_Rle. simpl.
      pose proof (Rle_abs (rat y + - 0)). pose proof (Rle_abs (rat x + - t)).
      pose proof (Rabs_maj2 (rat x + - t)). unfold is_far, in_support in *.
      destruct (left_end W), (right_end W); rewrite !Bool.orb_true_iff in far;
        destruct far as [[far | far] | far]; try discriminate; read_checks; lra.
    Qed.

    Lemma is_stray_spec G x y gap : is_stray G x y gap = true ->
      ~ forall t, In t new -> eval (reals G) t = 0.
    Proof.
      intros [checked small%less_spec]%andb_prop roots. read_checks.
      destruct extension as (count & _ & inner & _). rewrite Forall_forall in inner.
      assert (large : Rabs (last (reals G) 0) * rat gap ^ length new
                      <= Cmod (complex_eval (reals G) (rat x, rat y))).
      { apply large_away; auto using new_distinct, is_far_spec. rewrite map_length. congruence. }
      rewrite complex_horner_spec, count, <- rat_leading in large.
      autorewrite with rat in small. rewrite rat_power in small.
      rewrite <- (Rabs_pos_eq (rat gap ^ p)), <- Rabs_mult, <- sqrt_Rsqr_abs in large
        by now apply pow_le.
      apply sqrt_le_0 in large;
        [unfold Rsqr in large; simpl in large; lra | apply Rle_0_sqr | simpl; nra].
    Qed.

    Lemma power_root q k t : eval (reals (product (repeat q k))) t = 0 -> eval (reals q) t = 0.
    Proof.
      induction k as [|k IH]; cbn [repeat product fold_right]; [simpl; rewrite rat_1; lra|].
      rewrite eval_multiply. intros [|]%Rmult_integral; auto.
    Qed.

    Lemma blocks_spec o : blocks o <> true.
    Proof.
      destruct o as [K | G K q r k | G K x y gap]; cbn [blocks].
      - intros [zero next]%starts_at_spec. now apply next, power_sum_zero, annuls_all.
      - intros [[unique short]%andb_prop identity]%andb_prop. apply (is_short_spec q short).
        intros x [root fresh]%(determines_spec G K unique). apply (eval_is_zero _ x) in identity.
        cbn [product fold_right] in identity. rewrite eval_add, !eval_multiply, root in identity.
        apply (power_root q k), Rmult_eq_reg_l with (eval (reals F) x);
          [unfold product; lra | exact fresh].
      - intros [unique stray]%andb_prop.
        apply (is_stray_spec _ _ _ _ stray), (determines_spec G K unique).
    Qed.

    Lemma is_redundant_spec K : is_redundant K = true -> exists x, In x new /\ w x = 0.
    Proof.
      intros [[[zero short]%andb_prop size%Nat.eqb_eq]%andb_prop lead%unequal_spec]%andb_prop.
      destruct (Exists_dec (fun x => w x = 0) new (fun x => Req_EM_T _ _)) as [some | none];
        rewrite Exists_exists in *; [exact some | exfalso].
      apply (is_short_spec K short). intros x listed.
      destruct (Rmult_integral _ _ (annuls_all K zero x listed))
        as [[null | root]%Rmult_integral | ?];
        [destruct none; eauto | destruct lead | assumption].
      rewrite rat_leading, rat_0. apply (too_many_roots _ (x :: old)).
      - destruct extension as (_ & distinct & _). clear - distinct listed.
        induction old as [|y rest IH]; [now repeat constructor|].
        inversion distinct as [|? ? fresh tail]. specialize (IH tail). inversion IH.
        rewrite in_app_iff in fresh. repeat constructor; simpl; intuition congruence.
      - rewrite map_length. simpl. lia.
      - intros y [<- | ?]; auto.
    Qed.
  End Step.

  Theorem blocked p o : decides (fun F n => blocks p F n o) (no_extension W p).
  Proof.
    intros F old roots checked new w step.
    exact (blocks_spec _ _ _ _ _ _ eq_refl roots step o checked).
  Qed.

  Theorem redundant p K : decides (fun F n => is_redundant p F n K) (wastes_a_node W p).
  Proof.
    intros F old roots checked new w step.
    exact (is_redundant_spec _ _ _ _ _ _ eq_refl roots step K checked).
  Qed.

  (** ** The steps before the last, each with its pair (G, K) *)

  Fixpoint check_steps (last : poly -> nat -> bool) (steps : list nat) (pairs : list (poly * poly))
                       (F : poly) (n : nat) : bool :=
    match steps, pairs with
    | [], [] => last F n
    | p :: steps, (G, K) :: pairs =>
        determines p F n G K && check_steps last steps pairs (multiply F G) (n + p)
    | _, _ => false
    end.

  Lemma check_steps_spec last claim steps : decides last claim -> forall pairs,
    decides (check_steps last steps pairs) (fun old => after W old steps claim).
  Proof.
    intros final. induction steps as [|p steps IH]; intros [|[G K] pairs] F old roots; try easy.
    - now apply final.
    - intros [unique others]%andb_prop new w step. apply (IH pairs (multiply F G)).
      + intros x listed. rewrite eval_multiply. apply Rmult_eq_0_compat.
        apply in_app_or in listed as [|]; [auto | right].
        now apply (determines_spec _ _ _ _ _ _ eq_refl roots step G K).
      + now rewrite app_length, (proj1 step).
  Qed.

  Theorem from_roots last claim steps pairs F n : decides last claim ->
    check_steps last steps pairs (map exact F) n = true ->
    forall fixed, are_roots F n fixed -> after W fixed steps claim.
  Proof.
    intros final checked fixed [<- roots].
    apply (check_steps_spec last claim steps final pairs (map exact F)); auto.
    now rewrite map_map, (map_ext _ _ rat_exact).
  Qed.

  Theorem from_nodes last claim steps pairs F fixed : decides last claim ->
    forallb (fun x => equal (horner F (exact x)) q0) fixed &&
      check_steps last steps pairs F (length fixed) = true ->
    after W (map value fixed) steps claim.
  Proof.
    intros final [roots checked]%andb_prop. apply (check_steps_spec last claim steps final pairs F).
    - intros t (x & <- & listed)%in_map_iff. rewrite forallb_forall in roots.
      rewrite <- rat_exact, <- horner_spec, <- rat_0. now apply equal_spec, roots.
    - now rewrite map_length.
  Qed.
End Checker.
