"""Long numbers that are in no table. The right values come from mpmath."""

import random
from functools import cache

import mpmath as mp
import pytest

import certquad
from certquad.auditor.auditing import audit_file, make_options
from certquad.auditor.catalogue import Catalogue
from certquad.auditor.checks.constants import _References, with_constants
from certquad.auditor.identify import constants
from certquad.auditor.identify.index import index
from certquad.sheets.source import text_source

CATALOGUE = Catalogue()


@cache
def rule(points, kind="legendre"):
    with mp.workdps(45):
        return [list(column) for column in mp.gauss_quadrature(points, kind)]


def spelled(x, digits=16):
    with mp.workdps(45):
        return mp.nstr(abs(x), digits, strip_zeros=False, min_fixed=-9)


@pytest.fixture
def audited(tmp_path):
    def audit(text, name="prose.txt"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return audit_file(tmp_path / name, make_options(), CATALOGUE)

    return audit


def prose(numbers):
    """A sentence for each number, which no reader takes for a table."""
    return "".join(f"Then {'we ' * (i % 3)}take {x} as it is.\n" for i, x in enumerate(numbers))


def faults(audit):
    return [(f.line, f.kind) for verdict in audit.constants for f in verdict.findings]


@pytest.mark.parametrize(
    ("typed", "kind"),
    [
        ("0.8611363115940526", None),
        ("0.861136311594052575", None),
        ("0.8611363115940527", None),  # the next float64
        ("0.8611363172531128", None),  # the float32
        ("0.86113631159400000", None),  # padded
        ("0.8611368115940526", "wrong digit"),
        ("0.8711363115940526", "wrong digit"),
        ("0.8611363151940526", "swapped digits"),
        ("0.861136115940526", "dropped digit"),
        ("0.86113633115940526", "extra digit"),
        ("0.861136311594052575223941488892809505", "wrong digit"),
        ("8.611368115940526D-01", "wrong digit"),
        (".86113 68115 94053", "wrong digit"),
        (r"0.861\,136\,811\,594\,053", "wrong digit"),
        ("0,8611368115940526", "wrong digit"),
        ("0.8611363115873311", "noise"),
        ("0.3611363115940526", None),  # x - 1/2
        ("0.08611363115940526", None),  # x/10
        ("0.88611363115940526", None),  # 0.8 + x/10
    ],
)
def test_a_node_of_four_points_in_company(audited, typed, kind):
    x, w = rule(4)
    audit = audited(prose([spelled(x[1]), typed, spelled(w[0])]))
    assert faults(audit) == ([(2, kind)] if kind else [])
    assert audit.exit_status == (1 if kind else 2)
    if kind:
        with mp.workdps(45):
            assert abs(mp.mpf(audit.findings[0].correct) - abs(x[0])) < 1e-26
        assert audit.verdict == ("imprecise" if kind == "noise" else "wrong")
        assert "a guess" in audit.constants[0].notes[0]


def test_a_lone_number_is_reported_and_not_repaired(audited, tmp_path):
    audit = audited(prose(["0.577350296189626"]))
    assert faults(audit) == [(1, "swapped digits")]
    assert audit.fix(tmp_path / "copy.txt").changed == 0


def test_a_number_in_company_is_repaired(audited, tmp_path):
    text = prose(["0.555555556", "0.774599669", "0.888888889"])
    assert audited(text).fix(tmp_path / "copy.txt").changed == 1
    assert (tmp_path / "copy.txt").read_text() == text.replace("599669", "596669")


@pytest.mark.parametrize(
    "numbers",
    [
        ["0.774599669"],  # too short to stand out alone
        ["0.7071067811865476", "0.7071077811865476"],  # a finite difference at 1/√2
        ["1.4142135623730951", "3.4142135623730951", "0.5857864376269049"],
        ["0.5555555555555556", "0.8888888888888888", "0.5555565555555556"],
        ["0.7745966692414834", "0.8788888888888889"],  # 791/900
        ["0.7886751345948129", "0.2886751345948129", "0.2211324865405187"],
    ],
)
def test_numbers_with_a_reason_of_their_own_are_not_accused(audited, numbers):
    assert faults(audited(prose(numbers))) == []


def test_a_product_of_weights(audited):
    x, w = rule(5)
    with mp.workdps(45):
        right = spelled(w[0] * w[0] * w[2])
    typed = right[:9] + str(9 - int(right[9])) + right[10:]
    assert faults(audited(prose([spelled(x[0]), right, typed]))) == [(3, "wrong digit")]


@pytest.mark.parametrize(("points", "kind"), [(24, "legendre"), (9, "hermite"), (8, "laguerre")])
def test_a_wrong_digit_is_found_at_any_place(audited, points, kind):
    numbers = [spelled(x, 20) for x in rule(points, kind)[0] if x > 1e-30]
    right = numbers[2]
    first = next(i for i, c in enumerate(right) if c in "123456789")
    for place in range(first + 1, len(right) - 5):
        if right[place] != ".":
            numbers[2] = right[:place] + str((int(right[place]) + 3) % 10) + right[place + 1 :]
            assert faults(audited(prose(numbers))) == [(3, "wrong digit")], numbers[2]


def test_noise_in_many_numbers_is_no_blunder(audited):
    generator = random.Random(1)
    noisy = [spelled(x + generator.gauss(0, 1e-11)) for x in rule(24)[0] for _ in range(25)]
    audit = audited(prose(noisy))
    assert audit.verdict == "imprecise"


@pytest.mark.long
@pytest.mark.parametrize("digits", [8, 9, 10, 12, 16])
def test_random_numbers_are_not_accused(digits):
    """Not even in the company of a rule, in a hundred files of a hundred numbers each."""
    generator = random.Random(digits)
    company = [spelled(x) for x in rule(6)[0]]
    for _ in range(100):
        numbers = [f"{generator.random():.{digits}f}" for _ in range(100)]
        source = text_source(prose(company + numbers))
        assert with_constants(certquad.Audit((), sources=(source,)), CATALOGUE).constants == ()


@pytest.mark.long
def test_the_floats_of_the_index_hold_the_digits_that_are_trusted():
    references = _References(Catalogue(verify=False))
    for candidate in index().formulas:
        if candidate.points in (5, 8, 16, 19, 20, 31, 61, 64, 127, 128):
            for constant in constants.constants_of(candidate):
                lower, _ = references.enclose(constant, 17)
                # A node near 0 on [0, 1] keeps the absolute error that it had near -1.
                floor = 2e-14 * (constant.column == "node")
                assert abs(constant.approx - lower) < max(1e-11 * abs(lower), floor), constant


@pytest.mark.parametrize(
    ("name", "comment"), [("a.c", "//"), ("a.py", "#"), ("a.f", "C"), ("a.f90", "!"), ("a.m", "%")]
)
def test_comments_are_not_judged(audited, name, comment):
    call = "      y = f(0.577350296189626)\n"
    assert faults(audited(f"{comment}{call}{call}", name)) == [(2, "swapped digits")]
