(** * What the theorem says

    Every word of the theorem is defined here, from Coq's real numbers and Coquelicot's Riemann
    integral. *)

Set Warnings "-ambiguous-paths".
From Coq Require Export List Sorted Reals.
From Coquelicot Require Export Coquelicot.
From Coq Require ZArith Lia Lra Qreals Classical_Prop.
From Bignums Require BigQ.
Export ListNotations.
Open Scope bool_scope.
Open Scope R_scope.

(** ** Numbers

    A number is a decimal such as -0.25 or 1.5e-30, or a quotient such as 1/3. It stands for exactly
    that real. Coq's own rational literals would do, but take forty times as long to read. *)

Inductive number := Literal (d : Decimal.decimal) | Quotient (above below : number).

Definition decimal_value (whole : Decimal.int) (fraction : Decimal.uint) (exponent : Z) : R :=
  IZR (Z.of_int (Decimal.app_int whole fraction))
  * powerRZ 10 (exponent - Z.of_nat (Decimal.nb_digits fraction)).

Fixpoint value (x : number) : R :=
  match x with
  | Literal (Decimal.Decimal whole fraction) => decimal_value whole fraction 0
  | Literal (Decimal.DecimalExp whole fraction e) => decimal_value whole fraction (Z.of_int e)
  | Quotient above below => value above / value below
  end.
Coercion value : number >-> R.

Definition read_number (n : Number.number) : option number :=
  match n with Number.Decimal d => Some (Literal d) | _ => None end.
Definition print_number (x : number) : option Number.number :=
  match x with Literal d => Some (Number.Decimal d) | _ => None end.
Declare Scope number_scope.
Delimit Scope number_scope with number.
Bind Scope number_scope with number.
Number Notation number read_number print_number : number_scope.
Infix "/" := Quotient : number_scope.

(** A closed interval. *)
Record interval := Between { lower : number; upper : number }.
Definition Exactly (x : number) : interval := Between x x.
Definition inside (x : R) (i : interval) : Prop := lower i <= x <= upper i.

(** ** Polynomials, as lists of real coefficients with the constant term first *)

Fixpoint eval (p : list R) (t : R) : R :=
  match p with [] => 0 | c :: q => c + t * eval q t end.

Definition monomial (k : nat) : list R := repeat 0 k ++ [1].

(** ** Weight functions

    [mean W p v] says that v is the integral of the polynomial p against W, once W is scaled to
    mass 1. An end of the support that is [None] is infinite. *)

Record weight_function := {
  left_end : option number;
  right_end : option number;
  mean : list R -> R -> Prop }.

Definition in_support (W : weight_function) (x : R) : Prop :=
  match left_end W with Some a => a <= x | None => True end /\
  match right_end W with Some b => x <= b | None => True end.

(** The constant weight on [a, b]. [is_RInt f a b v] says that f has the Riemann integral v. *)
Definition legendre (a b : number) : weight_function := {|
  left_end := Some a;
  right_end := Some b;
  mean p v := is_RInt (eval p) a b ((b - a) * v) |}.

(** The improper Riemann integral: v is the limit of the integral of f over [s, t], as s falls to
    a and t rises to b, each on its own. *)
Definition falling_to (a : option number) :=
  match a with Some a => at_right a | None => Rbar_locally m_infty end.
Definition rising_to (b : option number) :=
  match b with Some b => at_left b | None => Rbar_locally p_infty end.
Definition is_integral (a b : option number) (f : R -> R) (v : R) : Prop :=
  is_RInt_gen f (falling_to a) (rising_to b) v.

Definition with_density (a b : option number) (rho : R -> R) : weight_function := {|
  left_end := a;
  right_end := b;
  mean p v := exists mass, 0 < mass /\ is_integral a b rho mass /\
                           is_integral a b (fun t => eval p t * rho t) (mass * v) |}.

(** [Rpower x y] is x to the real power y. *)
Definition jacobi (a b alpha beta : number) : weight_function :=
  with_density (Some a) (Some b) (fun t => Rpower (b - t) alpha * Rpower (t - a) beta).

Definition gamma (shape scale : number) : weight_function :=
  with_density (Some 0%number) None (fun t => Rpower t (shape - 1) * exp (- t / scale)).

Definition normal (mu variance : number) : weight_function :=
  with_density None None (fun t => exp (- (t - mu) ^ 2 / (2 * variance))).

(** No integral, but the linear functional that takes 1, t, t^2, ... to the listed moments. Beyond
    them a polynomial has no mean. *)
Fixpoint combination (p : list R) (moments : list number) : R :=
  match p, moments with c :: q, m :: rest => c * m + combination q rest | _, _ => 0 end.

Definition with_moments (a b : option number) (moments : list number) : weight_function := {|
  left_end := a;
  right_end := b;
  mean p v := (length p <= length moments)%nat /\ v = combination p moments |}.

(** ** The tables

    Levels count from 1. A row names the level that added its node, or 0 for a fixed node. *)

Record row := Row { added_by : nat; node : interval; weight : interval }.

Record level := {
  points : nat;
  degree : nat;
  first_error : option interval;
  negative_weights : nat;
  zero_weights : nat;
  rows : list row }.

(** ** Quadrature formulas

    A formula is a list of nodes xs and a function w that gives each its weight. *)

Fixpoint quadrature (xs : list R) (w f : R -> R) : R :=
  match xs with [] => 0 | x :: rest => w x * f x + quadrature rest w f end.

Definition is_exact (W : weight_function) (xs : list R) (w : R -> R) (degree : nat) : Prop :=
  forall p, (length p <= degree + 1)%nat -> mean W p (quadrature xs w (eval p)).

(** The formula is wrong for t^k, and the mean less the sum lies in the interval. *)
Definition misses (W : weight_function) (xs : list R) (w : R -> R) (k : nat) (i : interval) :=
  exists error, error <> 0 /\ inside error i /\
                mean W (monomial k) (quadrature xs w (fun t => t ^ k) + error).

Definition count_negative (ws : list R) : nat :=
  length (filter (fun w => if Rlt_dec w 0 then true else false) ws).
Definition count_zero (ws : list R) : nat :=
  length (filter (fun w => if Req_EM_T w 0 then true else false) ws).

(** ** Nested rules

    A rule has one list of nodes, each with the level that adds it. Level j uses those that are
    added up to j, so that every formula has all the nodes of the one before. *)

Record point := Point { first_level : nat; position : R }.

Definition up_to (j : nat) (nodes : list point) : list point :=
  filter (fun x => first_level x <=? j) nodes.

Definition matches (w : R -> R) (x : point) (r : row) : Prop :=
  first_level x = added_by r /\ inside (position x) (node r) /\ inside (w (position x)) (weight r).

Definition is_formula (W : weight_function) (l : level) (nodes : list point) (w : R -> R) : Prop :=
  let xs := map position nodes in
  length xs = points l /\
  StronglySorted Rlt xs /\
  List.Forall (in_support W) xs /\
  Forall2 (matches w) nodes (rows l) /\
  count_negative (map w xs) = negative_weights l /\
  count_zero (map w xs) = zero_weights l /\
  is_exact W xs w (degree l) /\
  match first_error l with Some i => misses W xs w (degree l + 1) i | None => True end.

Definition has_levels (W : weight_function) (levels : list level) (nodes : list point) : Prop :=
  forall i l, nth_error levels i = Some l -> exists w, is_formula W l (up_to (i + 1) nodes) w.

Definition nested_rule (W : weight_function) (levels : list level) : Prop :=
  exists nodes, has_levels W levels nodes.

(** Fixed nodes that are given as the n roots of a polynomial. *)
Definition are_roots (F : list number) (n : nat) (xs : list R) : Prop :=
  length xs = n /\ forall x, In x xs -> eval (map value F) x = 0.

Definition nested_rule_from (F : list number) (n : nat) (W : weight_function) levels : Prop :=
  exists nodes, has_levels W levels nodes /\ are_roots F n (map position (up_to 0 nodes)).

(** ** Extensions that do not exist

    An extension adds p nodes to n old ones, and has degree n + 2p - 1 with the weights w. *)

Definition extends (W : weight_function) (old : list R) (p : nat) (new : list R) (w : R -> R) :=
  length new = p /\ NoDup (old ++ new) /\ List.Forall (in_support W) new /\
  is_exact W (old ++ new) w (length old + 2 * p - 1).

(** However the old nodes are extended by these steps in turn, the claim holds of the result. *)
Fixpoint after (W : weight_function) (old : list R) (steps : list nat) (claim : list R -> Prop) :=
  match steps with
  | [] => claim old
  | p :: rest => forall new w, extends W old p new w -> after W (old ++ new) rest claim
  end.

(** The claim of a refutation is one of these. The second is that of a redundant step. *)
Definition no_extension (W : weight_function) (p : nat) (old : list R) : Prop :=
  forall new w, ~ extends W old p new w.

Definition wastes_a_node (W : weight_function) (p : nat) (old : list R) : Prop :=
  forall new w, extends W old p new w -> exists x, In x new /\ w x = 0.

(** ** What may be assumed

    A proof may assume what these theorems of the libraries do, and nothing else: the axioms of the
    reals and of 63-bit integers, and excluded middle. *)

Definition usual := (completeness, Classical_Prop.classic, BigQ.BigQ.spec_div, BigQ.BigQ.spec_red,
  BigQ.BigQ.spec_add, BigQ.BigQ.spec_compare, BigZ.BigZ.spec_shiftl, BigZ.BigZ.spec_shiftr).
