"""One number of a user's file: its exact value, its printed digits and its place."""

import math
from dataclasses import dataclass, field, fields
from fractions import Fraction
from operator import attrgetter
from typing import Literal, NamedTuple

from certquad.sheets.source import Source

ZERO, ONE = Fraction(0), Fraction(1)

Form = Literal["integer", "decimal", "closed", "binary", "nan", "inf"]
"""How a number was given.

integer   digits with no point and no exponent: `2`
decimal   digits that may have been rounded: `0.7746`, `2.`, `1d0`, and also `0.3478548451/2`
closed    a formula that is meant exactly: `5.0/9.0`, `sqrt(0.6)`, a Fraction
binary    a floating-point number from memory, from a NumPy file or in hexadecimal
nan, inf  not finite
"""


class Stored(NamedTuple):
    """What a program holds for an entry that its source code spells."""

    value: Fraction
    """After the rounding of each literal, operation and assignment to its type."""
    bits: int
    """The precision of the narrowest type that rounded it: 24, 53, 64 or 113."""
    target_bits: int
    """The precision of its array, as declared, or else as its other entries show."""
    suffix: str = ""
    """What gives a literal the type of the array: "L", "d0", "_wp"."""

    @property
    def is_narrowed(self) -> bool:
        """Whether it lost digits that its array could hold, as `0.77f` does in a `double[]`."""
        return self.bits < self.target_bits


@dataclass(slots=True, eq=False)
class Number:
    """One entry. Numbers compare and hash by identity, as two equal entries are two places.

    None is changed once it is in an array. It is not frozen, which would treble the cost of one.
    """

    text: str
    """As printed: `source.text[start:end]`, with its sign and its type suffix."""
    value: Fraction
    """Exact, but for `radius`. It is 0 for a NaN, and 1 or -1 for an infinity: see `finite`."""
    form: Form
    unit: Fraction = ZERO
    """The last printed place (1 for an integer), or the spacing of a binary format at this
    value. It is 0 for a closed form."""
    digits: int = 0
    """Significant digits, trailing zeros included; 0 for a zero and for a closed form.
    For a binary number, as many as spell its format: 9, 17, 21."""
    line: int = 0
    """Counted from 1. Where there is no text, it is the row of the array."""
    start: int = 0
    end: int = 0
    """The characters of `source.text`. In a NumPy file, the bytes of the stored array."""
    source: Source | None = field(default=None, repr=False)
    radius: Fraction = ZERO
    """The printed formula is proved to lie within this of `value`. Not 0 only for an irrational
    one such as sqrt(0.6), which is enclosed to about 150 digits."""
    uncertainty: Fraction | None = None
    """The r of a cell `value ± r`."""
    bits: int = 0
    """The precision of a binary number: 11, 24, 53, 64, 113, or mpmath's."""
    plus_minus: bool = False
    """Printed as ±x or under a ± heading: it stands for x and for -x. `value` is x."""
    stored: Stored | None = None
    """None outside source code, and where no type is known to round it: `mpf("0.77")`."""
    scale: Fraction = ONE
    offset: Fraction = ZERO
    """In `(1 - 0.7745966692)/2`, `text` is the rounded literal alone, and
    value = offset + scale * literal. `unit` is scaled too."""
    refers_to: "Number | None" = field(default=None, repr=False)
    """For `c[2] = -c[0]` or a named constant, the literal that it stands for. This Number is a
    copy of it on its own line, with `scale` and `offset` (here -1 and 0) leading from the
    literal as printed. A fault in both is one fault, and is mended at the literal."""
    masked: str = field(default="", repr=False)
    """`text` with markup and continuation marks blanked out, if it holds any."""

    @property
    def finite(self) -> bool:
        """Whether it is neither a NaN nor an infinity."""
        return self.form not in ("nan", "inf")

    @property
    def exact(self) -> bool:
        """Whether nothing was rounded to print it."""
        return self.form in ("integer", "closed")

    @property
    def origin(self) -> "Number":
        """The place where the digits are printed."""
        return self.refers_to or self

    @property
    def place(self) -> str:
        """The file and line, for a message."""
        return self.source.place(self.line) if self.source else f"entry {self.line}"

    def copy(self) -> "Number":
        """What `dataclasses.replace` gives, in a fifth of its time."""
        return Number(*_FIELDS(self))


_FIELDS = attrgetter(*(each.name for each in fields(Number)))


def is_rounded(number: Number) -> bool:
    """Whether it has been rounded. In a formula, 0.6 and 299376.0 are exact, unlike 0.774597."""
    if number.form != "decimal":
        return number.form == "binary"
    if number.digits <= 4 or number.value.denominator == 1:
        return False
    places = number.value.numerator * number.unit.denominator
    padding: int = 10 ** (number.digits - 4) * number.value.denominator * number.unit.numerator
    return places % padding != 0


def approx(number: Number) -> float:
    """The nearest float, for a guess. It is infinite past the range of floats."""
    try:
        return float(number.value)
    except OverflowError:
        return math.inf
