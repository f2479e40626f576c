"""How many digits hold, and the kind of each fault."""

import mpmath
import numpy as np
import pytest
from support.audited import audit_of, faults, gauss, lobatto

import certquad
from certquad.auditor import catalogue

W = "0.47862867049936646804"  # (322 + 13√70)/900, the second weight of Gauss 5


@pytest.mark.parametrize(
    ("typed", "kind"),
    [
        ("0.47862867149936646804", "wrong digit"),
        ("0.47862867094936646804", "swapped digits"),
        ("0.4786286749936646804", "dropped digit"),
        ("0.478628670499936646804", "extra digit"),
        ("-0.47862867049936646804", "sign"),
        ("4.7862867049936646804", "exponent"),
        ("0.47862867381236646804", "wrong digits"),
        ("nan", "NaN"),
        ("0.", "wrong value"),
        ("0.5", "wrong value"),
    ],
)
def test_blunders(typed, kind):
    x, w = gauss(5)
    w[1] = typed
    table = audit_of(x, w)
    assert (table.verdict, faults(table)) == ("wrong", [(2, "weight", kind)])
    assert table.findings[0].correct.startswith(W[:-1])


@pytest.mark.parametrize(
    ("typed", "verdict"),
    [
        ("0.47862867049936646805", "correct"),  # the true digits go on ...80413
        ("0.47862867049936646803", "imprecise"),
        ("0.47862867049936646806", "imprecise"),
        ("0.4786286705", "correct"),
    ],
)
def test_one_unit_of_an_entrys_own_last_place(typed, verdict):
    x, w = gauss(5)
    w[1] = typed
    assert audit_of(x, w).verdict == verdict


def test_a_truncated_rational_is_just_within_one_unit():
    x, w = lobatto(5)
    w[0] = w[4] = "0.09999999999999999999"
    assert audit_of(x, w).verdict == "correct"


@pytest.mark.parametrize(
    ("dtype", "kind", "digits"),
    [(np.float64, "float64 precision", 16), (np.float32, "float32 precision", 7)],
)
def test_floats_are_correct_until_they_are_printed_too_long(dtype, kind, digits):
    x, w = (np.array([*map(float, column)], dtype) for column in gauss(6))
    assert audit_of(x, w).verdict == "correct"
    table = audit_of(*([f"{float(v):.25f}" for v in column] for column in (x, w)))
    assert (table.verdict, table.digits) == ("imprecise", digits)
    assert {finding.kind for finding in table.findings} == {kind}


def test_required_digits_decide_whether_an_imprecise_table_passes():
    x, w = ([f"{float(v):.8f}00000000" for v in column] for column in gauss(6))
    assert certquad.audit((x, w), digits=7)
    assert certquad.audit((x, w), digits=12).exit_status == certquad.audit((x, w)).exit_status == 1


def test_the_mass_is_off_by_root_pi():
    with mpmath.workdps(60):
        table = audit_of(*gauss(6, "hermite", factor=1 / mpmath.sqrt(mpmath.pi)), "hermite")
    assert (table.verdict, {finding.kind for finding in table.findings}) == ("wrong", {"mass"})
    assert "1/√π" in table.notes[0]


@pytest.mark.parametrize("row", [0, 2, 3])
def test_missing_and_repeated_rows(row):
    x, w = gauss(7)
    missing = audit_of(x[:row] + x[row + 1 :], w[:row] + w[row + 1 :])
    assert [(f.kind, float(f.correct)) for f in missing.findings] == [
        ("missing row", float(x[row])),
        ("missing row", float(w[row])),
    ]
    repeated = audit_of(x[: row + 1] + x[row:], w[: row + 1] + w[row:])
    assert [finding.kind for finding in repeated.findings] == ["repeated row"]
    assert missing.verdict == repeated.verdict == "wrong"


def test_the_published_fault_of_dqk15w():
    # github.com/scipy/scipy/issues/14807
    x, w = (column[3:] for column in gauss(7, digits=16))
    w[1] = "0.3818300505051889"
    (finding,) = audit_of(x, w).findings
    assert (finding.kind, finding.digits) == ("wrong digit", 13)
    assert finding.correct.startswith("0.38183005050511894495036")


def test_a_fortran_literal_that_the_compiler_rounds(tmp_path):
    path = tmp_path / "rule.f90"
    path.write_text(
        "real(8), parameter :: x(2) = [-0.577350269189626, 0.577350269189626d0]\n"
        "real(8), parameter :: w(2) = [1.0, 1.0]\n"
    )
    (table,) = certquad.audit(path).tables
    assert (table.verdict, faults(table)) == (
        "imprecise",
        [(1, "node", "single-precision literal")],
    )


def test_two_digits_are_too_few():
    assert audit_of(["-0.77", "0", "0.77"], ["0.56", "0.89", "0.56"]).verdict == "undecided"


def test_no_verdict_rests_on_a_certificate_that_the_verifier_rejects(monkeypatch):
    def reject(_):
        raise certquad.RejectedError("forged")

    monkeypatch.setattr(catalogue, "require_verified", reject)
    with pytest.raises(certquad.RejectedError):
        certquad.audit(gauss(4))
