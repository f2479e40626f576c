"""Blunders whose remains look like a sound table. Each must get the finding that names it."""

import random

import pytest
from support.audited import audit_of, faults, gauss, interpolatory, lobatto, radau
from support.layouts import LAYOUTS, write

import certquad

RULES = [
    lambda: gauss(5, digits=12),
    lambda: gauss(6, digits=12),
    lambda: gauss(4, "hermite", digits=12),
    lambda: gauss(4, "laguerre", digits=12),
    lambda: gauss(5, "chebyshev1", digits=12),
    lambda: gauss(5, shift=0.5, scale=0.5, factor=0.5, digits=12),
    lambda: lobatto(5, digits=12),
    lambda: radau(4),
]
ARRAY_LAYOUTS = ["fortran-data", "fortran-free", "c-arrays", "python-arrays", "matlab-rows", "r"]


def zeroed(values, rows):
    return ["0.0" if i in rows else value for i, value in enumerate(values)]


def without(values, row):
    return values[:row] + values[row + 1 :]


def gives(result, column, kinds, values):
    """The findings in this column are of these kinds, and give just these right values."""
    found = [f for f in result.findings if f.column == column and f.kind in kinds]
    right = pytest.approx(sorted(map(float, values)), abs=1e-10)
    return result.verdict == "wrong" and sorted(float(f.correct) for f in found) == right


def asks(result, words):
    return result.verdict == "undecided" and words in " ".join(result.tables[0].notes)


