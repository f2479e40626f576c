(** * The checker, and its soundness

    [check_levels] replays a witness, which is not trusted: a wrong one makes the check fail. *)

From Certquad Require Import Statement Mathematics Rationals Balls.

(** A narrow interval around a root of one of the factors. *)
Record bracket := { factor : nat; low : bigQ; high : bigQ }.
Definition Bracket (j : nat) (i : interval) : bracket :=
  {| factor := j; low := exact (lower i); high := exact (upper i) |}.

Record witness := {
  (** The precision of the balls. *)
  bits : bigN;
  (** The moments, times a common factor. *)
  moments : list bigQ;
  (** The polynomial of the fixed nodes, and then that of the nodes which each level adds. *)
  factors : list poly;
  (** One for each node, ascending. *)
  brackets : list bracket;
  (** For each level with weights 0, a pair (A, B) with A Q + B P = 0. Here P is the product of the
      factors and Q the numerator of the weights, so Q vanishes at the nodes where A does not. *)
  cofactors : list (poly * poly) }.

Fixpoint all2 {A B} (test : A -> B -> bool) (xs : list A) (ys : list B) : bool :=
  match xs, ys with
  | [], [] => true
  | x :: xs, y :: ys => test x y && all2 test xs ys
  | _, _ => false
  end.

Definition encloses (i : interval) (low high : bigQ) : bool :=
  at_most (exact (lower i)) low && at_most high (exact (upper i)).

