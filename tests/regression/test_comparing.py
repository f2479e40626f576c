import json
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.published import command, forged, kronrod, labelled, normal, paper, rule

import certquad
from certquad import compare
from certquad.publish.exporting import SUFFIXES
from certquad.testing import assert_rule

PAPER = Path(__file__).parents[2] / "golden" / "beta-half-half.json"


@pytest.fixture
def write(tmp_path):
    def write(name, text):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


def first(comparison):
    assert comparison.status == "drifted" and not comparison
    drift = comparison.drifts[0]
    return drift.level, drift.what, drift.entry


@pytest.mark.long
def test_every_kind_against_every_kind(tmp_path, write):
    rule("beta(1/2,1/2)", "1,2,4,6,12", digits=20).certificate.save(tmp_path / "b.json.gz")
    kinds = [
        PAPER,
        tmp_path / "b.json.gz",
        write("b.csv", certquad.export(paper(), level="all", digits=12)),
        write("b.f90", certquad.export(paper(), "fortran", level="all")),
    ]
    for found in kinds:
        for golden in kinds:
            assert compare(found, golden), (found, golden)


def test_it_names_the_first_level_and_entry(write):
    golden = write("g.json", PAPER.read_text().replace("0.14644660940672", "0.14644660940627"))
    certificate = write("b.json", paper().certificate.to_json())
    result = command("compare", certificate, golden)
    assert result.exit_code == 1 and "level 4, node 4\n  found   0.14644660940672" in result.stdout
    document = json.loads(command("compare", certificate, golden, "--json").stdout)
    assert [(d["level"], d["entry"]) for d in document["drifts"]] == [(4, 4), (5, 7)]
    assert compare(paper(), golden, level=3) and compare(paper(), golden, digits=11)


@pytest.mark.parametrize(
    ("old", "new", "place"),
    [
        ('"19/16"', '"17/16"', (3, "G", 3)),
        ('"degree": 5', '"degree": 3', (2, "degree", None)),
        ('"resultant": "-3/16"', '"resultant": "3/16"', (2, "resultant", None)),
        ('"add": 6', '"add": 8', (4, "add", None)),
        ("[2, 1, 2]", "[2, 1, 1]", (2, "index", 3)),
    ],
)
def test_other_claims_drift_too(write, old, new, place):
    assert first(compare(paper(), write("g.json", PAPER.read_text().replace(old, new)))) == place


def test_levels_and_refutations():
    gauss, refuted = rule("hermite", 3), rule("hermite", "3,4")
    assert compare(paper(), paper()[2]) and first(compare(paper()[2], paper()))[0] == 4
    assert compare(refuted, gauss) and first(compare(gauss, refuted))[0] == 2
    assert first(compare(rule("hermite", "3,6"), refuted))[0] == 2


def test_the_mass_counts_unless_normalized():
    uniform = rule("uniform(-1,1)", "7,8")
    assert first(compare(uniform, kronrod()))[1] == "mass"
    assert compare(uniform, kronrod(), normalize=True)
    arrays = uniform[-1].to_numpy()
    assert "0.5000000000 times" in str(compare(arrays, kronrod()))
    assert "2.000000000 times" in str(compare(kronrod(), arrays))
    assert compare(arrays, kronrod(), normalize=True)
    assert compare(arrays, kronrod()[-1].to_numpy(), normalize=True)
    arrays[1][7] *= 1.001
    assert first(compare(arrays, kronrod(), normalize=True)) == (2, "weight", 8)


@settings(max_examples=40)
@given(row=st.integers(0, 18), column=st.integers(0, 1), place=st.integers(1, 18))
def test_a_change_of_two_units_in_any_digit_is_found(row, column, place):
    columns = [[f"{Decimal(x):.17e}" for x in xs] for xs in normal()[-1].to_strings(18)]
    x = Decimal(columns[column][row])
    columns[column][row] = f"{x + 2 * Decimal(10) ** ((x.adjusted() if x else 0) + 1 - place):.17e}"
    assert first(compare(columns, normal())) == (4, ("node", "weight")[column], row + 1)


def test_faults_in_a_file(write):
    lines = certquad.export(kronrod(), digits=20).splitlines(keepends=True)

    def against(*rows):
        return compare(write("t.csv", "".join(rows)), kronrod())

    assert against(lines[0], *lines[:0:-1]) and against(lines[0], *lines[2::2], *lines[1::2])
    sign = against(*lines[:3], lines[3][1:], *lines[4:])
    assert first(sign) == (2, "node", 3) and [d.line for d in sign.drifts] == [4]
    missing = against(*lines[:5], *lines[6:])
    assert first(missing) == (2, "points", None) and missing.drifts[1].entry == 5
    assert first(against(*lines[:8], "0,nan\n", *lines[9:])) == (2, "weight", 8)


