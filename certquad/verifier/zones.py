"""Disjoint zones around the guesses for all nodes. If each holds a node, each holds just one."""

from itertools import pairwise

from .polynomials import Poly


class Zones:
    """Each reaches 1/8 of the way from its guess to the nearest other. There are two or more.

    The guesses are whole numbers of some unit. Unless they ascend, some distance in `to_prove` is
    0 or less, and the caller must refuse that zone. If the formula is known to be symmetric about
    0, the lower guesses are replaced by mirror images, and need no proof of their own.
    """

    def __init__(self, guesses: list[int], is_symmetric: bool) -> None:
        n = len(guesses)
        self._mirrored = n // 2 if is_symmetric else 0
        if self._mirrored:
            upper = guesses[n - self._mirrored :]
            guesses = [-y for y in reversed(upper)] + [0] * (n % 2) + upper
        gaps = [right - left for left, right in pairwise(guesses)]
        distances = [min(pair) for pair in pairwise([gaps[0], *gaps, gaps[-1]])]
        self.to_prove = [(i, guesses[i], distances[i]) for i in range(self._mirrored, n)]
        """The index, the guess, and its distance from the nearest other."""

    def mirror(self, values: Poly, parity: int = 1) -> Poly:
        """The values at all nodes of an even (1) or odd (-1) function, from those of `to_prove`."""
        images = values[len(values) - self._mirrored :][::-1]
        return (images if parity > 0 else [-x for x in images]) + values
