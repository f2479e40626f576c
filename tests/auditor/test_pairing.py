"""Which arrays of a file make a table."""

import pytest
from support.audited import gauss, lobatto

import certquad


def array(name, values):
    return f"double {name}[] = {{{', '.join(values)}}};\n"


def half(tower, weight="legendre"):
    """QUADPACK's order: descending to the centre."""
    x, w = certquad.generate(weight, tower, verify=False)[-1].to_strings(20)
    return tuple([v if "." in v else v + ".0" for v in c[len(c) // 2 :][::-1]] for c in (x, w))


@pytest.fixture
def audit(tmp_path):
    def run(*parts, **options):
        path = tmp_path / "rules.c"
        path.write_text("".join(parts))
        return certquad.audit(path, verify=False, **options)

    return run


def summary(result):
    return [(table.verdict, table.rule, table.points) for table in result.tables]


@pytest.mark.parametrize("is_padded", [False, True])
def test_gauss_weights_beside_a_kronrod_table(audit, is_padded):
    x, w = half("7,8")
    wg = gauss(7)[1][:4]
    wg = [value for weight in wg for value in ("0.0", weight)] if is_padded else wg
    result = audit(array("wg", wg), array("xgk", x), array("wgk", w), rule="kronrod")
    assert summary(result) == [("correct", "gauss", 7), ("correct", "kronrod", 15)]


def test_levels_that_list_only_their_new_nodes(audit):
    x, w = half("4,5")
    result = audit(
        *(array("x1", x[1::2]), array("w4", gauss(4)[1][:2])),
        *(array("x2", x[:4:2]), array("w9a", w[1::2]), array("w9b", w[::2])),
    )
    assert summary(result) == [("correct", "gauss", 4), ("correct", "kronrod", 9)]


def test_a_lower_level_on_scattered_nodes_of_a_tower(audit):
    x, w = half("1,2,6,10", "hermite")
    result = audit(array("x", x), array("w19", w), array("w9", half("1,2,6", "hermite")[1]))
    assert summary(result) == [("correct", "genz-keister", 19), ("correct", "genz-keister", 9)]


def test_names_that_say_nothing(audit):
    (x3, w3), (x4, w4) = gauss(3), gauss(4)
    result = audit(array("a", w4), array("b", w3), array("c", x3), array("d", x4))
    assert summary(result) == [("correct", "gauss", 4), ("correct", "gauss", 3)]


def test_weights_do_not_leave_their_wrong_nodes_for_right_ones_elsewhere(audit):
    x, w = gauss(5)
    result = audit(
        f"void f() {{\n{array('x', lobatto(5)[0])}{array('w', w)}}}\n",
        f"void g() {{\n{array('x', x)}{array('w', w)}}}\n",
    )
    assert [table.verdict for table in result.tables] == ["wrong", "correct"]


@pytest.mark.parametrize("padding", [0, 6])
def test_rules_end_to_end_in_flat_arrays(audit, padding):
    rules = [gauss(n) for n in range(2, 7)]
    x, w = (
        [v for rule in rules for v in rule[i] + ["0.0"] * (padding - len(rule[i]))] for i in (0, 1)
    )
    assert summary(audit(array("x", x), array("w", w))) == [
        ("correct", "gauss", n) for n in range(2, 7)
    ]


def test_nodes_and_weights_in_turn(audit):
    values = [value for row in zip(*gauss(4), strict=True) for value in row]
    assert summary(audit(array("table", values))) == [("correct", "gauss", 4)]


def test_an_array_that_has_lost_an_entry(audit):
    x, w = gauss(6)
    (finding,) = audit(array("x", x), array("w", w[:1] + w[2:])).findings
    assert (finding.kind, float(finding.correct)) == ("missing entry", float(w[1]))


def test_other_arrays_are_listed_and_can_be_named(audit):
    x, w = gauss(3)
    others = array("p", ["0.125", "0.375", "0.9375"]), array("q", ["0.75", "0.5", "0.0625"])
    result = audit(array("x", x), array("w", w), *others)
    assert (result.verdict, [part.name for part in result.skipped]) == ("correct", ["p", "q"])
    with pytest.raises(certquad.InputError, match="nodes= and weights="):
        audit(*others)
    assert audit(*others, nodes="p", weights="q").tables[0].name == "p, q"
    with pytest.raises(certquad.InputError, match="no array 'r'; it has: p, q"):
        audit(*others, nodes="r")


def test_the_odd_rule_of_a_routine_is_pointed_out(audit):
    cases = ""
    for n in range(4, 9):
        x, w = (lobatto if n == 7 else gauss)(n)
        entries = "".join(f"x[{i}] = {x[i]}; w[{i}] = {w[i]};\n" for i in range(n))
        cases += f"case {n}:\n{entries}break;\n"
    result = audit(f"void f(int n, double *x, double *w) {{ switch (n) {{\n{cases}}} }}\n")
    assert [table.points for table in result.tables if "Unlike" in "".join(table.notes)] == [7]


def test_the_columns_of_calls_keep_their_roles_in_the_smallest_rules(audit):
    rules = (gauss(n, shift=0.5, scale=0.5, factor=0.5) for n in (2, 3))
    cases = "case 1: p(0).Set1w(0.5, 1.0); return;\n"
    for x, w in rules:
        calls = "".join(f"p({i}).Set1w({x[i]}, {w[i]});\n" for i in range(len(x)))
        cases += f"case {len(x)}:\n{calls}return;\n"
    result = audit(f"void f(int n) {{ switch (n) {{\n{cases}}} }}\n")
    assert summary(result) == [("correct", "gauss", n) for n in (1, 2, 3)]


def test_a_matrix_in_a_paper_is_no_rule(tmp_path):
    prose = "We find the weights of a rule on three nodes by elimination. " * 3
    rows = r"1 & 1 & 1 & 4\\ 0 & 1 & 2 & 8\\ 0 & 1 & 4 & 64/3\\"
    (tmp_path / "a.tex").write_text(f"{prose}\n\\begin{{array}}{{rrrc}}\n{rows}\n\\end{{array}}\n")
    with pytest.raises(certquad.InputError, match="no table"):
        certquad.audit(tmp_path / "a.tex")


def test_a_typed_julia_vector_of_one_entry(tmp_path):
    (tmp_path / "a.jl").write_text("nodes = Float32[0.5,]\nweights = Float32[1.0,]\n")
    assert summary(certquad.audit(tmp_path / "a.jl", verify=False)) == [("correct", "gauss", 1)]


def test_large_nodes_after_a_comma_are_not_listed_as_left_over(tmp_path):
    x, w = gauss(4, shift=2000000)
    rows = "".join(f"{b},{a}\n" for a, b in zip(x, w, strict=True))
    (tmp_path / "a.csv").write_text("weight,node\n" + rows)
    assert certquad.audit(tmp_path / "a.csv", verify=False).skipped == ()


def test_weights_do_not_borrow_nodes_that_give_them_a_usual_variance_by_chance(audit):
    x, w = lobatto(5)
    open_newton_cotes = ["11./10", "-14./10", "26./10", "-14./10", "11./10"]
    result = audit(
        f"void f() {{\n{array('x', x)}{array('w', w)}}}\n",
        f"void g() {{\n{array('w', open_newton_cotes)}}}\n",
    )
    assert (summary(result), result.exit_status) == ([("correct", "lobatto", 5)], 0)


def test_the_axes_of_a_rule_on_a_triangle_are_no_nodes(audit):
    a, b = "0.66666666666666667", "0.16666666666666667"
    arrays = array("xtab", [a, b, b]), array("ytab", [b, a, b]), array("weight", ["1./3"] * 3)
    with pytest.raises(certquad.InputError, match="two or more dimensions"):
        audit(*arrays)


@pytest.mark.parametrize("calls", ["move(0, 1.0);", "x.set(0.5, 0.5);", "to(-1., 1.); to(1., 1.);"])
def test_round_arguments_in_a_longer_program_are_no_rule(audit, calls):
    others = "".join(f"if (n == {n}) return {n * n};\n" for n in range(40))
    with pytest.raises(certquad.InputError, match="no table"):
        audit(f"int f(int n) {{\n{others}{calls}\n}}\n")


def test_a_named_matrix_of_few_digits_is_a_rule_in_any_program(audit):
    points = "double points[2][2] = {{-0.577, 1.0}, {0.577, 1.0}};\n"
    assert summary(audit("int n;\n" * 50, points)) == [("correct", "gauss", 2)]


@pytest.mark.parametrize("rows", ["0 2\n", "-1 1\n1 1\n"])
def test_a_file_may_be_there_for_a_rule_of_round_numbers(tmp_path, rows):
    (tmp_path / "rule.txt").write_text(f"# version 1.2, of 2024-05-01\n{rows}")
    assert certquad.audit(tmp_path / "rule.txt", verify=False).verdict == "correct"


def test_one_point_in_space_is_no_rule(audit):
    with pytest.raises(certquad.InputError, match="no table"):
        audit(array("xyz", ["0.0", "0.0", "0.25"]), array("w", ["1.0"]))