def test_half_tables(write):
    for source in (kronrod(), paper(), rule("hermite", 6)):
        half = write("half.csv", certquad.export(source, half=True, precision="float64"))
        full = write("full.csv", certquad.export(source))
        assert compare(half, source) and compare(source, half)
        assert compare(half, full) and "half table" in str(compare(full, half))
    x, w = rule("hermite", 6)[0].to_numpy()
    assert not compare((x[:3], w[:3]), rule("hermite", 6))
    w[0] *= 2  # in the half that the golden table does not list
    assert first(compare((x, w), half)) == (None, "weight", 1)


def test_a_sound_copy_does_not_hide_a_faulty_one(write):
    text = certquad.export(kronrod(), "python", name="a")
    other = certquad.export(kronrod(), "python", name="b")
    found = write("found.py", text + other.replace("0.20948214", "0.20984214"))
    assert first(compare(found, write("golden.py", text + other)))[1:] == ("weight", 8)
    assert first(compare(found, kronrod())) == (2, "weight", 8)
    assert compare(found, kronrod(), nodes="a_nodes", weights="a_weights")


def test_an_array_that_lost_an_entry_does_not_pass(write):
    text = certquad.export(kronrod(), "python", level="all")
    assert not compare(write("t.py", text.replace("    0.20948214108472782,\n", "")), kronrod())


def test_ulps_and_digits():
    x, w = kronrod()[-1].to_numpy()
    assert compare((x, w), kronrod(), ulps=0)
    assert compare((x.astype("f"), w.astype("f")), kronrod(), ulps=0)
    w[3] += 3 * np.spacing(w[3])
    assert compare((x, w), kronrod(), ulps=3) and compare((x, w), kronrod(), digits=15)
    for options in ({}, {"ulps": 2}):
        assert first(compare((x, w), kronrod(), **options)) == (2, "weight", 4)
    assert not compare((x, w), kronrod(), digits=20)
    x[7] = 1e-17
    assert compare((x, w), kronrod(), digits=15)


def test_floats_are_not_excused_by_a_short_spelling():
    assert not compare(([-0.5774, 0.5774], [1.0, 1.0]), rule("legendre", 2))
    assert compare((["-0.5774", "0.5774"], ["1", "1"]), rule("legendre", 2))


def test_too_few_digits(write):
    golden = write("g.json", certquad.write_golden(kronrod(), digits=10))
    table = write("t.csv", certquad.export(kronrod(), digits=10))
    assert command("compare", table, golden, "--digits", 9).exit_code == 0
    assert compare(kronrod(), golden, digits=30).exit_status == 3
    assert compare(kronrod(), table, digits=30).exit_status == 3
    assert compare(table, kronrod(), digits=30).exit_status == 1
    assert compare((["-0.6", "0.6"], ["1.0", "1.0"]), rule("legendre", 2)).exit_status == 3


def test_a_short_certificate_is_refined():
    short = rule("hermite", 4, digits=5)
    texts = rule("hermite", 4)[0].to_strings(45)
    assert compare(texts, short, digits=45)
    texts[1][0] = texts[1][0][:40] + "000000"
    assert first(compare(texts, short, digits=45)) == (1, "weight", 1)


def test_standard_input_and_bad_input(tmp_path, write):
    assert command("compare", "-", PAPER, stdin=certquad.export(paper())).exit_code == 0
    result = command("compare", "-", PAPER, stdin="no numbers")
    assert result.exit_code == 2 and "standard input" in result.stderr
    assert command("compare", tmp_path / "absent", PAPER).exit_code == 2
    assert command("compare", PAPER, PAPER, "--level", 9).exit_code == 2
    assert command("compare", PAPER, PAPER, "--ulps", "nan").exit_code == 2
    result = command("compare", write("f.json", forged().to_json()), PAPER)
    assert result.exit_code == 1 and "rejects" in result.stderr


def test_a_golden_table_with_fewer_digits_than_asked_for_is_undecided():
    texts, floats = kronrod()[-1].to_strings(10), kronrod()[-1].to_numpy()
    assert compare(texts, texts, digits=10) and compare(floats, floats, ulps=0)
    for table, options in ((texts, {"digits": 11}), (texts, {"ulps": 4}), (floats, {"digits": 20})):
        assert compare(table, table, **options).exit_status == 3


