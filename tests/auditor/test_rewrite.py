from fractions import Fraction

import numpy as np
import pytest

from certquad.auditor.repair.notation import Correction, respell
from certquad.auditor.repair.rewrite import rewrite
from certquad.auditor.source.documents import read_document
from certquad.auditor.source.formats import read_source
from certquad.sheets.cells import parse_number
from certquad.sheets.source import text_source

ROOT = Fraction("0.77459666924148337703585307995647992")


@pytest.mark.parametrize(
    ("printed", "value", "digits", "expected"),
    [
        (".77458 66692", ROOT, None, ".77459 66692"),
        (".77459 6692 41483", ROOT, 15, ".77459 66692 41483"),
        ("- 0.7746", ROOT, None, "0.7746"),
        ("+0.7746", -ROOT, None, "-0.7746"),
        ("7.746E-02", ROOT, None, "7.746E-01"),
        ("0.7746e+01", ROOT, None, "0.7746e+00"),
        ("1.234e-05", ROOT, None, "7.746e-01"),
        ("(-2)7.7460", ROOT, None, "(-1)7.7460"),
        ("7.746×10⁻²", ROOT, None, "7.746×10⁻¹"),
        ("0.", ROOT, None, "0.77459666924148338"),
        ("-1.0", Fraction(1), None, "1.0"),
        ("nan", ROOT / 10**9, None, "7.7459666924148338e-10"),
        ("5/9", ROOT, None, "0.77459666924148338"),
        ("-sqrt(3/5)", ROOT, None, "sqrt(3/5)"),
        ("1-3/4", Fraction(-1, 4), None, "-(1-3/4)"),
        ("0x1.0p-1", ROOT, None, float(ROOT).hex()),
    ],
)
def test_the_notation_stays(printed, value, digits, expected):
    assert respell(Correction(parse_number(printed), value, digits)) == expected


def mended(extension, text, values):
    """The text with the entries of its first array at these indices changed."""
    numbers = read_source(text_source(text, f"rule.{extension}")).arrays[0].numbers
    result = rewrite([Correction(numbers[i], value) for i, value in values.items()])
    assert not result.left
    return result.files[numbers[0].source].decode()


def test_a_shared_fault_is_mended_once_at_its_digits():
    text = "x[0] = -0.77458667; x[1] = -x[0];"
    assert mended("c", text, {0: -ROOT, 1: ROOT}) == text.replace("458", "459")
    text = "const double a = 0.77458667, x[] = {-a, a};"
    assert mended("c", text, {0: -ROOT, 1: ROOT}) == text.replace("458", "459")


def test_a_wrong_reference_leaves_the_right_entry_alone():
    fixed = mended("c", "x[0] = -0.77459667; x[1] = x[0];", {1: ROOT})
    assert fixed == "x[0] = -0.77459667; x[1] = 0.77459666924148338;"


def test_the_literal_inside_a_formula_is_mended():
    fixed = mended("py", "x = [(1 - 0.77458667) / 2, 0.5]", {0: (1 - ROOT) / 2})
    assert fixed == "x = [(1 - 0.77459667) / 2, 0.5]"


def test_fortran_literals_become_double():
    fixed = mended(
        "f90", "x = [.7745966692, 7.745966692E-1, sqrt(0.6)]", dict.fromkeys(range(3), ROOT)
    )
    assert fixed == "x = [.7745966692d0, 7.745966692D-1, sqrt(0.6d0)]"


def test_fixed_form_stays_within_column_72():
    text = "      data x /.7745966692,".ljust(60) + ".7745966692/\n"
    fixed = mended("f", text, {0: ROOT, 1: ROOT})
    assert max(map(len, fixed.splitlines())) <= 72
    numbers = read_source(text_source(fixed, "rule.f")).arrays[0].numbers
    assert [(n.value, n.stored.bits) for n in numbers] == [(Fraction("0.7745966692"), 53)] * 2


def test_an_entry_that_is_never_set_is_refused():
    document = read_source(text_source("x = zeros(3); x(1) = 0.5; x(3) = 0.7;", "rule.m"))
    result = rewrite([Correction(document.arrays[0].numbers[1], ROOT)])
    assert not result.files
    assert "never set" in result.left[0][1]


