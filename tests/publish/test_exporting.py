import json
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.published import command, forged, hostile, kronrod, labelled, normal, paper, rule

import certquad
from certquad.publish.exporting import FORMATS
from certquad.publish.numerals import hex_text

TEXT_FORMATS = [name for name in FORMATS if name not in ("npz", "burkardt")]


@pytest.fixture
def k15(tmp_path):
    kronrod().certificate.save(tmp_path / "k15.json.gz")
    return tmp_path / "k15.json.gz"


def test_the_default_is_csv_with_the_textbook_mass(tmp_path):
    rule("hermite", "1,2").certificate.save(tmp_path / "h.json")
    result = command("export", tmp_path / "h.json", "--digits", 6)
    # √(3/2), and √π times 1/6 and 2/3
    assert result.stdout == "node,weight\n-1.22474,0.295409\n0,1.18164\n1.22474,0.295409\n"


def test_the_half_layout_is_quadpacks(k15):
    lines = command("export", k15, "--half", "--digits", 33).stdout.split()
    # xgk(1), wgk(1), and wgk(8) of dqk15
    assert lines[1].startswith("0.991455371120812639206854697526329,0.0229353220105292249637320080")
    assert lines[-1] == "0,0.209482141084727828012999174891714" and len(lines) == 9


def test_the_index_column_is_the_papers():
    rows = [line.split(",") for line in certquad.export(paper(), index=True).split()[1:]]
    assert "".join(row[2] for row in rows) == "3545254535451545354525453"
    assert rows[1][0] == "0.0042775693130947944277212365357185643611308627759489"


def test_a_formula_or_a_level_names_the_saved_certificate():
    text = certquad.export(paper()[1], "c")
    assert text == certquad.export(paper(), "c", level=2) and "rule_points = 3" in text
    assert paper().certificate.sha256 in text and "tower 1,2." in text


@pytest.mark.parametrize("format", [name for name in TEXT_FORMATS if name != "csv"])
def test_the_heading_names_the_certificate_and_any_hypothesis(format):
    named, labelled = certquad.export(kronrod(), format), certquad.export(hostile(), format)
    assert kronrod().certificate.sha256 in named and "legendre on [-1, 1]" in named
    assert "rests on a hypothesis" in labelled and "rests on a hypothesis" not in named
    assert all(line.isascii() and line.isprintable() for line in labelled.split("\n"))


def audited(folder, source, format, **options):
    path = folder / f"rule{(FORMATS[format].suffixes or ['_x.txt'])[0]}"
    certquad.export(source, format, path, **options)
    if format == "burkardt":
        path = max(folder.glob("*_x.txt"), key=lambda file: file.stat().st_size)
    result = certquad.audit(path)
    assert not result.skipped
    assert certquad.compare(path, source), options
    return [(table.points, table.verdict) for table in result.tables]


@pytest.mark.parametrize("format", FORMATS)
def test_each_format_audits_as_correct(tmp_path, format):
    assert audited(tmp_path, kronrod(), format)[-1] == (15, "correct")


VARIANTS = [
    {},
    {"digits": 12},
    {"digits": 40},
    {"precision": "float32"},
    {"precision": "float64"},
    {"precision": "float128"},
    {"hex": True},
    {"half": True, "index": True},
    {"level": "all", "index": True},
    {"level": "all", "half": True},
    {"level": "all", "name": "mine"},
]


@pytest.mark.long
@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("make", [kronrod, paper, normal])
def test_each_variant_audits_as_correct(tmp_path, format, make):
    chosen, failures = FORMATS[format], []
    for i, options in enumerate(VARIANTS):
        flags = {f"--{key}" for key in options} - {"--digits", "--precision", "--level"}
        if flags <= {*chosen.options} and options.get("precision", "float64") in chosen.precisions:
            (tmp_path / str(i)).mkdir()
            verdicts = audited(tmp_path / str(i), make(), format, **options)
            is_whole = format == "tasmanian" or ("level" in options and format != "burkardt")
            if verdicts != [(f.points, "correct") for f in make()[0 if is_whole else -1 :]]:
                failures.append((options, verdicts))
    assert not failures


def test_float32_text_has_true_digits_and_reads_back_as_the_nearest():
    formula = rule("legendre", 60)[0]
    for line, node in zip(
        certquad.export(formula, precision="float32").split()[1:], formula.nodes, strict=True
    ):
        text = line.split(",")[0]
        stored = np.float32(text)
        assert abs(Fraction(text) - node.midpoint) <= Fraction(1, 2 * 10 ** len(text.split(".")[1]))
        assert abs(Fraction(float(stored)) - node.midpoint) <= abs(np.spacing(stored)) / 2


def test_a_float32_tie_goes_to_even():
    source = rule("uniform(0,2)", 1, interval=(0, 2 + Fraction(6, 2**24)))
    text = certquad.export(source, precision="float32").split()[1].split(",")[0]
    assert np.float32(text) == 1 + 2**-22


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_hexadecimal_is_exact(x):
    assert float.fromhex(hex_text(Fraction(x))) == x


