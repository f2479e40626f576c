"""The proof that a density is nowhere negative, or a point where it is."""

from math import prod

from flint import arb, fmpq

from certquad.errors import InputError
from certquad.moments.density.algebra import (
    NoFormError,
    as_polynomial,
    derivative,
    real_roots,
    substitute,
    subtrees,
)
from certquad.moments.density.evaluation import between, enclose, exact_middle, value_at
from certquad.moments.density.expression import ZERO, Expr, UndefinedError
from certquad.moments.density.growth import REACHES, envelope
from certquad.moments.density.pieces import Chart, Piece, polynomial_sign

MOST_BISECTIONS = 1500


def prove_nonnegative(piece: Piece) -> bool:
    """True if proved, False if neither proved nor refuted; InputError, with a point, if refuted."""
    prover = _Prover(piece)
    bases = [
        part.args[0]
        for part in dict.fromkeys(subtrees(piece.expr))
        if part.op in ("log", "besselk", "expint") or (part.op == "pow" and part.value.q != 1)
    ]
    real = all(prover.sign(base) == 1 for base in bases)
    proved = prover.sign(piece.expr) == 1
    if not (real and proved):
        for x in [piece.middle, *prover.suspects, *piece.sample_points()]:
            if piece.holds(x):
                _refuse_at(piece.expr, x)
    return proved


def _refuse_at(density: Expr, x: fmpq) -> None:
    place = x if x.height_bits() <= 14 else arb(x).str(8, radius=False)
    try:
        value = value_at(density, arb(x))
    except UndefinedError as error:
        raise InputError(f"it is not real at x = {place}: {error}") from None
    if value < 0:
        raise InputError(f"it is negative at x = {place}, where it is {value.str(3, radius=False)}")


class _Prover:
    """Weak signs of formulas on one piece. Points where a proof failed are kept as suspects."""

    def __init__(self, piece: Piece) -> None:
        self.piece = piece
        self.suspects: list[fmpq] = []
        self._known: dict[Expr, int] = {}
        self._bisections = 4 * MOST_BISECTIONS

    def sign(self, expr: Expr) -> int:
        """1 if the formula is proved ≥ 0 wherever it has a value, -1 if ≤ 0, else 0."""
        if expr not in self._known:
            if (polynomial := as_polynomial(expr)) is None:
                self._known[expr] = self._by_form(expr) or self._by_bisection(expr)
            elif (sign := polynomial_sign(polynomial, self.piece)) is not None:
                self._known[expr] = sign or 1
            else:
                roots = [exact_middle(root) for root, _ in real_roots(polynomial)]
                self.suspects += [part.middle for part in self.piece.cut(roots)]
                self._known[expr] = 0
        return self._known[expr]

    def _by_form(self, expr: Expr) -> int:
        args = expr.args
        match expr.op:
            case "exp" | "erfc" | "pi" | "besselk" | "expint":
                return 1
            case "hyp0f1" | "hyp1f1" | "rgamma" | "airyai" | "airybi":
                return int(self.sign(args[0]) == 1)
            case "pow":
                return self.sign(args[0]) if expr.value.q == 1 and expr.value.p % 2 else 1
            case "mul":
                return prod(map(self.sign, args))
            case "log":
                return self.sign(args[0] - 1)
            case "atan" | "asinh" | "erf" | "si":
                return self.sign(args[0])
            case "add":
                return self._common(args) or self._less_bounded_terms(expr)
            case "if":  # each branch may be the switch itself, as in abs and max
                signs = [
                    1 if branch in (ZERO, side) else self.sign(branch)
                    for branch, side in ((args[1], args[0]), (args[2], -args[0]))
                ]
                return int(signs == [1, 1])
        return 0

    def _common(self, terms: tuple[Expr, ...]) -> int:
        first = self.sign(terms[0])
        return first if first and all(self.sign(term) == first for term in terms) else 0

    def _less_bounded_terms(self, expr: Expr) -> int:
        """Put -|c| for c·sin, c·cos and c·erf, so that 1 + cos(x) may touch 0."""
        lower = expr
        for term in expr.args:
            *coefficient, wave = term.factors
            if wave.op in ("sin", "cos", "erf") and all(c.is_number for c in coefficient):
                lower = lower - term - abs((term / wave).value)
        return int(lower != expr and self.sign(lower) == 1)

    def _by_bisection(self, expr: Expr) -> int:
        (left, a), (right, b) = (self._near_end(expr, chart) for chart in self.piece.charts())
        try:
            slope = derivative(expr)
        except (NoFormError, InputError):
            slope = None
        pending, proved = [(a, b)], left == right != 0
        sign = left or right or 1
        for c, d in pending:  # breadth first, so that one hard point does not hide the rest
            self._bisections -= 1
            if len(pending) > MOST_BISECTIONS or self._bisections < 0:
                return 0
            middle, box = (c + d) / 2, between(c, d)
            if enclose(expr, box) * sign > 0:
                continue
            value = enclose(expr, arb(middle)) * sign
            if not value > 0:
                self.suspects += [middle, a, b]
                return 0
            if slope is None or not value > abs(enclose(slope, box)) * ((d - c) / 2):
                pending += [(c, middle), (middle, d)]
        return sign if proved else 0

    def _near_end(self, expr: Expr, chart: Chart) -> tuple[int, fmpq]:
        """The sign from an end to some point, and that point."""
        try:
            local = substitute(expr, chart.x)
        except InputError:
            return 0, chart.cut
        for h in REACHES:
            try:
                if sign := envelope(local, h).sign:
                    self.suspects.append(chart.narrowed(h).cut)
                    return sign, chart.narrowed(h).cut
            except (NoFormError, InputError):
                continue
        return 0, chart.narrowed(REACHES[5]).cut
