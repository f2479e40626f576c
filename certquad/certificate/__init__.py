"""The certificate object and its JSON."""

from certquad.certificate.document import Certificate
from certquad.certificate.model import (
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
    "Level",
    "MissedMoment",
    "Reason",
    "Refutation",
    "Row",
    "ScaledEnclosure",
    "SturmCount",
    "WeightClaim",
]
