"""Turning what was computed into the claims of a certificate."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from fractions import Fraction

from flint import arb, fmpq, fmpq_poly

from certquad.certificate import Level, MissedMoment, Refutation, Row, ScaledEnclosure, WeightClaim
from certquad.construct import classical, outward
from certquad.construct.extension import Extension, Failure
from certquad.construct.formula import BITS_PER_DIGIT, EnclosedFormula
from certquad.construct.polynomials import fractions_of, height, shifted
from certquad.construct.stage import Stage, with_margin
from certquad.moments.families import Family
from certquad.moments.three_term import exactly, in_balls
from certquad.moments.weight import WeightFunction
from certquad.numerics.balls import TooWideError, precision, to_ball
from certquad.numerics.enclosure import Enclosure
from certquad.numerics.rationals import to_fraction

EXACT_RESULTANT_BITS = 2**15
"""A resultant or discriminant that Hadamard's bound puts above this size is enclosed instead."""
_LONGEST_LISTED_MOMENT = 2000  # bits; only for moments that the verifier recomputes
_ALWAYS_EXACT_MOMENTS = 256
_MOMENTS_BESIDE_A_RECURRENCE = 100  # they are for the reader, and cost O(n²) to check
_LARGEST_PLAIN_EXPONENT = 5000
SIDE_DIGITS = 20  # for values that matter mostly for not being 0


def claim_level(extension: Extension, formula: EnclosedFormula, digits: int) -> Level:
    """The claims on a valid step, with each ball widened to decimals of so many digits."""
    stage = extension.stage
    far = int(abs(stage.weight.centre)).bit_length() - min(formula.node_places)  # bits of centre
    with precision(max(formula.bits, far + 32)):
        centre = to_ball(stage.weight.centre)
        rows = tuple(
            Row(
                node.level,
                outward.at_place(node.ball + centre, outward.place_below(place))
                if node.exact is None
                else Enclosure.exactly(node.exact),
                outward.at_place(w, outward.last_place(w, digits)),
            )
            for node, w, place in zip(
                formula.nodes, formula.weights, formula.node_places, strict=True
            )
        )
    degree, missed = _degree(stage)
    side_digits = min(SIDE_DIGITS, digits - len(str(stage.points)))
    resultant, discriminant = _resultant_and_discriminant(stage, formula, side_digits)
    return Level(
        add=stage.add,
        arithmetic="exact" if stage.is_exact else "ball",
        G=_coefficients(stage, digits),
        sturm=extension.counts.in_support,
        resultant=resultant,
        discriminant=discriminant,
        degree=degree,
        first_missed=missed,
        negative_weights=sum(w < 0 for w in formula.weights),
        zero_weights=sum(w.is_zero() for w in formula.weights),
        digits=min(row.weight.digits or digits for row in rows),
        rows=rows,
        precision_hint=with_margin(max(stage.bits, formula.bits + stage.points)),
        dense_hint=stage.dense,
        evaluation_hint=with_margin(formula.bits + stage.points),
    )


def claim_refutation(failure: Failure, digits: int) -> Refutation:
    """The claim that a step fails, with G if there is one."""
    stage = failure.stage
    has_G = stage.exact_G is not None or failure.sturm is not None
    return Refutation(
        add=stage.add,
        arithmetic="exact" if failure.exact else "ball",
        reason=failure.reason,
        precision_hint=with_margin(max(stage.bits, 10 * stage.add)),
        dense_hint=stage.dense,
        G=_coefficients(stage, digits) if has_G else None,
        sturm=failure.sturm,
    )


def claim_weight(weight: WeightFunction, count: int, bits: int, digits: int) -> WeightClaim:
    """The weight function with `count` moments; those that are not exact, good to `bits`."""
    if isinstance(weight, Family):
        if weight.is_exact:
            with precision(256):
                moments = [_listed(m) for m in _family_moments(weight, count)]
        else:
            moments = _enclosed_moments(weight, count, bits)
        return WeightClaim(
            weight.support, weight.centre, tuple(moments), weight.name, weight.parameters
        )
    recurrence: list[Enclosure] = []
    if weight.has_recurrence:
        recurrence = weight.recurrence(count, bits)
        moments = _first_moments(recurrence[:_MOMENTS_BESIDE_A_RECURRENCE], weight.centre)
    elif weight.is_exact:
        moments = [Enclosure.exactly(to_fraction(m)) for m in weight.exact_moments(count)]
    else:
        moments = _enclosed_moments(weight, count, bits)
    mass = enclose_mass(weight, 2 * digits + 40)
    claim = WeightClaim(
        weight.support, weight.centre, tuple(moments), label=weight.label, mass=mass
    )
    return replace(claim, recurrence=tuple(recurrence))


def _enclosed_moments(weight: WeightFunction, count: int, bits: int) -> list[Enclosure]:
    balls = weight.ball_moments(count, bits)
    with precision(bits):
        return [Enclosure.exactly(1), *(outward.covering(+m) for m in balls[1:])]


