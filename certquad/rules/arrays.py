"""Exact numbers as NumPy arrays of any floating type, with one rounding only."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from certquad.errors import InputError, quoted
from certquad.numerics.rounding import Rounding, round_binary
from certquad.sheets.numpy_files import nearest_float


class FloatType:
    """A NumPy floating type: how it rounds, and what it can hold."""

    def __init__(self, dtype: DTypeLike) -> None:
        try:
            self._dtype: Any = np.dtype(dtype)
        except (TypeError, ValueError):
            self._dtype = np.dtype(object)
        if self._dtype.kind != "f":
            raise InputError(
                f"dtype must be float16, float32, float64 or longdouble, not {quoted(dtype)}; "
                "to_mpmath and to_strings give more digits"
            )
        info = np.finfo(self._dtype)
        self._overflow = Fraction(2) ** int(info.maxexp)
        self.least_normal = Fraction(2) ** int(info.minexp)
        self.rounding: Rounding = partial(
            round_binary,
            bits=int(info.nmant) + 1,
            least_exponent=int(info.minexp) - int(info.nmant),
        )

    def array(self, values: Sequence[Fraction]) -> NDArray[Any]:
        """Numbers that `rounding` has given, unchanged."""
        if any(abs(x) >= self._overflow for x in values):
            raise InputError(f"a node or weight is too large for {self}; use to_mpmath")
        if self._dtype.itemsize <= 8:
            return np.array([*map(float, values)], self._dtype)
        return np.array([nearest_float(x, self._dtype) for x in values], self._dtype)

    def __str__(self) -> str:
        return "longdouble" if self._dtype.itemsize > 8 else self._dtype.name