def test_agreement_holds_for_all_that_a_rounded_golden_value_may_be(write):
    golden = write("g.json", certquad.write_golden(rule("legendre", 2), digits=4))
    for node, status in (("0.5774", 0), ("0.5775", 3), ("0.5776", 1)):  # 0.57735... is 0.5774
        table = ["-0.5774", node], ["1", "1"]
        assert compare(table, golden, digits=4).exit_status == status


def test_entries_below_the_last_place_are_counted_apart():
    x, w = rule("hermite", 10)[0].to_numpy()
    result = compare(([f"{v:.4f}" for v in x], [f"{v:.4f}" for v in w]), rule("hermite", 10))
    assert result and result.summary.endswith(
        "at least 2 digits, but 2 are too small to show a digit"
    )


def test_a_certificate_that_cannot_be_refined_is_undecided():
    moments = ["1", "0", "0.33333333333333333333333333", "0", "0.20000000000000000000000000"]
    coarse = certquad.generate(moments=moments, support="-1,1", add=2, digits=10)
    texts = rule("uniform(-1,1)", 2)[0].to_strings(40)
    assert compare(texts, coarse, digits=10) and compare(texts, coarse, digits=40).exit_status == 3


@settings(max_examples=6)
@given(order=st.permutations(range(15)), row=st.sampled_from([*range(7), *range(8, 15)]))
def test_one_lost_sign_in_shuffled_rows_is_one_drift(order, row):
    x, w = kronrod()[-1].to_numpy()
    x[row] = -x[row]
    table = x[order], w[order]
    for sides in ((table, kronrod()), (kronrod(), table), (table, kronrod()[-1].to_numpy())):
        assert [drift.what for drift in compare(*sides).drifts] == ["node"]


def test_one_fault_in_a_half_table_is_one_drift(write):
    half = certquad.export(kronrod(), half=True, digits=20)
    for old, new, what in (
        ("0.7415311", "-0.7415311", "node"),
        ("0.1406532", "0.1405632", "weight"),
    ):
        drifts = compare(write("half.csv", half.replace(old, new)), kronrod()).drifts
        assert [(drift.what, drift.line) for drift in drifts] == [(what, 5)]


def test_what_a_program_stores_is_compared(write):
    source = """subroutine g
      double precision x(2), w(2)
      data x /-0.5773502691896258{0}, 0.5773502691896258{0}/
      data w /1.0, 1.0/
    end"""
    assert compare(write("sound.f90", source.format("d0")), rule("legendre", 2))
    single = compare(write("single.f90", source.format("")), rule("legendre", 2))
    assert first(single) == (1, "node", 1) and "rounds to 24 bits" in str(single)


def test_a_tolerance_that_leaves_no_digit_is_undecided():
    x, w = rule("legendre", 3)[0].to_numpy()
    assert compare((x, 7 * w), rule("legendre", 3), ulps=1e300).exit_status == 3
    assert compare(rule("hermite", 3), rule("legendre", 3), ulps=1e300).exit_status == 1  # G
    heavy = labelled(rule("legendre", 3), "heavy", mass="100")
    assert compare(heavy, rule("legendre", 3), ulps=1e300).exit_status == 3


def test_weights_that_underflow_to_0_agree_as_floats():
    source = rule("laguerre", 32, digits=10)
    x, w = source[0].to_numpy("float16", warn=False)
    assert not w[-1] and "too small to show a digit" in compare((x, w), source, ulps=0).summary


@pytest.mark.parametrize(("weight", "points"), [("legendre", 2), ("hermite", 7), ("beta(2,2)", 6)])
def test_a_file_cut_after_its_lower_half_is_undecided(write, weight, points):
    source, kept = rule(weight, points), (points + 1) // 2
    lines = certquad.export(source, digits=16).splitlines(keepends=True)
    cut, whole = write("cut.csv", "".join(lines[: 1 + kept])), write("whole.csv", "".join(lines))
    for sides in ((cut, source), (cut, whole), (whole, cut)):
        result = compare(*sides)
        assert result.status == "undecided" and "may have been cut" in result.summary
    assert compare(cut, source, half=True).summary.startswith(f"{2 * kept} values")


def test_a_half_table_counts_the_values_that_it_has(write):
    half = write("half.csv", certquad.export(kronrod(), half=True))
    assert compare(half, kronrod()).values == 16 and compare(half, kronrod())


UPPER = (
    "0.8611363115940526{0}, 0.3399810435848563{0}",
    "0.3478548451374538{0}, 0.6521451548625461{0}",
)


