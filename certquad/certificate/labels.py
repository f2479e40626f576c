"""Holding a hypothesis against the weight function that its label names.

The verifier takes listed moments as given. Here the generator's code computes them again from the
label, so a confirmed label rests on that code and on Arb, not on the verifier.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Literal

from certquad import limits
from certquad.certificate.document import Certificate
from certquad.certificate.model import FixedRoots, WeightClaim
from certquad.certificate.stated_weight import StatedWeight, weight_of
from certquad.errors import CertquadError, InputError, printable, shortened
from certquad.moments.masses import mass_enclosure
from certquad.moments.shifting import shift_balls, shift_exact
from certquad.moments.weight import Support, WeightFunction
from certquad.numerics.balls import TooWideError, bounds, precision
from certquad.numerics.enclosure import Enclosure
from certquad.numerics.rationals import to_fmpq, to_fraction
from certquad.verifier.statement import HYPOTHESIS, RECURRENCE_HYPOTHESIS

_FIRST_ROUND = 4, 64
"""So many moments to so many bits cost little, and expose nearly every false label."""
_CHEAP_BITS = 2**16
"""Up to so many bits in all its moments, a round needs no smaller one before it."""
_MARGINS = 16, 128
"""Bits beyond the listed ones. The first serves unless a value lies near its enclosure's end."""
_MOST_IMPLIED = 100
"""The moments of a recurrence take quadratic work, and only so many are compared."""
_LEAST_BITS = 4
"""A listed value that is narrowed to fewer bits has no sure digit, and fits too many labels."""
_BITS_FOR_A_STEP = 2**8
"""A closed form counts no steps itself. A moment of b bits is charged b^1.5 divided by this."""
LABEL_STEPS = limits.Limit("steps", 50_000_000)
"""A short file can name any integral. Forty points for x/(exp(x)-1) take a fifth of this."""


@dataclass(frozen=True)
class LabelCheck:
    """Whether a hypothesis is the weight function that its label names, with the nodes inside."""

    status: Literal["confirmed", "not checked", "undecided", "false"]
    """It is undecided if a node may lie outside the true support."""
    reason: str = ""
    weight: WeightFunction | None = None
    """The named weight function, if further digits may be taken from it.

    That is so if its values lie inside the listed ones, however wide those are; and if it falls
    short only because a ball cannot be proved equal to an exact moment in a list of enclosures.
    """

    def __str__(self) -> str:
        if self.status == "confirmed":
            return "label confirmed by the generator, not by the verifier"
        return f"label {self.status}: {self.reason}"


_NO_NAME = LabelCheck("not checked", "it names nothing that certquad can compute")


def check_label(certificate: Certificate, weight: WeightFunction | None = None) -> LabelCheck:
    """Hold the support, the mass and the moments of a hypothesis against those of its label.

    The label is confirmed if the support is the named one, each node is proved to lie in the true
    support, and each value in its listed enclosure. It is false if one of these is proved to fail.
    Anything else about the values, such as work past LABEL_STEPS, leaves it not checked.

    weight: the weight function from which this process has made the claim, if it has. Nothing is
        computed again if that is one of certquad's own, whose label defines it.
    """
    claim = certificate.weight
    if weight is not None and weight.label == claim.label and _is_defined_by_label(weight):
        return _stray_node(certificate, weight) or LabelCheck("confirmed", weight=weight)
    named, check = _recomputed(claim, limits.limit_factor())
    if named is None or check.status == "false":
        return check
    return _stray_node(certificate, named) or check


def _stray_node(certificate: Certificate, weight: WeightFunction) -> LabelCheck | None:
    """The verifier knows only the rounded support, which is wider than the true one."""
    inner, outer = weight.inner_support, weight.outer_support
    if inner is None or outer is None:
        return None
    if certificate.levels:
        nodes = [row.node for row in certificate.levels[-1].rows]
    else:
        roots = certificate.fixed_roots or FixedRoots(())
        nodes = [x for i, x in enumerate(roots.real_roots) if i not in roots.left_out]
        nodes += map(Enclosure.exactly, certificate.fixed_nodes)
    doubtful = [x for x in nodes if x.lower not in inner or x.upper not in inner]
    where = f"the true support of {_name(weight)}"
    if any(outer.nearest(x.lower) not in x for x in doubtful):
        return LabelCheck("false", f"a node lies outside {where}")
    return LabelCheck("undecided", f"a node may lie outside {where}") if doubtful else None


def _is_defined_by_label(weight: WeightFunction) -> bool:
    """A caller's own class, like a stored hypothesis, can bear any label."""
    if isinstance(weight, StatedWeight):
        return False
    from certquad.moments.density.weight import Density
    from certquad.moments.resolve import weight_from_label

    kind = type(weight)
    return kind is Density or kind is type(weight_from_label(weight.label, weight.support))


def caveat(certificate: Certificate, weight: WeightFunction) -> tuple[str, ...]:
    """The sentences that say what a rule rests on besides the verifier; none for a named family.

    They are ASCII, and hold no text of the label. The arguments are `rule.certificate` and
    `rule.weight`.
    """
    claim = certificate.weight
    if claim.family is not None:
        return ()
    check = check_label(certificate, weight)
    label = check if check.status == "confirmed" else f"label {check.status}"
    return RECURRENCE_HYPOTHESIS if claim.recurrence else HYPOTHESIS, f"Weight function {label}."


