"""Weight functions of any mass, whose moments are computed on demand and scaled to mass 1."""

from contextlib import suppress
from fractions import Fraction

from flint import arb, fmpq, fmpz

from certquad import limits
from certquad.errors import UndecidedError, printable, shortened
from certquad.moments.weight import WeightFunction
from certquad.numerics.balls import magnitude, precision, to_ball

SPARE_BITS = 32
"""Accuracy beyond what is asked for, so that rounding seldom depends on what was cached."""
_ATTEMPTS = 7
_MANY = 500


class ScaledWeight(WeightFunction):
    """Scales moments to mass 1, raises the precision until they are tight, and remembers them.

    A subclass overrides `unscaled_rationals` if it is exact, and `unscaled_moments` if it or its
    mass is not.
    """

    is_exact = False
    is_symmetric = False
    """Whether the odd moments are proved to be 0."""

    _rationals: tuple[fmpq, ...] = ()
    _cache: tuple[int, arb, list[arb]] | None = None
    _lost = 0

    def unscaled_rationals(self, count: int) -> list[fmpq]:
        """One multiple of each ∫ (t - centre)^k ρ(t) dt, for k < count."""
        raise NotImplementedError

    def unscaled_moments(self, count: int) -> list[arb]:
        """Enclosures of ∫ (t - centre)^k ρ(t) dt at the working precision, for k < count."""
        raise NotImplementedError

    def exact_moments(self, count: int) -> list[fmpq]:
        self.check_request(0, count)
        if count > len(self._rationals):
            self.refuse_long_moments(count)
            moments = self.unscaled_rationals(self._ahead(count))
            self._rationals = tuple(moment / moments[0] for moment in moments)
        return list(self._rationals[:count])

    def ball_moments(self, count: int, bits: int) -> list[arb]:
        if self.is_exact:
            return super().ball_moments(count, bits)
        self.check_request(0, count)
        if not self.is_refinable:
            with precision(bits + SPARE_BITS):
                return self._scaled(count)[1]
        moments = self._enclose(count, bits)[1]
        with precision(64):
            sizes = _sizes(moments)
        with precision(bits + 2 * SPARE_BITS):
            return [_tidied(moments[k], sizes[k], bits) for k in range(count)]

    def mass(self, bits: int) -> arb:
        if self.exact_mass is not None:
            return super().mass(bits)
        if not self.is_refinable:
            with precision(bits + SPARE_BITS):
                return self._scaled(1)[0]
        mass = self._enclose(1, bits)[0]
        with precision(bits + 2 * SPARE_BITS):
            return _tidied(mass, mass, bits)

    def move_centre_to_the_mass(self) -> None:
        """Take moments about a short number near the mean, about which a tower loses fewest bits.

        Any centre is correct. On an unbounded support, one that is near enough is kept.
        """
        if self.is_symmetric or (self.moment_count or 3) < 3:
            return
        for bits in (128, 1024):
            with precision(bits):
                _, mean, square = self._scaled(3)[1]
                spread = (square - mean * mean).sqrt()
                if not (spread.is_finite() and spread.rel_accuracy_bits() > 16):
                    continue
                bounded = self.support.a is not None and self.support.b is not None
                if abs(magnitude(spread)) < 256 and (bounded or abs(mean) > 4 * spread):
                    grid = Fraction(2) ** (magnitude(spread * 0.7390851332) - 2)
                    steps = (mean / to_ball(grid) + 0.5591).mid().floor()  # off simple fractions
                    self.centre += int(steps.fmpz()) * grid
                return

    def _ahead(self, count: int) -> int:
        """The degree is found by asking for a few more moments, one after another."""
        ahead = count + 4 + count // 8 if count > 1 else count
        return min(ahead, self.moment_count or ahead)

    def _scaled(self, count: int) -> tuple[arb, list[arb]]:
        """The mass and the moments, at the working precision."""
        mass, *others = self.unscaled_moments(count)
        moments = [arb(1), *(moment / mass for moment in others)]
        if self.is_symmetric:
            moments[1::2] = [arb(0)] * (count // 2)
        for k, x in enumerate([arb(1) if self.exact_mass else mass, *moments[1:]]):
            self._check_size(k, x)
        return mass, moments

    def _check_size(self, k: int, x: arb) -> None:
        if k % 2 == 0 and x.is_finite():  # an odd one may be next to 0
            place = f"moment {k} of {self._short_label}"
            limits.EXPONENT.check(abs(magnitude(x)) * 3 // 10, place)

    def _refuse_extreme_moments(self, count: int) -> None:
        """Find a moment that is past the limit at a precision where that costs little."""
        with precision(128), suppress(UndecidedError):
            mass, *others = self.unscaled_moments(count)
            for k, moment in enumerate(others, 1):
                if (scaled := moment / mass).rel_accuracy_bits() > 0:
                    self._check_size(k, scaled)

    def _enclose(self, count: int, bits: int) -> tuple[arb, list[arb]]:
        """The mass and at least `count` moments, good to `bits` bits and some to spare."""
        cached_bits, mass, moments = self._cache or (0, arb(0), [])
        if cached_bits >= bits and len(moments) >= count:
            return mass, moments
        if count > 1:  # a tower raises both in small steps, so never fall behind in either
            bits = bits + bits // 8 if bits > cached_bits else cached_bits
            count = max(self._ahead(count), len(moments))
        if count > max(_MANY, len(moments)):
            self._refuse_extreme_moments(count)
        extra = 3 * SPARE_BITS + self._lost
        for _ in range(_ATTEMPTS):
            with precision(bits + extra):
                mass, moments = self._scaled(count)
                accuracy = min(map(_accuracy, [mass, *moments], [mass, *_sizes(moments)]))
            if accuracy >= bits + SPARE_BITS:
                if count > 1 or self._cache is None:
                    self._cache, self._lost = (bits, mass, moments), extra - 3 * SPARE_BITS
                return mass, moments
            extra += bits + 2 * SPARE_BITS - accuracy if accuracy > 0 else bits + extra
        raise UndecidedError(
            f"{self._short_label}: its moments could not be enclosed to {bits} bits"
        )

    @property
    def _short_label(self) -> str:
        return printable(shortened(self.label, 100))

    def __getstate__(self) -> dict[str, object]:
        return {**self.__dict__, "_cache": None}  # balls cannot be pickled


def _sizes(moments: list[arb]) -> list[arb]:
    """The scale of each moment. An odd one may be near 0, so it is judged by the even ones."""
    spread = abs(moments[2]).sqrt() if len(moments) > 2 else arb(1)
    return [abs(m).max(moments[k - 1] * spread) if k % 2 else m for k, m in enumerate(moments)]


def _accuracy(x: arb, size: arb) -> int:
    if not (x.is_finite() and size.is_finite() and size > 0):
        return 0
    return 2**40 if x.is_exact() else magnitude(size) - magnitude(x.rad())


def _tidied(x: arb, size: arb, bits: int) -> arb:
    """A ball around x on a grid, so that it does not show at what precision x was computed."""
    if x.is_zero() or x == 1:
        return x
    # The odd factor keeps a size such as 1 or 1/2 away from the step between two grids.
    unit = arb((1, magnitude(size * 0.7390851332) - bits - 2))
    mantissa, exponent = (x / unit + 0.4142135623).mid().floor().man_exp()
    middle = arb((fmpz(mantissa), exponent)) * unit
    tidy = middle + arb(0, unit)
    return tidy if tidy.contains(x) else x
