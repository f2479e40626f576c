"""Three-term recurrences: π_(k+1) = (t - α_k) π_k - β_k π_(k-1), with β_0 the mass."""

from fractions import Fraction
from typing import Any

from flint import arb, fmpq

from certquad.errors import InputError, quoted
from certquad.moments.columns import Sheet, load_sheet
from certquad.moments.given import GivenWeight, Value, describe, read_column
from certquad.moments.three_term import moments_of
from certquad.moments.weight import Support
from certquad.numerics.balls import bounds, precision
from certquad.numerics.enclosure import Enclosure
from certquad.numerics.rationals import to_fmpq

_ALPHA, _BETA = r"(a|alphas?)[knij]?", r"(b|betas?)[knij]?"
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
    sheet = load_sheet(given, "recurrence")
    if sheet.length == 2 and len(sheet.columns) > 3 and not sheet.named(_ALPHA):
        sheet = sheet.transposed()
    alphas, betas = _coefficients(sheet.in_order(2), exact)
    stated = support or sheet.support
    weight = Recurrence(alphas, betas, stated or Support(None, None), sheet.origin)
    if stated is None:
        weight.notes += ("No --support is given, so nodes may lie anywhere on the real line.",)
    return weight


def _coefficients(sheet: Sheet, exact: bool) -> tuple[list[Value], list[Value]]:
    first, second = sheet.named(_ALPHA), sheet.named(_BETA)
    if first is None or second is None:
        if len(sheet.columns) != 2:
            raise InputError(
                f"{sheet.origin}: expected the two columns alpha and beta, perhaps after k, "
                f"and found {len(sheet.columns)}"
            )
        swapped = first is sheet.columns[1] or second is sheet.columns[0]
        first, second = sheet.columns[:: -1 if swapped else 1]
    alphas, betas = read_column(first, exact), read_column(second, exact)
    if len(betas) - len(alphas) not in (0, 1):
        raise InputError(
            f"{sheet.origin}: there are {len(alphas)} alphas and {len(betas)} betas; "
            "each alpha_k needs its beta_k, and beta_0 is the mass"
        )
    return alphas, betas
