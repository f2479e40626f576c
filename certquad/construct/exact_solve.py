"""The Hankel system for G in exact arithmetic, by the continued fraction of Σ I_k z^(-k-1).

The system of size p is regular exactly when p is the degree of a denominator q of the continued
fraction, and then G is that denominator. proofs/soundness.md has the argument.
"""

from collections.abc import Iterator

from flint import fmpq_poly, fmpz, fmpz_poly

from certquad import progress
from certquad.certificate import Reason

_CHEAP_GCD_BITS = 50_000
_CHEAP_CONTENT_BITS = 2_000
"""Below these lengths, taking a gcd or a content outright was measured to be the faster way."""


class TooLargeError(Exception):
    """The exact coefficients have outgrown what the caller can afford."""


class Denominator:
    """A denominator q with integer coefficients, and its integrals ∫ F q s^k ρ on demand."""

    def __init__(self, q: fmpz_poly, I: list[fmpz]) -> None:
        self.q, self.degree, self._I = q, q.degree(), I
        self._terms = [(i, c) for i, c in enumerate(q.coeffs()) if c]
        self._known: dict[int, fmpz] = {}

    def __getitem__(self, k: int) -> fmpz:
        if k not in self._known:
            I = self._I
            self._known[k] = sum([c * I[i + k] for i, c in self._terms if I[i + k]], fmpz(0))
        return self._known[k]

    def first_nonzero(self) -> int | None:
        """The first k whose integral is not 0, among those that I reaches."""
        return next((k for k in range(self.degree, len(self._I) - self.degree) if self[k]), None)

    def monic(self) -> fmpq_poly:
        """q over its leading coefficient."""
        return fmpq_poly(self.q) / self.q[self.degree]


def denominators(I: fmpq_poly, p: int, most_bits: int) -> Iterator[Denominator]:
    """The denominators of degree up to p, from I_0 ... I_(2p-1), starting with 1."""
    numerator = I.numer()
    values = [numerator[k] for k in range(2 * p)]
    before, current = None, Denominator(fmpz_poly([1]), values)
    while True:
        yield current
        n, z = current.degree, current.first_nonzero()
        if z is None or z >= p:
            return
        span = range(z + 2 - n)
        top = [before[n - 1 + i] if before else fmpz(i == 0) for i in span]
        quotient, scale = _divide_series(top, [current[z + i] for i in span], 2 * most_bits)
        q = fmpz_poly(quotient[::-1]) * current.q - (before.q * scale if before else 0)
        if q.height_bits() > _CHEAP_CONTENT_BITS:  # the divisor of Bareiss's elimination
            q = _divided_by_most_of(q, top[0] * current.q[n])
        q = q / q.content()
        if q.height_bits() > most_bits:
            raise TooLargeError
        before, current = current, Denominator(q, values)


def solve_exactly(
    I: fmpq_poly, p: int, most_bits: int, most_work: int | None = None
) -> fmpq_poly | Reason:
    """The one monic G of degree p, or the way in which the system is singular.

    `most_work` bounds the bits in all the denominators on the way.
    """
    work = 0
    for last in denominators(I, p, most_bits):
        progress.report("exact G", last.degree, p)
        work += last.degree * last.q.height_bits()
        if most_work is not None and work > most_work and last.degree < p:
            raise TooLargeError
    if last.degree == p:
        return last.monic()
    return Reason.REDUNDANT if last.first_nonzero() is None else Reason.NO_SOLUTION


def _divided_by_most_of(q: fmpz_poly, guess: fmpz) -> fmpz_poly:
    """q over the gcd of the guess and its content. A good guess spares one very long gcd."""
    parts: list[fmpz] = []
    for c in q.coeffs():
        part, rest = divmod(c, guess)
        if rest:
            smaller = guess.gcd(rest)
            factor, guess = guess // smaller, smaller
            parts, part = [x * factor for x in parts], part * factor + rest // smaller
        parts.append(part)
    return fmpz_poly(parts)


def _divide_series(top: list[fmpz], bottom: list[fmpz], most_bits: int) -> tuple[list[fmpz], fmpz]:
    """The first terms of top / bottom, as numerators and their common denominator."""
    terms = [(j, b) for j, b in enumerate(bottom) if j and b]
    quotient: list[fmpz] = []
    scale = fmpz(1)
    for k, a in enumerate(top):
        rest = a * scale - sum([b * quotient[k - j] for j, b in terms if j <= k], fmpz(0))
        if rest:
            # Between two very long numbers the gcd costs more than it saves.
            common = rest.gcd(bottom[0]) if bottom[0].bit_length() < _CHEAP_GCD_BITS else fmpz(1)
            rest, factor = rest // common, bottom[0] // common
            quotient, scale = [c * factor for c in quotient], scale * factor
            if scale.bit_length() > 2 * most_bits:
                raise TooLargeError
        quotient.append(rest)
    return quotient, scale
