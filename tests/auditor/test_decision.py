"""What counts as a table, what may be accused, what may be repaired, and what may pass."""

import gc
import math

import numpy as np
import pytest
from support.audited import audit_of, faults, gauss, lobatto

import certquad
from certquad.auditor.identify.information import information


def array(name, values):
    return f"double {name}[] = {{{', '.join(map(str, values))}}};\n"


def routine(*rules):
    cases = (
        f"case {i}: {{\n{array('x', x)}{array('w', w)}break; }}\n" for i, (x, w) in enumerate(rules)
    )
    return f"void f(int n) {{ switch (n) {{\n{''.join(cases)}}} }}\n"


def half(n, make=gauss):
    return [column[n // 2 :] for column in make(n, digits=15)]


@pytest.fixture
def audit(tmp_path):
    def run(*parts, name="rules.c", **options):
        (tmp_path / name).write_text("".join(parts))
        return certquad.audit(tmp_path / name, verify=False, **options)

    return run


def verdicts(result):
    return [table.verdict for table in result.tables]


@pytest.mark.parametrize(
    ("value", "error", "digits"),
    [(1, 0, 0), (0.5, 0, 0), (1e-8, 0, 0), (1 / 6, 1e-16, math.log10(6)), (0.6**0.5, 1e-10, 8)],
)
def test_simple_numbers_are_no_evidence(value, error, digits):
    assert information(value, error) == pytest.approx(digits)


@pytest.mark.parametrize(
    ("x", "w"),
    [
        ([100.5, 200.5, 300.5], [1.0, 2.0, 3.5]),
        ([-1.0, 0.0, 1.0], [1.0, 2.0, 1.0]),
        ([k / 10 for k in range(11)], [k / 7 for k in range(11)]),
        (["-0.70710678", "0.70710678"], [3.0, 4.5]),
        (["1.2345678e-9", "0.99999998"], [0.5, 0.75]),
    ],
)
def test_names_alone_make_no_table_but_a_claim_does(audit, x, w):
    with pytest.raises(certquad.InputError, match="no table"):
        audit(array("x", x), array("w", w))
    assert audit(array("x", x), array("w", w), weight="legendre").exit_status in (1, 3)


def test_round_numbers_do_not_take_the_nodes_of_another_table(audit):
    x, w = gauss(2)
    result = audit(
        array("xg", x), array("wgt", w), array("hr", [-0.5, 0.5]), array("w3", [0.5] * 2)
    )
    assert [(table.name, table.verdict) for table in result.tables] == [("xg, wgt", "correct")]


def test_an_axis_of_a_rule_on_a_prism_is_no_rule(audit):
    rows = "".join(f"{{1./3, 1./3, {z}}}, " for z in gauss(2)[0])
    with pytest.raises(certquad.InputError, match="two or more dimensions"):
        audit(f"double points[2][3] = {{{rows}}};\n", array("weights", [0.5, 0.5]))


def test_the_columns_of_two_padded_matrices(audit):
    padded = [[c + ["0.0"] * (6 - len(c)) for c in half(n)] for n in (4, 6, 12)]
    x, w = ("\n".join(map(" ".join, zip(*(t[i] for t in padded), strict=True))) for i in (0, 1))
    result = audit(f"w_array = [{w}]\nx_array = [{x}]\n", name="rules.jl")
    assert [(t.verdict, t.points) for t in result.tables] == [("correct", n) for n in (4, 6, 12)]


def test_weights_for_another_use_of_known_nodes_are_not_accused(audit):
    x, w = gauss(4, shift=0.5, scale=0.5, factor=0.5)
    flux = [f"{2 * float(a) * float(b):.15f}" for a, b in zip(x, w, strict=True)]
    result = audit(array("x", x), array("w", flux))
    assert result.verdict in ("undecided", "consistent") and not result.findings
    assert verdicts(audit(array("x", x), array("w", w[1:] + w[:1]))) == ["wrong"]


def test_a_shared_factor_is_named_and_goes_only_if_the_mass_is_claimed(audit, tmp_path):
    x, w = gauss(5, factor=0.3, digits=12)
    text = array("x", x) + array("w", w)
    result = audit(text)
    assert verdicts(result) == ["undecided"] and "0.3 times" in result.tables[0].notes[0]
    assert result.fix(tmp_path / "left.c").changed == 0
    assert verdicts(audit(text, any_mass=True)) == ["correct"]
    assert audit(text, weight="legendre").fix(tmp_path / "mended.c").changed == 5
    assert certquad.audit(tmp_path / "mended.c", "legendre", verify=False).verdict == "correct"


def test_a_wrong_digit_shows_under_a_shared_factor():
    x, w = gauss(7, factor=0.3, digits=12)
    w[1] = w[1][:7] + str((int(w[1][7]) + 4) % 10) + w[1][8:]
    assert faults(audit_of(x, w, any_mass=True)) == [(2, "weight", "wrong digit")]


def test_a_column_of_another_rule_is_repaired_only_under_a_claim(audit, tmp_path):
    text = array("x", lobatto(6)[0]) + array("w", gauss(6)[1])
    assert audit(text).fix(tmp_path / "left.c").changed == 0
    assert audit(text, rule="gauss").fix(tmp_path / "mended.c").changed == 6


@pytest.mark.parametrize(
    "change",
    [lambda x, w: (x[1:], w[1:]), lambda x, w: (x, [f"{float(w[0]) / 2:.15f}", *w[1:]])],
    ids=["left out", "halved"],
)
def test_a_centre_that_code_treats_apart_passes_only_as_a_habit(audit, change):
    odd = [change(*half(n)) for n in (7, 9)]
    assert verdicts(audit(routine(*odd))) == ["correct", "correct"]
    result = audit(routine(odd[0], half(9)))
    assert (verdicts(result), result.findings) == (["undecided", "correct"], ())


def test_the_one_table_of_another_mass_or_rule_does_not_pass(audit):
    usual = [gauss(n) for n in (2, 3, 4)]
    for odd in (gauss(5, factor=0.5), lobatto(5)):
        assert verdicts(audit(routine(*usual, odd))) == ["correct"] * 3 + ["undecided"]
    assert verdicts(audit(routine(*usual, lobatto(4)))) == ["correct"] * 4  # a collection


def test_its_series_says_what_a_tiny_table_is_meant_to_be(audit):
    result = audit(routine((["0.877350269189626"], ["1.0"]), half(3), half(4)))
    assert [(f.line, f.kind) for f in result.findings] == [(3, "wrong digit")]


def test_angles_are_graded_as_angles(audit):
    x, w = half(8)
    angles = [f"{math.acos(float(node)):.12f}" for node in x]
    right, angles[1] = angles[1], angles[1][:8] + str((int(angles[1][8]) + 4) % 10) + angles[1][9:]
    (finding,) = audit(array("theta_nodes", angles), array("weights", w)).findings
    assert (finding.kind, f"{float(finding.correct):.12f}") == ("wrong digit", right)


def test_what_was_not_followed_is_neither_passed_nor_accused(audit):
    x, w = gauss(4)
    for weights in (w, ["0.35785484513745385737", *w[1:]]):
        text = f"import numpy as np\nx = [{', '.join(x)}]\nw = np.cumsum([{', '.join(weights)}])\n"
        (table,) = audit(text, name="rule.py").tables
        assert (table.verdict, table.findings) == ("undecided", ())
        assert "np.cumsum" in " ".join(table.notes)


def test_later_code_may_mend_a_sign_but_not_a_digit(audit):
    x, w = gauss(5, digits=15)
    loop = "for (int k = 0; k < n; k++) x[k] = -x[k];\n"

    def judged(nodes):
        return audit(f"void f(int n) {{\n{array('x', nodes)}{array('w', w)}{loop}}}\n")

    assert verdicts(judged(x)) == ["correct"]
    assert verdicts(judged([x[4], *x[1:]])) == ["undecided"]
    assert [f.kind for f in judged([x[0].replace("179", "178"), *x[1:]]).findings] == [
        "wrong digit"
    ]


@pytest.mark.parametrize(
    ("options", "status"),
    [
        ({}, 1),
        ({"fail_on": "wrong"}, 0),
        ({"digits": 7}, 0),
        ({"digits": 12, "fail_on": "wrong"}, 1),
        ({"min_digits": 7}, 1),
        ({"min_digits": 7, "fail_on": "wrong"}, 0),
        ({"min_digits": 12, "fail_on": "wrong"}, 1),
    ],
)
def test_what_noise_must_reach(options, status):
    x, w = ([f"{float(v):.8f}00000000" for v in column] for column in gauss(6))
    assert certquad.audit((x, w), verify=False, **options).exit_status == status


def test_a_floor_on_the_digits_fails_a_short_table_and_leaves_an_unknown_one_open():
    assert certquad.audit(gauss(4, digits=6), min_digits=7).exit_status == 1
    assert certquad.audit(gauss(4, digits=6), min_digits=6).exit_status == 0
    own = [-1, "-1/4", 1], ["1/9", "64/45", "7/15"]
    assert certquad.audit(own, "legendre", min_digits=6).exit_status == 3


def test_a_tower_is_read_as_generate_reads_it():
    for call in (certquad.generate, lambda weight, add: certquad.audit(gauss(5), weight, add=add)):
        with pytest.raises(certquad.InputError, match="step 1"):
            call("legendre", "5.0")


def test_a_finding_has_the_position_of_its_entry(audit):
    x, w = gauss(3)
    text = array("x", x) + array("w", [w[0], "0.88898888888888888889", w[2]])
    (finding,) = audit(text).findings
    assert text.splitlines()[finding.line - 1][finding.position - 1 :].startswith("0.88898")


@pytest.mark.parametrize(
    "text",
    [
        "angle = np.pi / 2\ncheck([[angle, 0]])\nturn = np.array([[0, -1], [1, 0]])\n",
        "ends = [-np.sqrt(2) / 2, np.sqrt(2) / 2]\nlengths = [1, 1]\n",
        "invalid_w = np.array([-1.0, 1.0, 1.0, 1.0])\n"
        "theta = np.pi * np.array([0.25, 0.25, 0.5, 0.5])\n",
    ],
)
def test_angles_and_unit_vectors_are_no_evidence_of_a_rule(tmp_path, text):
    (tmp_path / "geometry.py").write_text(text)
    with pytest.raises(certquad.InputError, match="no table"):
        certquad.audit(tmp_path / "geometry.py")


def test_columns_with_words_between_them_are_no_table(tmp_path):
    rows = (f"case{k} add 0.{'0' * k}1 -> 1.{'0' * k}1\n" for k in range(3, 8))
    (tmp_path / "sums.txt").write_text("".join(rows))
    with pytest.raises(certquad.InputError, match="no table"):
        certquad.audit(tmp_path / "sums.txt")


def test_a_rule_is_found_beside_a_tall_matrix_whose_rows_are_records(tmp_path):
    nodes, weights = np.polynomial.legendre.leggauss(5)
    np.savez(tmp_path / "a.npz", data=[nodes, weights] * 200, x=nodes, w=weights)
    assert [table.name for table in certquad.audit(tmp_path / "a.npz").tables] == ["x, w"]


def test_so_are_the_rows_of_a_tall_matrix_with_no_name(tmp_path):
    np.save(tmp_path / "a.npy", [*np.polynomial.legendre.leggauss(5)] * 200)
    with pytest.raises(certquad.InputError, match="no table"):
        certquad.audit(tmp_path / "a.npy")


def test_an_audit_leaves_the_garbage_collector_as_it_was():
    threshold = gc.get_threshold()
    assert certquad.audit(np.polynomial.legendre.leggauss(2), digits=15)
    with pytest.raises(certquad.InputError):
        certquad.audit(([1, 2], [1]))
    assert gc.get_threshold() == threshold


@pytest.mark.parametrize(
    ("middle", "verdict"), [("0.8888888889", "correct"), ("8e999999999", "undecided")]
)
def test_a_string_past_a_limit_hides_no_table_and_passes_in_none(tmp_path, middle, verdict):
    (tmp_path / "rule.py").write_text(
        "HASH = '14e224389ac4580bfbdccb5697d6190b1'\nx = [-0.7745966692, 0, 0.7745966692]\n"
        f"w = [mpf('0.5555555556'), mpf('{middle}'), mpf('0.5555555556')]\n"
    )
    assert certquad.audit(tmp_path / "rule.py").verdict == verdict


def test_numbers_that_are_not_followed_fit_no_weight_function(tmp_path):
    (tmp_path / "chain.py").write_text("x = f([2, 1, 1])\nw = [11/39, 16/39, 4/13]\n")
    with pytest.raises(certquad.InputError, match="no table"):
        certquad.audit(tmp_path / "chain.py")