def _family_moments(weight: Family, count: int) -> Sequence[fmpq | arb]:
    """Long moments are listed as enclosures, so Pearson's equation need not give them exactly."""
    if weight.pearson is None or count <= _ALWAYS_EXACT_MOMENTS:
        return weight.exact_moments(count)
    first = weight.exact_moments(_ALWAYS_EXACT_MOMENTS)
    return classical.moments(weight.pearson, first, count, _LONGEST_LISTED_MOMENT)


def _first_moments(recurrence: list[Enclosure], centre: Fraction) -> list[Enclosure]:
    with precision(256 + 4 * len(recurrence)):
        is_exact = all(x.is_exact for x in recurrence)
        moments = (exactly if is_exact else in_balls)(recurrence, centre).moments()
        return [Enclosure.exactly(1), *map(_listed, moments[1:])]


def _listed(moment: fmpq | arb) -> Enclosure:
    """A moment that the verifier computes again: exact if it is short."""
    if isinstance(moment, fmpq) and moment.height_bits() <= _LONGEST_LISTED_MOMENT:
        return Enclosure.exactly(to_fraction(moment))
    return outward.roomy(arb(moment), SIDE_DIGITS)


def enclose_mass(weight: WeightFunction, digits: int) -> Enclosure:
    """The mass to so many digits, or to as many as are known."""
    if weight.exact_mass is not None:
        return Enclosure.exactly(weight.exact_mass)
    bits = math.ceil(digits * BITS_PER_DIGIT) + 16
    mass = weight.mass(bits)
    with precision(bits):
        return outward.covering(+mass)


def exact_coefficients(G: fmpq_poly, centre: Fraction) -> tuple[Enclosure, ...]:
    """G in the user's variable, from G in s = t - centre."""
    return tuple(map(Enclosure.exactly, fractions_of(shifted(G, -centre))))


def _coefficients(stage: Stage, digits: int) -> tuple[Enclosure, ...]:
    """G in the user's variable."""
    back = -stage.weight.centre
    if stage.exact_G is not None:
        return exact_coefficients(stage.exact_G, stage.weight.centre)
    with precision(stage.bits):
        G = shifted(stage.balls(0).G, back)
    return (*(outward.roomy(c, digits) for c in G.coeffs()[:-1]), Enclosure.exactly(1))


def _degree(stage: Stage) -> tuple[int, MissedMoment | None]:
    """The degree is one less than the first n + k with ∫ F s^k ρ != 0, which is then the error.

    With a positive weight function k <= n, unless the nodes are all that it has.
    """
    n, known = stage.points, stage.weight.moment_count
    most = n + 1 if known is None else min(n + 1, known - n)
    for count in sorted({min(stage.add + 2, most), most}):
        for bits in (stage.bits, 2 * stage.bits):
            I = stage.ball_integrals(count, bits)
            k = next((k for k in range(count) if not I[k].is_zero()), None)
            if k is None:
                break
            if I[k].rel_accuracy_bits() > 24:
                return n + k - 1, MissedMoment(n + k, outward.roomy(I[k], SIDE_DIGITS))
        if k is not None:
            return n + k - 1, None
    return n + most - 1, None


def _resultant_and_discriminant(
    stage: Stage, formula: EnclosedFormula, digits: int
) -> tuple[Enclosure | ScaledEnclosure, Enclosure | ScaledEnclosure]:
    """Exactly while they are short; otherwise as products of the differences of the nodes."""
    old = [node.ball for node in formula.nodes if node.level < stage.level]
    new = [node.ball for node in formula.nodes if node.level == stage.level]
    one = Enclosure.exactly(1)  # the empty product
    resultant: Enclosure | ScaledEnclosure | None = None if old and new else one
    discriminant: Enclosure | ScaledEnclosure | None = None if len(new) > 1 else one
    if stage.exact_G is not None and stage.parent is not None:
        F, G = stage.parent.exact_F, stage.exact_G
        if len(new) * height(F) + len(old) * height(G) <= EXACT_RESULTANT_BITS:
            resultant = Enclosure.exactly(to_fraction(F.resultant(G)))
        if new and 2 * len(new) * height(G) <= EXACT_RESULTANT_BITS:
            discriminant = Enclosure.exactly(to_fraction(G.discriminant()))
    with precision(128):
        if resultant is None:
            resultant = nonzero(_differences((x, new) for x in old), digits)
        if discriminant is None:
            root = _differences((x, new[:i]) for i, x in enumerate(new))
            discriminant = nonzero(root * root, digits)
    return resultant, discriminant


def _differences(groups: Iterable[tuple[arb, list[arb]]]) -> arb:
    """The product of x - y over each x and its ys."""
    return arb(math.prod(math.prod(map(x.__sub__, ys)) for x, ys in groups))


def nonzero(
    x: arb, digits: int, write: Callable[[arb, int], Enclosure] = outward.at_place
) -> Enclosure | ScaledEnclosure:
    """A resultant or discriminant to so many digits. `write` encloses a ball to a power of ten."""
    power = outward.last_place(x, 1)
    if scaled := abs(power) > _LARGEST_PLAIN_EXPONENT:
        x /= arb(10) ** power
    enclosure = write(x, outward.last_place(x, digits))
    if 0 in enclosure:
        raise TooWideError("the resultant or the discriminant may be 0")
    return ScaledEnclosure(enclosure, power) if scaled else enclosure
