"""Three-term recurrences: π_(k+1) = (t - α_k) π_k - β_k π_(k-1), with β_0 the mass."""

import re
from dataclasses import replace
from fractions import Fraction
from typing import Any

from flint import arb, fmpq

from certquad.errors import InputError, quoted, warn
from certquad.moments.columns import (
    counts,
    holds_words,
    in_order,
    load_short_sheet,
    named,
    stated_support,
    transposed,
)
from certquad.moments.given import GivenWeight, Value, describe, read_column, typed_mass
from certquad.moments.three_term import moments_of
from certquad.moments.weight import Support
from certquad.numerics.balls import bounds, precision
from certquad.numerics.enclosure import Enclosure
from certquad.numerics.rationals import to_fmpq
from certquad.sheets.sheet import Sheet

_ALPHA, _BETA = r"(a|alphas?)[knij]?", r"(b|betas?)[knij]?"
_OF_THE_JACOBI_MATRIX = r".*(sqrt|√|(off|sub|super|sup)[-_ ]?diag).*"
_THIRD = r"(c|gammas?)[knij]?"
_MOST_EXAMINED = 100


class Recurrence(GivenWeight):
    """n pairs of coefficients give the moments up to order 2n - 1, and one more β gives 2n."""

    label = "given recurrence"
    has_recurrence = True

    def __init__(
        self, alphas: list[Value], betas: list[Value], support: Support, origin: str
    ) -> None:
        self.alphas, self.betas, self.support, self.origin = alphas, betas, support, origin
        self.moment_count = len(alphas) + len(betas)
        values = [*alphas, *betas]
        self.take_values(values, betas[0])
        for k, beta in enumerate(betas):
            if beta.enclosure.upper < 0:
                raise InputError(
                    f"{beta.place}: beta_{k} is {quoted(beta.text)}, and no positive measure has "
                    f"a negative one; this shows at the moment of order {2 * k}"
                )
        mean = alphas[0].enclosure  # a short number near it keeps the moments small
        short = mean.is_exact and mean.lower.denominator < 10**40
        self.centre = mean.lower if short else mean.midpoint.limit_denominator(1000)
        self.notes = (describe(values, "recurrence coefficients, beta_0 being the mass"),)
        self.screen(values)

    def recurrence(self, count: int, bits: int) -> list[Enclosure]:
        self.check_request(0, count)
        values = [(self.alphas if k % 2 else self.betas)[k // 2] for k in range(1, count)]
        return [Enclosure.exactly(1), *(_enclosure(value, bits) for value in values)]

    def _examine(self, count: int) -> None:
        """Positive β_k make a positive measure. Moments show whether it fits the support, but
        they are costly; past the first, a node outside the support shows that it does not.
        """
        is_positive = all(beta.enclosure.lower > 0 for beta in self.betas[: (count + 1) // 2])
        super()._examine(min(count, _MOST_EXAMINED) if is_positive else count)

    def unscaled_rationals(self, count: int) -> list[fmpq]:
        alphas = [to_fmpq(a.enclosure.lower - self.centre) for a in self.alphas[:count]]
        return moments_of(alphas, [to_fmpq(b.enclosure.lower) for b in self.betas[:count]], count)

    def unscaled_moments(self, count: int) -> list[arb]:
        alphas = [_less(alpha, self.centre) for alpha in self.alphas[:count]]
        return moments_of(alphas, [beta.ball() for beta in self.betas[:count]], count)

    def shortage(self, moments: int) -> str:
        pairs = (moments + 1) // 2
        return (
            f"too few coefficients: this tower needs {moments} moments, that is alpha_k and "
            f"beta_k for k = 0 to {pairs - 1} ({pairs} rows), and there are {len(self.alphas)}"
        )


def _enclosure(value: Value, bits: int) -> Enclosure:
    if value.formula is None or value.is_exact:
        return value.enclosure
    with precision(bits + 32):
        return Enclosure(*bounds(value.ball()))


def _less(value: Value, centre: Fraction) -> arb:
    """Exactly 0 where the value is the centre, so that a symmetry shows."""
    if value.is_exact:
        return arb(to_fmpq(value.enclosure.lower - centre))
    return value.ball() - to_fmpq(centre)


def read_recurrence(given: Any, support: Support | None, exact: bool) -> Recurrence:
    """The coefficients in a file, in a list of pairs, or in a pair of lists."""
    sheet = load_short_sheet(given, "recurrence", f"{_ALPHA}|{_BETA}")
    if sheet.length == 2 and not any(column.heading for column in sheet.columns):
        sheet = _with_two_rows(sheet, is_pair=isinstance(given, tuple))
    alphas, betas = _coefficients(in_order(sheet, 2, f"{_ALPHA}|{_BETA}"), exact)
    stated = support or stated_support(sheet)
    weight = Recurrence(alphas, betas, stated or Support(None, None), sheet.origin)
    weight.notes += sheet.notes
    if stated is None:
        weight.notes += ("No --support is given, so nodes may lie anywhere on the real line.",)
    return weight


def _with_two_rows(sheet: Sheet, is_pair: bool) -> Sheet:
    """Two rows are the alphas and the betas, as chaospy keeps them, unless they are two pairs."""
    first, width = sheet.columns[0], len(sheet.columns)
    if width > 3 or (width == 3 and not counts(first)) or (sheet.is_file and holds_words(first)):
        return transposed(sheet)
    if not is_pair:
        note = "Each of the two rows is read as one alpha and its beta."
        if not sheet.is_file:
            advice = "to read a row of alphas and one of betas, pass the tuple (alphas, betas)"
            warn(f"recurrence: {note[:-1].lower()}; {advice}")
        return replace(sheet, notes=(*sheet.notes, note))
    return sheet


def _may_be_orders(sheet: Sheet) -> bool:
    cells = sheet.columns[0].cells
    return len(cells) > 2 and all(getattr(c, "value", None) == k for k, c in enumerate(cells))


def _refuse_other_conventions(sheet: Sheet) -> None:
    """Headings may show that the numbers are not those of monic polynomials."""
    for column in sheet.columns:
        is_root = re.fullmatch(_OF_THE_JACOBI_MATRIX, column.heading[:200].lower())
        others = (c for c in sheet.columns if c is not column)
        if is_root and not any(re.fullmatch(_BETA, c.name) for c in others):
            raise InputError(
                f"{sheet.origin}: {column} seems to hold the square roots of the betas; give "
                "their squares under the heading beta, with the mass as beta_0"
            )
        is_third = re.fullmatch(_THIRD, column.name) and len(sheet.columns) > 2
        if is_third and not any(c.name.startswith("beta") for c in sheet.columns):
            raise InputError(
                f"{sheet.origin}: {column} suggests a recurrence with three coefficients; "
                "give alpha and beta of p_(k+1) = (x - alpha_k) p_k - beta_k p_(k-1)"
            )


def _coefficients(sheet: Sheet, exact: bool) -> tuple[list[Value], list[Value]]:
    _refuse_other_conventions(sheet)
    first, second = named(sheet, _ALPHA), named(sheet, _BETA)
    if first is None or second is None:
        if len(sheet.columns) != 2:
            raise InputError(
                f"{sheet.origin}: expected the two columns alpha and beta, perhaps after k, "
                f"and found {len(sheet.columns)}"
            )
        if sheet.is_file and not (first or second) and _may_be_orders(sheet):
            raise InputError(
                f"{sheet.columns[0].places[0]}: the first of two columns counts like the order k; "
                "if it is alpha, head the columns alpha and beta"
            )
        swapped = first is sheet.columns[1] or second is sheet.columns[0]
        first, second = sheet.columns[:: -1 if swapped else 1]
    alphas, betas = read_column(first, exact), read_column(second, exact)
    if len(betas) - len(alphas) not in (0, 1):
        raise InputError(
            f"{sheet.origin}: there are {len(alphas)} alphas and {len(betas)} betas; "
            "each alpha_k needs its beta_k, and beta_0 is the mass"
        )
    return alphas, [typed_mass(betas[0], [*alphas, *betas[1:]]), *betas[1:]]