@pytest.mark.parametrize("dtype", ["<f4", ">f8"])
def test_a_numpy_entry_gets_the_nearest_float(dtype, tmp_path):
    path = tmp_path / "rule.npz"
    np.savez_compressed(path, w=np.ones(2, dtype), x=np.array([0.25, 0.5], dtype))
    number = read_document(path).arrays[1].numbers[1]
    path.write_bytes(rewrite([Correction(number, ROOT)]).files[number.source])
    with np.load(path) as arrays:
        assert arrays["x"].tobytes() == np.array([0.25, float(ROOT)], dtype).tobytes()
        assert arrays["w"].tolist() == [1, 1]


def attempt(extension, text, values):
    numbers = read_source(text_source(text, f"rule.{extension}")).arrays[0].numbers
    return rewrite([Correction(numbers[i], value) for i, value in values.items()])


@pytest.mark.parametrize(
    ("extension", "before", "after"),
    [
        ("c", "long double x[] = {7.0L/9, 0.5L};", "long double x[] = {8.0L/9, 0.5L};"),
        ("c", "float x[] = {sqrtf(0.7f), 0.5f};", "float x[] = {0.888888889f, 0.5f};"),
        ("c", "double x[] = {0.888888888889f, 0.5f};", "double x[] = {0.888888888889, 0.5f};"),
        ("py", "x = [mpf(8)/7, mpf(1)/2]", "x = [mpf(8)/9, mpf(1)/2]"),
        ("m", "x = [7 5]/9;", "x = [8 5]/9;"),
        ("f90", "x = [0.888898888889_8, 0.5_8]", "x = [0.888888888889_8, 0.5_8]"),
        ("f90", "real(wp) :: x(2) = [7./9., .5]", "real(wp) :: x(2) = [8._wp/9._wp, .5_wp]"),
        ("f90", "real(16) :: x(2) = [8d0/9, .5d0]", "real(16) :: x(2) = [8e0_16/9, .5e0_16]"),
    ],
)
def test_an_entry_keeps_its_type_or_takes_that_of_its_array(extension, before, after):
    assert mended(extension, before, {0: Fraction(8, 9)}) == after


@pytest.mark.parametrize(
    ("extension", "text", "reason"),
    [
        ("py", "x = [mp.sqrt(mpf(7)), mpf(1)/2]", "type"),
        ("py", "x = np.roll([0.7745866692, 0.5], 1)", "np.roll"),
        ("c", "double x[2]; x[0] = -0.77459667; x[1] = x[0];", "another entry"),
        ("f90", "real :: a = 0.7745966692d0\nreal(8) :: x(2)\nx = [a, 0.5]", "literal alone"),
        ("m", "h = [0.25 0.123456]; x = [h h 0.654321];", "also serve"),
    ],
)
def test_what_would_do_harm_is_refused(extension, text, reason):
    result = attempt(extension, text, {0: ROOT})
    assert (result.files, result.changes) == ({}, ())
    assert reason in result.left[0][1]


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_free_form_stays_within_column_132(line_end):
    line = "x = [.7745966692, .7745966692]".rjust(132) + " ! two nodes"
    text = line_end.join(["real(8) :: x(2)", line, ""])
    result = attempt("f90", text, {0: ROOT, 1: ROOT})
    ((source, data),), (change,) = result.files.items(), result.changes
    lines = data.decode().split(line_end)
    assert [each.strip() for each in lines[1:]] == [
        "x = [.7745966692d0, &",
        "& .7745966692d0] ! two nodes",
        "",
    ]
    assert source.text[: change.start] + change.text + source.text[change.end :] == data.decode()


def test_card_numbers_stay_in_their_columns():
    text = "      data x /.7745966692, .5/".ljust(72) + "QK000010\n"
    assert (
        mended("f", text, {0: ROOT})
        == "      data x /.7745966692d0, .5d0/".ljust(72) + "QK000010\n"
    )
