"""The verifier as a function of the package: paths or objects in, certquad's errors out."""

import json
from contextlib import suppress
from dataclasses import replace
from typing import Any, Protocol, runtime_checkable

from certquad import files, limits, progress, verifier
from certquad.certificate import Certificate
from certquad.certificate.agreement import UNTOLD, certified_values, findings_on, golden_values
from certquad.certificate.encoding import read_weight
from certquad.certificate.integers import integer_type
from certquad.certificate.labels import check_label
from certquad.certificate.stated_weight import weight_of
from certquad.errors import InputError, RejectedError, UndecidedError
from certquad.moments.masses import ASCII, mass_text
from certquad.moments.weight import WeightFunction
from certquad.verifier import Verdict
from certquad.verifier import verdict as verifier_errors
from certquad.verifier.golden import Finding, Values, conclude


@runtime_checkable
class _Certified(Protocol):
    """A Rule or a Formula."""

    @property
    def certificate(self) -> Certificate: ...


def verify(
    certificate: files.PathLike | Certificate | _Certified,
    *,
    golden: files.PathLike | None = None,
    normalize: bool = False,
    gmp: bool = False,
) -> Verdict:
    """Check every claim of a certificate and its label, and hold it against a golden file if given.

    certificate: a Rule, a Formula, a Certificate or its file.
    normalize: do not hold its mass against that of the golden file.
    gmp: lend the verifier GMP's integers, which are faster for large rules. The verdict says so.

    The verdict is true only if all hold. A file that is no certificate raises InputError.
    """
    if normalize and golden is None:
        raise InputError("--normalize is for the comparison with --golden")
    weight, name = None, "certificate"
    if isinstance(certificate, _Certified):
        rule: Any = getattr(certificate, "rule", certificate)
        certificate, weight = certificate.certificate, getattr(rule, "weight", None)
    if isinstance(certificate, Certificate):
        content = certificate.content
    else:
        content, name = files.read_bytes(certificate), str(certificate)
    values = None
    if golden is not None:
        values = golden_values(files.read_bytes(golden), f"{golden}: golden file")
    verdict = _run_verifier(content, name, gmp)
    if not verdict:
        return verdict
    stated = json.loads(content)["weight"]
    if "hypothesis" in stated:
        if not isinstance(certificate, Certificate):
            certificate = Certificate.from_json(content, name)
        claim, verdict = certificate.weight, _with_label(verdict, certificate, weight)
    else:
        claim = read_weight(stated)
        with suppress(InputError):  # the verifier takes longer parameters than the generator does
            verdict = replace(verdict, mass=mass_text(weight_of(claim), ASCII))
    if not verdict or values is None:
        return verdict
    findings = findings_on(certified_values(content, weight_of(claim)), values, normalize)
    return _with_golden(verdict, findings, values)


def _run_verifier(content: bytes, name: str, gmp: bool = False) -> Verdict:
    integers = integer_type(gmp)
    try:
        return verifier.verify(content, None, limits.limit_factor(), progress.report, integers)
    except verifier.MalformedError as error:
        raise InputError(f"{name}: {error}") from None


def _with_golden(verdict: Verdict, findings: list[Finding], golden: Values) -> Verdict:
    try:
        check = conclude(findings, golden)
    except verifier_errors.RejectedError as error:
        return replace(verdict, status="rejected", reason=str(error))
    except verifier_errors.UndecidedError as error:
        reason = f"golden file: the mass is {UNTOLD}" if findings[0].golden == UNTOLD else error
        return replace(verdict, status="undecided", reason=str(reason))
    return replace(verdict, claim=(*verdict.claim, check.finding), checks=(*verdict.checks, check))


def _with_label(
    verdict: Verdict, certificate: Certificate, weight: WeightFunction | None
) -> Verdict:
    """The verdict with the truth of the label, which only the generator knows."""
    check = check_label(certificate, weight)
    if check.status == "false":
        reason = f"the label is false: {check.reason}"
        return replace(verdict, status="rejected", reason=reason, label="label proved false")
    if check.status == "undecided":
        reason = f"the label may be false: {check.reason}"
        return replace(verdict, status="undecided", reason=reason, label="label undecided")
    return replace(verdict, label=str(check))


def require_verified(certificate: Certificate, name: str = "the certificate") -> Verdict:
    """The verifier's verdict, if it is "verified"; otherwise RejectedError or UndecidedError.

    This is for a certificate that was just generated. Any other needs `require_true`.
    """
    verdict = _run_verifier(certificate.content, name)
    if verdict.status == "rejected":
        raise RejectedError(f"the verifier rejects {name}: {verdict.reason}")
    if not verdict:
        raise UndecidedError(f"the verifier cannot decide {name}: {verdict.reason}")
    return verdict


def require_true(
    certificate: Certificate, name: str = "the certificate", weight: WeightFunction | None = None
) -> None:
    """As `require_verified`, and a label that is proved false raises RejectedError too.

    weight: as for `labels.check_label`.
    """
    require_verified(certificate, name)
    if certificate.weight.family is None:
        check = check_label(certificate, weight)
        if check.status == "false":
            raise RejectedError(f"the label of {name} is false: {check.reason}")
        if check.status == "undecided":
            raise UndecidedError(f"the label of {name} may be false: {check.reason}")
