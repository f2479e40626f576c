"""Whether a fault lies in a literal, or in the code around it.

An entry such as (1 - 0.7745966692)/3 could be given its right value by spoiling the literal. That
would hide the fault, so such a correction is refused.
"""

import re
from collections.abc import Collection
from fractions import Fraction

from certquad.auditor.repair.notation import Correction, is_same
from certquad.auditor.source.document import Array
from certquad.sheets.number import ONE, ZERO, Number

SLIP = Fraction(1, 100)
"""A change of up to this fraction leaves a number recognisable as the one that was meant."""
_HALF = Fraction(1, 2)
_USUAL_FORMULAS = [(ONE, ZERO), (_HALF, ZERO), (2 * ONE, ZERO), (_HALF, _HALF), (-_HALF, _HALF)]
"""Scale and offset: none, and those that move a weight or a node between [-1, 1] and [0, 1]."""

Formula = tuple[Fraction, Fraction]


def formula_of(number: Number) -> Formula | None:
    """The scale and offset that lead from its literal to it, up to sign; None for ± the literal."""
    formula = abs(number.scale), abs(number.offset)
    return None if formula == (ONE, ZERO) else formula


def is_updated(number: Number, array: Array) -> bool:
    """Whether its text uses its own array, as `w[1] += 0.01` and `w[1] = -w[1]` do."""
    name = re.escape(array.name.partition("[")[0])
    return bool(number.refers_to and re.search(rf"(?<!\w){name}\b", number.text))


def blames_formula(correction: Correction, confirmed: Collection[Formula | None]) -> bool:
    """Whether the formula around the literal may be what is wrong.

    It may if it joins several long literals, as a lost comma does, or if a usual formula would give
    the right value. Otherwise the literal is at fault if it is nearly right, or if its formula is
    `confirmed` by the sound entries of its array.
    """
    number = correction.number
    is_joined = number.form == "decimal" and len(re.findall(r"\.[0-9]{5}", number.text)) > 1
    old, new = Correction(number, number.value).literal, correction.literal
    if is_same(old, new):  # only its type is wrong
        return False
    if formula_of(number) is None:
        return is_joined
    unit = number.unit / abs(number.scale)
    for scale, offset in _USUAL_FORMULAS:
        image, value = abs(offset + scale * old), abs(correction.value)
        if abs(image - value) <= abs(scale) * unit or is_same(image, value):
            return True
    return abs(new - old) > abs(old) * SLIP and formula_of(number) not in confirmed
