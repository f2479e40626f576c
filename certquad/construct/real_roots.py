"""The real roots of a square-free rational polynomial, enclosed to any accuracy."""

from contextlib import suppress
from typing import Any

from flint import acb, arb, fmpq_poly

from certquad.construct.approx_roots import approx_roots
from certquad.construct.polynomials import height, to_balls
from certquad.construct.roots import enclose_roots
from certquad.construct.sturm import count_roots
from certquad.construct.weights import node_gaps
from certquad.moments.weight import Support
from certquad.numerics.balls import TooWideError, precision

_FIRST_ACCURACY = 64  # bits, which tell all but clustered roots apart
_CHAIN_LOSS = 5  # bits for each degree that the Sturm chain of a Chebyshev polynomial loses


class RealRoots:
    """The real roots of P, ascending.

    If all its roots are real, they are found as those of a G are. Arb's search for all complex
    roots takes the other cases; it always succeeds, and is far slower at a high degree.
    """

    def __init__(self, P: fmpq_poly) -> None:
        self._P, self._accuracy = P, 0
        self._balls = _approx_if_all_real(P)
        self.spacing: list[arb] = []
        """For each real root, a lower bound on the distance to any other root, real or not."""
        self.balls(_FIRST_ACCURACY)

    def __len__(self) -> int:
        return len(self._balls)

    def balls(self, accuracy: int) -> list[arb]:
        """Disjoint balls, one around each real root, with about `accuracy` good bits."""
        if accuracy > self._accuracy:
            try:
                self._by_newton(accuracy)
            except TooWideError:
                self._among_complex_roots(accuracy)
            self._accuracy = accuracy
        return self._balls

    def _by_newton(self, accuracy: int) -> None:
        degree = self._P.degree()
        if len(self._balls) < degree:
            raise TooWideError("the roots are not known to be real")
        bits = accuracy + degree // 2 + height(self._P) + 64  # cancellation near a root
        with precision(bits):
            self._balls = enclose_roots(to_balls(self._P), self._balls, accuracy, bits)
            self.spacing = node_gaps(self._balls)

    def _among_complex_roots(self, accuracy: int) -> None:
        with precision(accuracy + 16):
            pairs: Any = self._P.complex_roots()  # with multiplicities, unlike the stub's type
            roots: list[acb] = [root for root, _ in pairs]
            real = sorted((z for z in roots if z.imag.is_zero()), key=lambda z: z.real.mid())
            self._balls = [z.real for z in real]
            self.spacing = [
                min((abs(x - z).lower() for z in roots if z is not x), default=arb(1)) for x in real
            ]


def _approx_if_all_real(P: fmpq_poly) -> list[arb]:
    """Approximations to all the roots if a Sturm chain shows that they are real; else none."""
    first = _CHAIN_LOSS * P.degree() + 256
    for bits in (first, 2 * first + 2 * height(P)):
        with suppress(TooWideError), precision(bits):
            counts = count_roots(to_balls(P), Support(None, None))
            if counts.on_line.roots < P.degree():
                break
            if all(c.rel_accuracy_bits() > _FIRST_ACCURACY for c, _ in counts.leading_terms[-2:]):
                return approx_roots(counts.leading_terms, 128)
    return []
