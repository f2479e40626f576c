"""The certificate object and its JSON."""

from certquad.certificate.document import Certificate
from certquad.certificate.model import (
    FixedRoots,
    Level,
    MissedMoment,
    Reason,
    Refutation,
    Row,
    ScaledEnclosure,
    SturmCount,
    WeightClaim,
)

__all__ = [
    "Certificate",
    "FixedRoots",
    "Level",
    "MissedMoment",
    "Reason",
    "Refutation",
    "Row",
    "ScaledEnclosure",
    "SturmCount",
    "WeightClaim",
]