@pytest.mark.parametrize(
    ("name", "text", "suffix"),
    [
        ("t.c", "double x[{n}] = {{{x}}};\ndouble w[{n}] = {{{w}}};", ""),
        ("t.c", "#define N {n}\nconst double x[N] = {{{x}}}, w[N] = {{{w}}};", ""),
        ("t.c", "double x[{n}] = {{{x}}};\ndouble w[] = {{{w}}};", ""),
        ("t.cc", "std::array<double, {n}> x = {{{x}}};\nstd::array<double,{n}> w = {{{w}}};", ""),
        ("t.c", "double t[2][{n}] = {{{{{x}}}, {{{w}}}}};", ""),
        ("t.f90", "real(8) :: x({n}), w({n})\nx(1:2) = [{x}]\nw(1:2) = [{w}]", "d0"),
        ("t.py", "x = [{x}{zeros}]\nw = [{w}{zeros}]", ""),
    ],
)
def test_a_half_with_room_for_the_whole_is_undecided(write, name, text, suffix):
    x, w = (column.format(suffix) for column in UPPER)
    for n, status in ((2, "agrees"), (4, "undecided")):
        table = write(name, text.format(n=n, x=x, w=w, zeros=", 0.0" * (n - 2)))
        assert compare(table, rule("legendre", 4)).status == status


def test_a_last_table_cut_among_whole_ones_is_undecided(write):
    x, w = (column[:6:-1].tolist() for column in kronrod()[1])
    text = certquad.export(kronrod(), "python", level=1) + f"x15 = {x}\nw15 = {w}\n"
    assert "other tables in its file are whole" in compare(write("t.py", text), kronrod()).summary


@pytest.mark.parametrize(
    "code",
    [
        "w = w * 2",
        "w.reverse()",
        "x = x[:2]",
        "for i in range(4):\n    w[i] /= 2",
        "scale(w)",
        "def halve():\n    global w\n    w = [v / 2 for v in w]",
        "w.flat[0] = 0",
        "w.real *= 2",
        "both = [x, w]\nboth[1][0] = 0",
    ],
)
def test_a_table_that_later_code_may_change_is_undecided(write, code):
    x, w = (column.tolist() for column in rule("legendre", 4)[0])
    for weights, as_printed in ((w, "agrees"), ([v / 2 for v in w], "drifted")):
        table = write("t.py", f"x = {x}\nw = {weights}\n{code}\n")
        for sides in ((table, rule("legendre", 4)), (rule("legendre", 4), table)):
            result = compare(*sides)
            assert result.status == "undecided" and "as_printed=True" in result.summary
            assert compare(*sides, as_printed=True).status == as_printed


@pytest.mark.parametrize("format", ["python", "julia", "matlab"])
def test_an_export_that_lists_its_levels_agrees(tmp_path, format):
    path = tmp_path / f"t{SUFFIXES[format][0]}"
    certquad.export(kronrod(), output=path, level="all")
    assert compare(path, kronrod())


@pytest.mark.parametrize("code", ["w.append(0.25)", "x += [0.5]"])
def test_an_entry_in_no_row_does_not_pass(write, code):
    x, w = (column.tolist() for column in rule("legendre", 4)[0])
    assert not compare(write("t.py", f"x = {x}\nw = {w}\n{code}\n"), rule("legendre", 4))


@pytest.mark.parametrize(("dtype", "points", "digits"), [("float64", 200, 9), ("float32", 36, 6)])
def test_weights_that_underflow_have_all_the_digits_that_they_can(dtype, points, digits):
    source = rule("laguerre", points, digits=20)
    x, w = source.to_numpy(dtype, warn=False)
    tiny = np.flatnonzero((w > 0) & (w < np.finfo(dtype).tiny))
    assert len(tiny) and w[-1] == 0
    assert_rule(x, w, source, digits=digits)
    assert "underflow" in compare((x, w), source, digits=digits).summary
    for row, wrong in ((tiny[-1], 0), (tiny[-1], 3 * w[tiny[-1]]), (-1, w[tiny[-1]])):
        faulty = np.where(np.arange(points) == row % points, wrong, w).astype(dtype)
        assert first(compare((x, faulty), source, digits=digits))[1] == "weight"


def test_a_zero_among_long_decimals_is_no_underflow():
    source = rule("laguerre", 200, digits=20)
    x, w = source[0].to_strings()
    assert not compare((x, [*w[:-1], "0"]), source, digits=19)
