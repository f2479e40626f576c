"""The verifier as a function of the package: paths or objects in, certquad's errors out."""

from typing import Protocol, runtime_checkable

from certquad import files, limits, progress, verifier
from certquad.certificate import Certificate
from certquad.errors import InputError, RejectedError, UndecidedError
from certquad.verifier import Verdict


@runtime_checkable
class _Certified(Protocol):
    """A Rule or a Formula."""

    @property
    def certificate(self) -> Certificate: ...


def verify(
    certificate: files.PathLike | Certificate | _Certified, *, golden: files.PathLike | None = None
) -> Verdict:
    """Check every claim of a certificate, and hold it against a golden file if one is given.

    certificate: a Rule, a Formula, a Certificate or its file.

    The verdict is true only if all hold. A file that is no certificate raises InputError.
    """
    if isinstance(certificate, _Certified):
        certificate = certificate.certificate
    if isinstance(certificate, Certificate):
        name, content = "certificate", certificate.content
    else:
        content, name = files.read_bytes(certificate), str(certificate)
    golden_content = None if golden is None else files.read_bytes(golden)
    try:
        return verifier.verify(content, golden_content, limits.limit_factor(), progress.report)
    except verifier.MalformedError as error:
        culprit = golden if str(error).startswith("golden file") else name
        raise InputError(f"{culprit}: {error}") from None


def require_verified(certificate: Certificate, name: str = "the certificate") -> Verdict:
    """The verdict, if it is "verified"; otherwise RejectedError or UndecidedError."""
    verdict = verify(certificate)
    if verdict.status == "rejected":
        raise RejectedError(f"the verifier rejects {name}: {verdict.reason}")
    if not verdict:
        raise UndecidedError(f"the verifier cannot decide {name}: {verdict.reason}")
    return verdict