LOST = "wrong value", "missing row", "repeated row"
EXTRA = "0.123456789012"
BLUNDERS = {
    "a weight zeroed": (
        lambda x, w, i: (x, zeroed(w, [i])),
        lambda result, x, w, i: gives(result, "weight", ["wrong value"], [w[i]]),
    ),
    "half the weights zeroed": (
        lambda x, w, i: (x, zeroed(w, range(len(w) // 2))),
        lambda result, x, w, i: gives(result, "weight", ["wrong value"], w[: len(w) // 2]),
    ),
    "a row zeroed": (
        lambda x, w, i: (zeroed(x, [i]), zeroed(w, [i])),
        lambda result, x, w, i: gives(result, "weight", LOST, [w[i]]),
    ),
    "half the rows zeroed": (
        lambda x, w, i: [zeroed(c, range(len(c) // 2)) for c in (x, w)],
        lambda result, x, w, i: (
            asks(result, "lost a half")
            or (result.verdict == "undecided" and float(x[0]) != -float(x[-1]))
            or gives(result, "weight", LOST, w[: len(w) // 2])
        ),
    ),
    "a row lost": (
        lambda x, w, i: (without(x, i), without(w, i)),
        lambda result, x, w, i: gives(result, "node", ["missing row"], [x[i]]),
    ),
    "a node lost": (
        lambda x, w, i: (without(x, i), w),
        lambda result, x, w, i: gives(result, "node", ["missing entry"], [x[i]]),
    ),
    "a weight lost": (
        lambda x, w, i: (x, without(w, i)),
        lambda result, x, w, i: gives(result, "weight", ["missing entry"], [w[i]]),
    ),
    "the nodes cut to a half": (
        lambda x, w, i: (x[: (len(x) + 1) // 2], w),
        lambda result, x, w, i: result.exit_status in (1, 3),
    ),
    "the weights cut to a half": (
        lambda x, w, i: (x, w[: (len(w) + 1) // 2]),
        lambda result, x, w, i: result.exit_status in (1, 3),
    ),
    "a node too many": (
        lambda x, w, i: ([*x, EXTRA], w),
        lambda result, x, w, i: asks(result, f"No rule uses {EXTRA[:6]}"),
    ),
    "a weight too many": (
        lambda x, w, i: (x, [*w, EXTRA]),
        lambda result, x, w, i: asks(result, f"No rule uses {EXTRA[:6]}"),
    ),
    "a row repeated": (
        lambda x, w, i: ([*x, x[i]], [*w, w[i]]),
        lambda result, x, w, i: [f.kind for f in result.findings] == ["repeated row"],
    ),
    "a weight shortened": (
        lambda x, w, i: (x, [w[0], f"{float(w[1]):.1e}", *w[2:]]),
        lambda result, x, w, i: gives(result, "weight", ["wrong value"], [w[1]]),
    ),
}
"""For each blunder, how to make it at row i, and what the audit must then say."""


def check_blunder(name, seed, folder):
    chance = random.Random(f"{name} {seed}")
    x, w = chance.choice(RULES)()
    row, (make, is_right) = chance.randrange(len(x)), BLUNDERS[name]
    nodes, weights = make(x, w, row)
    layout = chance.choice(list(LAYOUTS) if len(nodes) == len(weights) else ARRAY_LAYOUTS)
    result = certquad.audit(write(layout, folder, nodes, weights), verify=False)
    assert is_right(result, x, w, row), (layout, nodes, weights, result)


@pytest.mark.parametrize("name", BLUNDERS)
def test_each_blunder_gets_its_own_finding(name, tmp_path):
    check_blunder(name, 0, tmp_path)


@pytest.mark.long
@pytest.mark.parametrize("name", BLUNDERS)
def test_each_blunder_gets_its_own_finding_in_many_layouts(name, tmp_path):
    for seed in range(1, 7):
        check_blunder(name, seed, tmp_path)


@pytest.fixture
def audit(tmp_path):
    def run(name, text, **options):
        (tmp_path / name).write_text(text)
        return certquad.audit(tmp_path / name, verify=False, **options)

    return run


def switch(*rules):
    cases = "".join(
        f"case {n}: {{ double x[] = {{{', '.join(x)}}}, w[] = {{{', '.join(w)}}}; break; }}\n"
        for n, (x, w) in enumerate(rules)
    )
    return f"void f(int n) {{ switch (n) {{\n{cases}}} }}\n"


def test_an_integer_division_does_not_make_a_half_table(audit):
    text = "x = [-0.7745966692d0, 0d0, 0.7745966692d0]\nw = [5d0/9, 8d0/9, 5/9]\n"
    (table,) = audit("rule.f90", text).tables
    assert (table.verdict, table.is_half) == ("wrong", False)
    assert [float(f.correct) for f in table.findings] == [5 / 9]


def test_a_node_that_no_rule_uses(audit):
    x, w = gauss(3)
    text = switch(([*x, "0.123456789"], w))
    assert audit("rule.c", text).verdict == "undecided"
    assert audit("rule.c", text, nodes="x", weights="w").verdict == "correct"


def test_a_half_table_among_full_ones(audit):
    x, w = gauss(3)
    assert audit("rule.c", switch((x[:2], w[:2]))).verdict == "correct"
    result = audit("rule.c", switch((x[:2], w[:2]), gauss(4), gauss(5)))
    assert [table.verdict for table in result.tables] == ["undecided", "correct", "correct"]


def test_padded_half_tables_pass_together(audit):
    halves = [[c[n // 2 :] for c in gauss(n)] for n in (3, 4, 5, 6)]
    padded = [[c + ["0.0"] * (4 - len(c)) for c in half] for half in halves]
    assert audit("rule.c", switch(*padded)).verdict == "correct"


@pytest.mark.parametrize("damage", [lambda c: c[:1], lambda c: ["unknown", *c[1:]]])
def test_a_damaged_rule_beside_sound_ones(audit, damage):
    x, w = gauss(6)
    result = audit("rule.c", switch(gauss(4), (damage(x), w)))
    assert (result.verdict, result.exit_status) == ("undecided", 3)
    open_tables = [table for table in result.tables if table.verdict == "undecided"]
    assert open_tables or any(part["suspect"] for part in result.to_dict()["skipped"])


def test_a_damaged_cell_beside_a_sound_table(audit):
    def block(n):
        return f"n = {n}\nx,w\n" + "".join(f"{x},{w}\n" for x, w in zip(*gauss(n), strict=True))

    assert audit("rules.csv", block(3) + block(4)).exit_status == 0
    assert audit("rules.csv", block(3) + block(4).replace("0.33", "0.3O", 1)).exit_status == 1
    assert audit("rules.csv", block(3) + block(2).replace("\n0.57", "\nO.57")).exit_status == 1


def test_lost_signs_do_not_make_an_unknown_half_table():
    x, w = gauss(2, "chebyshev2")
    assert audit_of([x[1], x[1]], w).verdict not in ("correct", "consistent")
    three_eighths = ["1", "1/3", "1/3", "1"], ["1/4", "3/4", "3/4", "1/4"]
    assert audit_of(*three_eighths).verdict not in ("correct", "consistent")


def test_two_rows_are_not_fitted_to_a_strange_interval():
    x, w = gauss(3, "chebyshev2")
    assert audit_of(x[::2], w[::2]).verdict not in ("correct", "consistent")
    x, w = (column[1:] for column in gauss(3, "chebyshev1", digits=12))
    table = audit_of(x, ["1.07719755120", w[1]])
    assert (table.points, faults(table)) == (3, [(1, "weight", "wrong digit")])


def test_an_unknown_rule_with_a_zero_weight():
    x, w = interpolatory(lambda: ["-0.9", "-0.2", "0.3", "0.95"])
    assert audit_of(x, w, "legendre").verdict == "consistent"
    assert audit_of([*x, "0.5"], [*w, "0.0"], "legendre").verdict == "undecided"