@lru_cache(8)  # loading, refining and wording a rule all ask
def _recomputed(claim: WeightClaim, limit_factor: int) -> tuple[WeightFunction | None, LabelCheck]:
    """The weight function that the label names, if one was built, and how the claim fits it."""
    from certquad.moments.density.steps import step_limit
    from certquad.moments.resolve import weight_from_label

    weight = None
    try:
        with step_limit(LABEL_STEPS.value):
            weight = weight_from_label(" ".join((claim.label or "").split()), claim.support)
            return weight, _NO_NAME if weight is None else _held_against(weight, claim)
    except (CertquadError, TooWideError):
        reason = "its moments could not be enclosed within the limits; --raise-limits lifts them"
        return weight, LabelCheck("not checked", reason)


def _name(weight: WeightFunction) -> str:
    return printable(shortened(weight.label, 60))


def _is_support_of(weight: WeightFunction, stated: Support) -> bool:
    """An irrational end must be rounded outwards, and by no more than certquad rounds it."""
    wide, narrow = weight.support, weight.outer_support or weight.support
    ends = (stated.a, wide.a, narrow.a), (stated.b, narrow.b, wide.b)
    return all(
        end == low if end is None or low is None or high is None else low <= end <= high
        for end, low, high in ends
    )


def _held_against(weight: WeightFunction, claim: WeightClaim) -> LabelCheck:
    from certquad.moments.density.steps import spend

    name = _name(weight)
    if not _is_support_of(weight, claim.support):
        own = shortened(str(weight.support), 100)
        return LabelCheck("false", f"the support of {name} is {own}, not the one listed")
    moments = _implied_moments(claim) if claim.recurrence else claim.moments
    existing = min(len(moments), weight.moment_count or len(moments))
    listed = [claim.mass or Enclosure.exactly(1), *moments[1:existing]]
    accuracies = _accuracies(listed)
    mass_bits = min(accuracies.get(0, 0), 8 * limits.DIGITS.value) + _MARGINS[-1]
    moment_bits = max((bits for k, bits in accuracies.items() if k), default=0)
    is_inside = False
    for count, bits in _rounds(existing, moment_bits):
        spend(count * bits * math.isqrt(bits) // _BITS_FOR_A_STEP)
        mass = mass_enclosure(weight, mass_bits if bits > moment_bits else bits)
        pairs = [
            *zip(
                [mass, *_moments(weight, claim.centre, count, bits)[1:]],
                listed[:count],
                strict=True,
            )
        ]
        for k, (true, stated) in enumerate(pairs):
            if not true.overlaps(stated):
                what = f"moment {k}" if k else "the mass"
                return LabelCheck("false", f"{what} of {name} is not the one listed")
        if is_inside := count == existing and all(true in stated for true, stated in pairs):
            break
    try:
        weight.check_request(0, claim.orders)
    except InputError:
        return LabelCheck("false", f"{name} has no moment {weight.moment_count}, and one is stated")
    if claim.recurrence and not (claim.is_exact and existing == claim.orders):
        return LabelCheck("not checked", "its first moments do not settle the whole recurrence")
    if min(accuracies.values(), default=_LEAST_BITS) < _LEAST_BITS:
        reason = "a listed enclosure is too wide to confirm anything"
        return LabelCheck("not checked", reason, weight if is_inside else None)
    if not is_inside:
        is_usable = not claim.is_exact and all(x in y or y.is_exact for x, y in pairs)
        reason = "its moments are close to those listed, but not proved equal"
        return LabelCheck("not checked", reason, weight if is_usable else None)
    return LabelCheck("confirmed", weight=weight)


def _implied_moments(claim: WeightClaim) -> Sequence[Enclosure]:
    """The first moments of a recurrence. Those that the file lists may be needlessly wide."""
    count = min(claim.orders, _MOST_IMPLIED)
    return _moments(weight_of(claim), claim.centre, count, 4 * count + _FIRST_ROUND[1])


def _rounds(count: int, bits: int) -> list[tuple[int, int]]:
    """How many moments to compute to how many bits, in turn.

    Each round is a small multiple of the one before, so that a false label is exposed early.
    """
    bits = min(max(bits, _FIRST_ROUND[1]), 8 * limits.DIGITS.value)
    rounds = [(count, bits + margin) for margin in _MARGINS]
    while count * bits > _CHEAP_BITS:
        count, bits = (count + 1) // 2, max(bits // 2, _FIRST_ROUND[1])
        rounds.insert(0, (count, bits))
    return [(min(count, _FIRST_ROUND[0]), _FIRST_ROUND[1]), *rounds]


def _accuracies(listed: list[Enclosure]) -> dict[int, int]:
    """About how many bits each inexact value has, by its place among the mass and the moments."""
    accuracies = {}
    sizes = [_log2(max(abs(x.lower), abs(x.upper))) for x in listed]
    spread = sizes[2] // 2 if len(sizes) > 2 else 0
    for k, x in enumerate(listed):
        if not x.is_exact:  # an odd moment may be near 0, so the even one before it gives a scale
            before = sizes[k - 1] if k > 1 else 0
            accuracies[k] = (max(sizes[k], before + spread) if k % 2 else sizes[k]) - _log2(x.width)
    return accuracies


def _log2(x: Fraction) -> int:
    return x.numerator.bit_length() - x.denominator.bit_length()


def _moments(weight: WeightFunction, centre: Fraction, count: int, bits: int) -> list[Enclosure]:
    """The first moments about this centre, which need not be the weight function's own."""
    offset = to_fmpq(weight.centre - centre)
    if weight.is_exact:
        exact = shift_exact(weight.exact_moments(count), offset)
        return [Enclosure.exactly(to_fraction(m)) for m in exact]
    bits += 4 * count if offset else 0  # the binomial sums cancel
    balls = weight.ball_moments(count, bits)
    with precision(bits + 64):
        return [Enclosure(*bounds(m)) for m in shift_balls(balls, offset)]
