"""Distributions on the whole numbers, from their factorial moments."""

from collections.abc import Callable
from fractions import Fraction

from flint import fmpq, fmpq_poly

from certquad.errors import InputError
from certquad.moments.scaled import ScaledWeight
from certquad.moments.weight import Support
from certquad.numerics.rationals import fraction_text, to_fmpq

# For each law, f_(k+1) / f_k, where f_k is the mean of N (N - 1) ... (N - k + 1).
_RATIOS: dict[str, Callable[..., Fraction]] = {
    "poisson": lambda k, mu: mu,
    "binom": lambda k, n, p: (n - k) * p,
    "nbinom": lambda k, n, p: (n + k) * (1 - p) / p,
    "betabinom": lambda k, n, a, b: (n - k) * (a + k) / (a + b + k),
    "hypergeom": lambda k, m, n, draws: (n - k) * (draws - k) / max(m - k, 1),
}
# The least and the greatest N. None for no bound.
_RANGES: dict[str, Callable[..., tuple[Fraction | int, Fraction | int | None]]] = {
    "poisson": lambda mu: (0, None if mu else 0),
    "binom": lambda n, p: (n if p == 1 else 0, n if p else 0),
    "nbinom": lambda n, p: (0, None if p < 1 else 0),
    "betabinom": lambda n, a, b: (0, n),
    "hypergeom": lambda m, n, draws: (max(0, n + draws - m), min(n, draws)),
}
LAWS = tuple(_RATIOS)


class Counting(ScaledWeight):
    """The law of loc + scale·N. The names and parameters, which must be valid, are scipy's."""

    is_exact = True

    def __init__(self, name: str, shapes: list[Fraction], loc: Fraction, scale: Fraction) -> None:
        self.name, self.shapes, self.loc, self.scale = name, shapes, loc, scale
        self.label = f"{name}({','.join(map(fraction_text, shapes))})"
        self.label += f" times {scale}" * (scale != 1) + f" plus {loc}" * (loc != 0)
        least, most = _RANGES[name](*shapes)
        if least == most:
            raise InputError(f"{self.label} takes one value only")
        self.atoms = None if most is None else most - least + 1
        ends = [None if n is None else loc + scale * n for n in (least, most)]
        self.support = Support(*ends[:: 1 if scale > 0 else -1])
        self.centre = loc + scale * _RATIOS[name](0, *shapes)  # the mean

    def check_request(self, points: int, moments: int) -> None:
        if self.atoms is not None and points > self.atoms:
            raise InputError(
                f"the tower has {points} nodes, and {self.label} takes only {self.atoms} values"
            )

    def unscaled_rationals(self, count: int) -> list[fmpq]:
        """With f the factorial moments of P(N) ρ, those of N P(N) ρ are f_(j+1) + j f_j."""
        f = [fmpq(1)]
        for k in range(count - 1):
            f.append(f[k] * to_fmpq(Fraction(_RATIOS[self.name](k, *self.shapes))))
        row, offset, moments = fmpq_poly(f), to_fmpq(self.loc - self.centre), []
        for k in range(count):
            moments.append(row[0])
            times_n = row.right_shift(1) + row.derivative().left_shift(1)
            row = (times_n * to_fmpq(self.scale) + row * offset).truncate(count - k - 1)
        return moments
