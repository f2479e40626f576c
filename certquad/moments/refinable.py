"""Weight functions whose moments can be enclosed as tightly as the tower needs."""

from flint import arb, fmpz

from certquad.balls import precision
from certquad.errors import UndecidedError
from certquad.moments.weight import WeightFunction

SPARE_BITS = 32
"""Accuracy beyond what is asked for, so that rounding seldom depends on what was cached."""
_ATTEMPTS = 7


class RefinableWeight(WeightFunction):
    """Scales moments to mass 1, raises the precision until they are tight, and remembers them."""

    is_exact = False
    is_symmetric = False
    """Whether the odd moments are proved to be 0."""

    _cache: tuple[int, arb, list[arb]] | None = None
    _lost = 0

    def unscaled_moments(self, count: int) -> list[arb]:
        """Enclosures of ∫ (t - centre)^k ρ(t) dt at the working precision, whatever the mass."""
        raise NotImplementedError

    def ball_moments(self, count: int, bits: int) -> list[arb]:
        if self.is_exact:
            return super().ball_moments(count, bits)
        moments = self._enclose(count, bits)[1]
        with precision(64):
            sizes = _sizes(moments)
        with precision(bits + 2 * SPARE_BITS):
            return [_tidied(moments[k], sizes[k], bits) for k in range(count)]

    def mass(self, bits: int) -> arb:
        if self.exact_mass is not None:
            return super().mass(bits)
        mass = self._enclose(1, bits)[0]
        with precision(bits + 2 * SPARE_BITS):
            return _tidied(mass, mass, bits)

    def _enclose(self, count: int, bits: int) -> tuple[arb, list[arb]]:
        """The mass and at least `count` moments, good to `bits` bits and some to spare."""
        if self._cache and self._cache[0] >= bits and len(self._cache[2]) >= count:
            return self._cache[1:]
        if count > 1:  # the degree is found by asking for a few more, one after another
            count += 4 + count // 8
        count = min(count, self.moment_count or count)
        extra = 3 * SPARE_BITS + self._lost
        for _ in range(_ATTEMPTS):
            with precision(bits + extra):
                mass, *others = self.unscaled_moments(count)
                moments = [arb(1), *(moment / mass for moment in others)]
                if self.is_symmetric:
                    moments[1::2] = [arb(0)] * (count // 2)
                accuracy = min(map(_accuracy, [mass, *moments], [mass, *_sizes(moments)]))
            if accuracy >= bits + SPARE_BITS:
                self._cache, self._lost = (bits, mass, moments), extra - 3 * SPARE_BITS
                return mass, moments
            extra += bits + 2 * SPARE_BITS - accuracy if accuracy > 0 else bits + extra
        raise UndecidedError(f"{self.label}: its moments could not be enclosed to {bits} bits")

    def __getstate__(self) -> dict[str, object]:
        return {**self.__dict__, "_cache": None}  # balls cannot be pickled


def _sizes(moments: list[arb]) -> list[arb]:
    """The scale of each moment. An odd one may be near 0, so it is judged by the even ones."""
    spread = abs(moments[2]).sqrt() if len(moments) > 2 else arb(1)
    return [abs(m).max(moments[k - 1] * spread) if k % 2 else m for k, m in enumerate(moments)]


def _magnitude(x: arb) -> int:
    """About log2 |x|."""
    mantissa, exponent = x.mid().man_exp()
    return int(exponent) + mantissa.bit_length()


def _accuracy(x: arb, size: arb) -> int:
    if not (x.is_finite() and size > 0):
        return 0
    return 2**40 if x.is_exact() else _magnitude(size) - _magnitude(x.rad())


def _tidied(x: arb, size: arb, bits: int) -> arb:
    """A ball around x on a grid, so that it does not show at what precision x was computed."""
    if x.is_zero() or x == 1:
        return x
    # The odd factor keeps a size such as 1 or 1/2 away from the step between two grids.
    unit = arb((1, _magnitude(size * 0.7390851332) - bits - 2))
    mantissa, exponent = (x / unit + 0.4142135623).mid().floor().man_exp()
    middle = arb((fmpz(mantissa), exponent)) * unit
    tidy = middle + arb(0, unit)
    return tidy if tidy.contains(x) else x