Section Checker.
  Variables (W : weight_function) (given : witness).
  Let M := moments given.
  Let precision := bits given.

  (** ** Each bracket holds a root *)

  Definition factor_at (j : nat) : poly := nth j (factors given) [q1].
  Definition monic (p : poly) : list ball := divided precision p (leading p).

  Definition located (x : point) (b : bracket) : Prop :=
    first_level x = factor b /\ rat (low b) <= position x <= rat (high b) /\
    eval (reals (factor_at (factor b))) (position x) = 0.

  Definition has_root (G : poly) (balls : list ball) (b : bracket) : bool :=
    let value_at t := ball_eval precision balls (around precision t) in
    if less (low b) (high b) then opposite (value_at (low b)) (value_at (high b))
    else equal (low b) (high b) && equal (horner G (low b)) q0.

  Lemma has_root_spec G b : has_root G (monic G) b = true ->
    exists x, rat (low b) <= x <= rat (high b) /\ eval (reals G) x = 0.
  Proof.
    unfold has_root. destruct (less _ _) eqn:order; intros checked; read_checks.
    - eapply opposite_spec in checked; try apply ball_eval_spec, around_spec.
      destruct (IVT_cor (eval (reals G)) (rat (low b)) (rat (high b))) as [x root];
        [apply continuous_eval | lra | | now exists x].
      unfold Rdiv in checked. pose proof (Rle_0_sqr (/ rat (leading G))). unfold Rsqr in *. nra.
    - exists (rat (low b)). rewrite <- horner_spec. lra.
  Qed.

  Definition check_roots : bool :=
    let balls := map monic (factors given) in
    forallb (fun b => has_root (factor_at (factor b)) (nth (factor b) balls (monic [q1])) b)
            (brackets given).

  Lemma check_roots_spec : check_roots = true ->
    exists nodes, Forall2 located nodes (brackets given).
  Proof.
    unfold check_roots. induction (brackets given) as [|b rest IH]; [now exists []|].
    intros [first others]%andb_prop. rewrite map_nth in first.
    destruct (has_root_spec _ _ first) as [x root], (IH others) as [nodes found].
    exists (Point (factor b) x :: nodes). now constructor.
  Qed.

  (** ** The nodes of a level *)

  Definition brackets_up_to (j : nat) : list bracket :=
    filter (fun b => factor b <=? j) (brackets given).
  Definition node_polynomial (j : nat) : poly := product (firstn (S j) (factors given)).

  Lemma located_up_to j nodes :
    Forall2 located nodes (brackets given) -> Forall2 located (up_to j nodes) (brackets_up_to j).
  Proof.
    unfold brackets_up_to. induction 1 as [|x b nodes rest here _ IH]; simpl; [constructor|].
    rewrite (proj1 here). destruct (factor b <=? j); auto.
  Qed.

  Lemma product_root t fs : forall i j, (i < j)%nat ->
    eval (reals (nth i fs [q1])) t = 0 -> eval (reals (product (firstn j fs))) t = 0.
  Proof.
    induction fs as [|G fs IH]; intros i [|j] small root; try lia.
    - now destruct i.
    - cbn [firstn product fold_right]. rewrite eval_multiply. apply Rmult_eq_0_compat.
      destruct i as [|i]; [now left | right]. apply (IH i); [lia | exact root].
  Qed.

  Lemma node_polynomial_roots j nodes : Forall2 located nodes (brackets given) ->
    forall x, In x (map position (up_to j nodes)) -> eval (reals (node_polynomial j)) x = 0.
  Proof.
    intros found x (y & <- & [listed early%Nat.leb_le]%filter_In)%in_map_iff.
    induction found as [|z b nodes rest (same & _ & root) _ IH]; [easy|].
    destruct listed as [-> | later]; [|auto].
    apply (product_root _ _ (factor b)); [lia | exact root].
  Qed.

  Fixpoint ascending (bs : list bracket) : bool :=
    match bs with
    | b :: (c :: _) as rest => less (high b) (low c) && ascending rest
    | _ => true
    end.

  Lemma ascending_spec nodes bs :
    Forall2 located nodes bs -> ascending bs = true -> StronglySorted Rlt (map position nodes).
  Proof.
    intros found checked. apply Sorted_StronglySorted; [exact Rlt_trans|].
    induction found as [|x b nodes rest (_ & here & _) found IH]; [constructor|].
    destruct found as [|y c nodes rest (_ & next & _) _]; [repeat constructor|].
    apply andb_prop in checked as [order%less_spec checked].
    constructor; [auto | constructor; lra].
  Qed.

  Definition supported (b : bracket) : bool :=
    match left_end W with Some a => at_most (exact a) (low b) | None => true end &&
    match right_end W with Some a => at_most (high b) (exact a) | None => true end.

  Lemma supported_spec nodes bs : Forall2 located nodes bs -> forallb supported bs = true ->
    List.Forall (in_support W) (map position nodes).
  Proof.
    induction 1 as [|x b nodes rest (_ & here & _) _ IH]; [constructor|].
    intros [first others]%andb_prop. constructor; [|auto]. unfold supported, in_support in *.
    destruct (left_end W), (right_end W); read_checks; lra.
  Qed.

  (** ** The weights

      A weight is Q(x) / P'(x). It lies between two bounds c if Q(x) - c P'(x) has opposite signs
      at them, so no ball is divided. *)

  Definition is_negative (r : row) : bool := less (exact (upper (weight r))) q0.
  Definition is_positive (r : row) : bool := less q0 (exact (lower (weight r))).
  Definition is_null (r : row) : bool :=
    equal (exact (lower (weight r))) q0 && equal (exact (upper (weight r))) q0.

  Definition check_row (Q P' A : list ball) (b : bracket) (r : row) : bool :=
    let x := spanning precision (low b) (high b) in
    let above := ball_eval precision Q x in
    let below := ball_eval precision P' x in
    let excess c := ball_add above (ball_mul precision (around precision (- exact c)) below) in
    (factor b =? added_by r) && encloses (node r) (low b) (high b) &&
    if is_null r then excludes_zero below && excludes_zero (ball_eval precision A x)
    else (is_negative r || is_positive r) &&
         less (exact (lower (weight r))) (exact (upper (weight r))) &&
         opposite (excess (lower (weight r))) (excess (upper (weight r))).

  Definition has_sign (r : row) : Prop :=
    is_null r = true \/ (is_negative r || is_positive r)%bool = true.

  Lemma check_row_spec P Q A w x b r :
    let t := position x in
    let lead := leading P in
    check_row (divided precision Q (nth 0 M q0 * lead)) (divided precision (derivative P) lead)
              (monic A) b r = true ->
    located x b ->
    eval (reals Q) t / rat (nth 0 M q0) = w t * slope (reals P) t t ->
    eval (reals A) t * eval (reals Q) t = 0 ->
    matches w x r /\ has_sign r.
  Proof.
    intros t lead checked (same & between & _) quotient cancels.
    apply (spanning_spec precision) in between as near. fold t in between, near.
    pose proof (ball_eval_spec _ Q (nth 0 M q0 * lead) _ _ near) as above.
    pose proof (ball_eval_spec _ (derivative P) lead _ _ near) as below.
    rewrite eval_derivative in below. set (d := slope (reals P) t t / rat lead) in *.
    replace (_ / _) with (w t * d) in above
      by (unfold d, Rdiv in *; rewrite rat_mul, Rinv_mult, <- !Rmult_assoc; congruence).
    unfold check_row, encloses in checked. apply andb_prop in checked as [node_ok weight_ok].
    enough (inside (w t) (weight r) /\ has_sign r).
    { read_checks. unfold matches, inside in *. fold t. intuition (congruence || lra). }
    unfold inside, has_sign. destruct (is_null r) eqn:null.
    - apply andb_prop in weight_ok as [simple_root remains].
      eapply excludes_zero_spec in simple_root; [|exact below].
      eapply excludes_zero_spec in remains; [|apply ball_eval_spec, near].
      apply Rmult_integral in cancels as [zero | zero]; rewrite zero in *; [lra|].
      assert (product : w t * d = 0)
        by (unfold d, Rdiv in *; rewrite <- Rmult_assoc, <- quotient; ring).
      apply Rmult_integral in product as [-> | flat]; [|rewrite flat in simple_root; lra].
      unfold is_null in null. read_checks. split; [lra | now left].
    - apply andb_prop in weight_ok as [[signed order%less_spec]%andb_prop change].
      eapply opposite_spec in change;
        try (apply ball_add_spec;
             [exact above | apply ball_mul_spec; [apply around_spec | exact below]]).
      autorewrite with rat in order, change. split; [|now right]. clear - order change.
      assert ((w t - lower (weight r)) * (w t - upper (weight r)) < 0) by nra. nra.
  Qed.

  Lemma signs_spec w nodes rs : Forall2 (fun x r => matches w x r /\ has_sign r) nodes rs ->
    count_negative (map w (map position nodes)) = length (filter is_negative rs) /\
    count_zero (map w (map position nodes)) = length (filter is_null rs).
  Proof.
    unfold count_negative, count_zero.
    induction 1 as [|x r nodes rs [(_ & _ & between) signed] _ [negative zero]]; [easy|].
    unfold inside in between. cbn [map filter].
    assert (signs : (is_negative r = true <-> w (position x) < 0) /\
                    (is_null r = true <-> w (position x) = 0)).
    { revert signed. unfold has_sign, is_null, is_negative, is_positive.
      rewrite Bool.orb_true_iff, Bool.andb_true_iff, !less_spec, !equal_spec, rat_0, !rat_exact.
      lra. }
    destruct signs as [N Z]. split.
    - destruct (Rlt_dec _ _), (is_negative r); simpl; intuition congruence.
    - destruct (Req_EM_T _ _), (is_null r); simpl; intuition congruence.
  Qed.

  Definition check_weights (P : poly) (AB : poly * poly) (bs : list bracket) (rs : list row) :=
    let Q := weight_numerator M P in
    let lead := leading P in
    is_zero (add (multiply (fst AB) Q) (multiply (snd AB) P)) &&
    all2 (check_row (divided precision Q (nth 0 M q0 * lead))
                    (divided precision (derivative P) lead) (monic (fst AB))) bs rs.

  Lemma check_weights_spec P AB w nodes bs : Forall2 located nodes bs -> forall rs,
    check_weights P AB bs rs = true ->
    (forall x, In x (map position nodes) ->
       eval (reals P) x = 0 /\ numerator (moment M) (reals P) x = w x * slope (reals P) x x) ->
    Forall2 (fun x r => matches w x r /\ has_sign r) nodes rs.
  Proof.
    intros found rs [identity checked]%andb_prop. revert rs checked.
    induction found as [|x b nodes rest here _ IH]; intros [|r rs] checked formula; try easy.
    apply andb_prop in checked as [first others]. constructor; [|apply IH; simpl in *; auto].
    destruct (formula (position x)) as [root quotient]; [now left|].
    apply (check_row_spec _ _ _ _ _ _ _ first here); [now rewrite eval_weight_numerator|].
    apply (eval_is_zero _ (position x)) in identity.
    rewrite eval_add, !eval_multiply, root in identity. lra.
  Qed.

  (** ** A level

      It has [extra] degrees more than its number of nodes would give. *)

  Definition check_error (P : poly) (extra : nat) (l : level) : bool :=
    match first_error l with
    | None => true
    | Some i => let error := (integrate M extra P / leading P)%bigQ in
                (degree l + 2 <=? length M) && negb (equal error q0) && encloses i error error
    end.

  Definition check_level (i : nat) (l : level) : bool :=
    let bs := brackets_up_to (i + 1) in
    let P := node_polynomial (i + 1) in
    let extra := (degree l + 1 - points l)%nat in
    (length bs =? points l) && ascending bs && forallb supported bs &&
    (length P =? S (points l)) && negb (equal (leading P) q0) &&
    (extra + points l =? degree l + 1) && (degree l + 1 <=? length M) && orthogonal M P extra &&
    check_weights P (nth i (cofactors given) ([], [])) bs (rows l) &&
    (length (filter is_negative (rows l)) =? negative_weights l) &&
    (length (filter is_null (rows l)) =? zero_weights l) &&
    check_error P extra l.

  Lemma same_length {A B} (related : A -> B -> Prop) xs ys :
    Forall2 related xs ys -> length xs = length ys.
  Proof. induction 1; simpl; congruence. Qed.

  Hypothesis known : has_moments W M.

  Theorem check_level_spec nodes i l : Forall2 located nodes (brackets given) ->
    check_level i l = true -> exists w, is_formula W l (up_to (i + 1) nodes) w.
  Proof.
    intros everywhere checked.
    pose proof (located_up_to (i + 1) _ everywhere) as found.
    pose proof (node_polynomial_roots (i + 1) _ everywhere) as roots.
    unfold check_level in checked. cbv zeta in checked. unfold is_formula.
    set (P := node_polynomial (i + 1)) in *. set (xs := map position _) in *.
    set (extra := (degree l + 1 - points l)%nat) in *. clearbody P extra. read_checks.
    assert (count : length xs = points l).
    { unfold xs. now rewrite map_length, (same_length _ _ _ found). }
    assert (size : length (reals P) = S (points l)) by now rewrite map_length.
    assert (sorted : StronglySorted Rlt xs) by (eapply ascending_spec; eassumption).
    destruct (weights_exist xs (sorted_distinct _ sorted) (moment M)) as [w interpolates].
    rewrite count in interpolates.
    assert (lead : last (reals P) 0 <> 0) by now rewrite <- rat_leading.
    assert (full : reproduces (moment M) xs w (extra + points l)).
    { apply (degree_of_exactness _ _ _ (reals P)); auto. now apply orthogonal_spec. }
    assert (table :
      Forall2 (fun x r => matches w x r /\ has_sign r) (up_to (i + 1) nodes) (rows l)).
    { eapply check_weights_spec; try eassumption. intros x listed.
      eauto using weight_formula, sorted_distinct. }
    destruct (signs_spec _ _ _ table) as [negative zero]. fold xs in negative, zero.
    exists w. repeat apply conj; try congruence.
    - eapply supported_spec; eassumption.
    - clear - table. induction table; constructor; tauto.
    - intros p short. apply known; [lia|]. symmetry. apply (reproduces_exact _ _ _ _ _ full). lia.
    - unfold check_error, encloses in *. destruct (first_error l) as [enclosure|]; [|trivial].
      read_checks. exists (rat (integrate M extra P) / rat (leading P)).
      split; [assumption|]. split; [now split|]. apply known; [rewrite length_monomial; lia|].
      rewrite functional_monomial, integrate_spec, rat_leading.
      rewrite (next_error _ xs w _ _ size roots _ full).
      replace (extra + points l)%nat with (degree l + 1)%nat by lia.
      unfold power_sum. simpl Nat.add. now field.
  Qed.

  (** ** The rule *)

  Definition check_levels (levels : list level) : bool :=
    check_roots && all2 check_level (seq 0 (length levels)) levels.

  Lemma all2_nth {A} (test : nat -> A -> bool) xs : forall k i x,
    all2 test (seq k (length xs)) xs = true -> nth_error xs i = Some x -> test (k + i)%nat x = true.
  Proof.
    induction xs as [|y xs IH]; intros k [|i] x; try easy; intros [first others]%andb_prop; simpl.
    - intros [= <-]. now rewrite Nat.add_0_r.
    - rewrite <- Nat.add_succ_comm. now apply IH.
  Qed.

  Theorem check_levels_spec levels : check_levels levels = true ->
    exists nodes, Forall2 located nodes (brackets given) /\ has_levels W levels nodes.
  Proof.
    intros [[nodes found]%check_roots_spec checked]%andb_prop. exists nodes. split; [exact found|].
    intros i l listed. apply check_level_spec, (all2_nth _ _ _ _ _ checked listed). exact found.
  Qed.

  Theorem soundness levels : check_levels levels = true -> nested_rule W levels.
  Proof. intros (nodes & _ & proved)%check_levels_spec. now exists nodes. Qed.

  Lemma all2_equal F : forall G, all2 equal (map exact F) G = true -> map value F = reals G.
  Proof.
    induction F as [|c F IH]; intros [|d G]; try easy. intros [same%equal_spec others]%andb_prop.
    cbn [map]. now rewrite <- rat_exact, same, (IH G).
  Qed.

  Theorem soundness_from F n levels :
    all2 equal (map exact F) (node_polynomial 0) && (length (brackets_up_to 0) =? n) &&
      check_levels levels = true ->
    nested_rule_from F n W levels.
  Proof.
    intros [[same%all2_equal <-%Nat.eqb_eq]%andb_prop checked]%andb_prop.
    destruct (check_levels_spec _ checked) as (nodes & found & proved).
    exists nodes. split; [exact proved | split].
    - rewrite map_length. apply (same_length located), located_up_to, found.
    - rewrite same. now apply node_polynomial_roots.
  Qed.
End Checker.
