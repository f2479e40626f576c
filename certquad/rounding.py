"""The roundings that `Formula.rounded` takes, and the decimal text of exact numbers."""

from certquad.numerics.rounding import (
    FLOAT32,
    FLOAT64,
    FLOAT128,
    Rounding,
    decimal_exponent,
    decimal_text,
    round_binary,
    round_decimal,
    terminating_text,
    to_bits,
    to_digits,
)

__all__ = [
    "FLOAT32",
    "FLOAT64",
    "FLOAT128",
    "Rounding",
    "decimal_exponent",
    "decimal_text",
    "round_binary",
    "round_decimal",
    "terminating_text",
    "to_bits",
    "to_digits",
]
