"""Ways of writing a table that are met in public code, each sound and with a fault."""

import pytest
from support.audited import gauss, lobatto

import certquad

RULES = {
    f"{column}{n}": ", ".join(entries)
    for n in (2, 3, 4)
    for column, entries in zip("XW", gauss(n, digits=15), strict=True)
}


@pytest.fixture
def audit(tmp_path):
    def run(name, text):
        for key, entries in RULES.items():
            text = text.replace(key, entries)
        (tmp_path / name).write_text(text)
        return certquad.audit(tmp_path / name, verify=False)

    return run


def outcomes(result):
    return [(table.points, table.verdict) for table in result.tables]


def sound(*sizes):
    return [(size, "correct") for size in sizes]


def branches(*rules):
    cases = (
        f"    if n == {i}:\n        x = {x}\n        w = {w}\n" for i, (x, w) in enumerate(rules)
    )
    return "def rule(n):\n" + "".join(cases)


def test_nans_pad_the_rows_of_a_matrix(audit):
    def matrix(rows):
        padded = ([*row, *["Double.NaN"] * (4 - len(row))] for row in rows)
        return ", ".join("{" + ", ".join(row) + "}" for row in padded)

    sizes = (4, 5, 6, 7, 8)
    x = matrix(lobatto(n, 14)[0][: n // 2] for n in sizes)
    w = matrix(lobatto(n, 14)[1][: (n + 1) // 2] for n in sizes)
    result = audit("L.java", f"class L {{ double[][] x = {{{x}}}; double[][] w = {{{w}}}; }}")
    assert outcomes(result) == sound(*sizes)


def test_nans_pad_both_columns(audit):
    assert outcomes(audit("a.m", "x = [X3, NaN];\nw = [W3, NaN];\n")) == sound(3)


@pytest.mark.parametrize(("x", "w"), [("X3, -1", "W3, -1"), ("3, X3", "3, W3")])
def test_a_sentinel_or_a_count_is_a_question_and_no_fault(audit, x, w):
    result = audit("a.c", f"double x[] = {{{x}}}, w[] = {{{w}}};")
    assert outcomes(result) == [(3, "undecided")] and not result.findings


@pytest.mark.parametrize("macro", ["double float", "double int"])
def test_a_macro_that_narrows_a_type(audit, macro):
    result = audit("a.c", f"#define {macro}\ndouble x[] = {{X4}}, w[] = {{W4}};")
    assert outcomes(result) == [(4, "undecided")]


@pytest.mark.parametrize("macro", ["sqrt(x) (x)", "sqrt cbrt"])
def test_a_macro_that_replaces_a_function(audit, macro):
    text = f"#define {macro}\ndouble x[] = {{-sqrt(0.6), 0, sqrt(0.6)}}, w[] = {{W3}};"
    with pytest.raises(certquad.InputError, match="no table"):
        audit("a.c", text)


def test_a_rule_that_integer_division_has_wiped_out(audit):
    lost = "double[] x = {-Math.sqrt(3/5), 0, Math.sqrt(3/5)}, w = {5/9, 8/9, 5/9};"
    assert (
        audit("G.java", f"class G {{ {lost} double[] a = {{X4}}, b = {{W4}}; }}").exit_status == 3
    )


def test_whole_weights_in_a_dictionary(audit):
    result = audit("a.py", "X = {2: [X2], 3: [X3]}\nW = {2: [1, 1], 3: [W3]}\n")
    assert outcomes(result) == sound(2, 3) and result


def test_two_points_in_a_series_do_not_pass_as_a_rule_of_their_own(audit):
    result = audit("a.py", branches(("[-0.5573503, 0.5573503]", "[1, 1]"), ("[X3]", "[W3]")))
    assert outcomes(result) == [(2, "wrong"), (3, "correct")]
    assert [finding.kind for finding in result.findings] == ["wrong digit"] * 2


@pytest.mark.parametrize("small", [("[0.0]", "[1.0]"), ("[-1/3, 1/3]", "[1, 1]")])
def test_a_small_rule_that_differs_from_two_others(audit, small):
    result = audit("a.py", branches(small, ("[X3]", "[W3]"), ("[X4]", "[W4]")))
    assert [table.verdict for table in result.tables] == ["undecided", "correct", "correct"]


def test_weights_made_by_ones(audit):
    result = audit("a.py", branches(("[X2]", "np.ones(2)"), ("[X3]", "[W3]")))
    assert outcomes(result) == sound(2, 3) and result


def test_a_list_that_r_has_dumped(audit):
    text = 'g <- structure(list(x = c(X4), w = c(W4)), .Names = c("x", "w"))\n'
    assert outcomes(audit("a.R", text)) == sound(4)


def test_an_unknown_language_is_not_accused_by_the_rules_of_another(audit):
    x, w = gauss(4, digits=15)
    lines = [[f"{name}({i}) = {v}" for i, v in enumerate(c)] for name, c in (("x", x), ("w", w))]
    assert outcomes(audit("a.bas", "\n".join(lines[0] + lines[1]))) == sound(4)
    with pytest.raises(certquad.InputError, match="no table"):
        audit("a.bas", "\n".join(map(" : ".join, lines)))


def test_one_block_of_data_among_many_is_no_table(audit):
    # These three rows of the linear program PILOT4 (Netlib) are near a rule on some interval.
    rows = [(-1.0, 0.9), (-27.914734, -1.529699), (29.444443, 1.538461)]
    blocks = [[(1.5, 2.25), (3.5, 0.75)], rows, [(7.25, 1.5), (2.5, 9.75)]]
    text = "\nnext\n".join("".join(f"{a} {b}\n" for a, b in block) for block in blocks)
    with pytest.raises(certquad.InputError, match="no table"):
        audit("a.dat", text)


def test_the_first_index_tells_nodes_from_weights(audit):
    cases = {
        2: ("-1/sqrt(3d0)", "-s(1,1)", "1d0", "1d0"),
        3: ("-sqrt(0.6d0)", "0d0", "-s(1,1)", "5d0/9", "8d0/9", "s(2,1)"),
    }
    text = "subroutine g(n, s)\nreal(8) :: s(2,3)\nselect case (n)\n"
    for n, entries in cases.items():
        text += f"case ({n})\n"
        text += "".join(f"s({i // n + 1},{i % n + 1}) = {e}\n" for i, e in enumerate(entries))
    assert outcomes(audit("a.f90", text + "end select\nend\n")) == sound(2, 3)


def test_a_degree_before_the_points(audit):
    points = ", ".join(f"Point({w}, {x})" for x, w in zip(*gauss(4, digits=15), strict=True))
    assert outcomes(audit("a.cpp", f"const Rule four(7, {points});")) == sound(4)