def test_beyond_the_range_of_floats(tmp_path):
    rule("laguerre(200)", 2).certificate.save(tmp_path / "large.json")
    result = command("export", tmp_path / "large.json", "--format", "c")
    assert result.exit_code == 2 and "too large for float64" in result.stderr
    assert "e+374" in command("export", tmp_path / "large.json").stdout
    rule("laguerre", 40).certificate.save(tmp_path / "small.json")
    result = command("export", tmp_path / "small.json", "--format=c", "--precision=float32")
    assert "note: 4 entries are too small for float32" in result.stderr
    assert "too small for float32" in result.stdout


def test_burkardt_writes_infinity_as_1e30(tmp_path):
    certquad.export(rule("laguerre", "2,4"), "burkardt", tmp_path / "lag", level="all")
    assert (tmp_path / "lag_o6_r.txt").read_text() == "0.0\n1.0e+30\n"
    assert len([*tmp_path.iterdir()]) == 6


@pytest.mark.parametrize("format", [name for name in TEXT_FORMATS if name not in ("csv", "coq")])
def test_a_refutation_exports_the_levels_that_exist_and_says_so(format):
    text = certquad.export(rule("hermite", "3,4"), format)
    assert "Level 2 is refuted: no 4-point extension exists (non-real nodes)" in text
    assert "3-point Gauss rule" in text and "its mass, sqrt(pi)." in text


def test_a_refutation_in_formats_for_programs():
    document = json.loads(certquad.export(rule("hermite", "3,4"), "json"))
    assert (document["tower"], document["refutation"]["add"]) == ([3], 4)
    with pytest.warns(UserWarning, match="no 4-point extension"):
        certquad.export(rule("hermite", "3,4"), "csv")
    with pytest.raises(certquad.InputError, match="holds no formula"):
        certquad.export(rule("legendre", 1, fixed_nodes="0"))


def test_the_usual_names_of_precisions(k15):
    for name, precision in (("single", "float32"), ("Double", "float64"), ("quad", "float128")):
        text = command("export", k15, "--format=fortran", "--precision", name).stdout
        assert text == certquad.export(kronrod(), "fortran", precision=precision)


def test_a_table_for_people_has_intervals_where_the_mass_is_too_wide():
    vague = labelled(rule("legendre", 2), "vague", mass=["1", "7"])
    text = certquad.export(vague, "markdown")
    assert "its mass, in [" in text and "about" not in text
    assert "| [0.499, 3.51] |" in text and "An interval stands for" in text
    for options in ({"format": "csv"}, {"format": "markdown", "digits": 3}):
        with pytest.raises(certquad.UndecidedError):
            certquad.export(vague, **options)


def test_fixed_roots_in_a_heading_and_in_a_half_table():
    curtis = rule("legendre", (), rule="clenshaw-curtis", points=5)
    text = certquad.export(curtis, "python", half=True, digits=70)
    assert "5-point Clenshaw-Curtis rule" in text and "from 5 fixed nodes" in text
    assert f"0.0{'6' * 69}7," in text  # 1/15, refined from the certificate's 50 digits
    with pytest.raises(certquad.InputError, match="symmetric"):
        certquad.export(rule("legendre", 0, fixed_polynomial="4*x^2-x-1"), half=True)


def test_a_recurrence_is_named_as_the_hypothesis():
    legendre = tuple((0, Fraction(k * k, 4 * k * k - 1) if k else 2) for k in range(5))
    text = certquad.export(rule(None, 3, recurrence=legendre, support="-1,1"), "c", half=True)
    assert "hypothesis: the recurrence" in text and "label not checked" in text


def test_what_does_not_verify_is_not_exported(tmp_path):
    forged().save(tmp_path / "forged.json")
    for name, out in (("export", "x.csv"), ("report", "x.tex"), ("plot", "x.png"), ("golden", "g")):
        result = command(name, tmp_path / "forged.json", "-o", tmp_path / out)
        assert result.exit_code == 1 and "rejects" in result.stderr
        assert not (tmp_path / out).exists()
    with pytest.raises(certquad.RejectedError):
        certquad.export(certquad.load(forged(), verify=False)[-1])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--level 3", "from 1 to 2"),
        ("--level 0", "from 1 to 2"),
        ("--level last", "neither a level"),
        ("--digits 0", "positive whole number"),
        ("--digits 99999999", "past the limit"),
        ("--digits 5 --hex", "not --digits"),
        ("--digits 5 --precision float32", "either --digits or --precision"),
        ("--format fortran --hex", "--hex is not for fortran"),
        ("--format fortran --digits 120", "room for"),
        ("--format python --precision float128", "float32 or float64"),
        ("--format c --name a-b", "letter first"),
        ("--format burkardt", "stem"),
        ("-o nowhere/x.csv", "no folder"),
    ],
)
def test_bad_requests(k15, arguments, message):
    result = command("export", k15, *arguments.split())
    assert (result.exit_code, result.stdout) == (2, "") and message in result.stderr


def test_the_certificate_is_not_overwritten(k15):
    for name in ("export", "golden"):
        assert "also an input" in command(name, k15, "-o", k15).stderr


@pytest.mark.parametrize("source", [("laguerre", 3, ""), ("legendre", 2, "-1")])
def test_only_a_symmetric_formula_has_a_half(source):
    with pytest.raises(certquad.InputError, match="symmetric"):
        certquad.export(rule(*source[:2], fixed_nodes=source[2]), half=True)
