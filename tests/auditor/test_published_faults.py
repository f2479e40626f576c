"""Faults that public libraries have shipped, each put into a table that mpmath makes.

The faulty entry is quoted from the file that its row names. The tower rules, which mpmath does
not have, are from `support.mp_rules`.
"""

from functools import cache

import mpmath
import numpy as np
import pytest
from scipy.special import roots_legendre
from support.audited import audit_of, cosines, gauss, lobatto, printed, radau
from support.mp_rules import tower_formula

import certquad


@cache
def _tower(tower, kind):
    count = 3 * sum(tower)
    with mpmath.workdps(160):
        even = {
            "legendre": lambda k: mpmath.mpf(2) / (k + 1),
            "hermite": lambda k: mpmath.gamma((k + 1) / mpmath.mpf(2)),
        }[kind]
        return tower_formula([0 if k % 2 else even(k) for k in range(count)], tower)


def tower(steps, digits, kind="legendre", factor=1):
    x, w = _tower(steps, kind)
    with mpmath.workdps(60):
        return printed(x, digits), printed([weight * factor for weight in w], digits)


def half(table):
    return [column[len(column) // 2 :] for column in table]


def with_entry(table, column, faulty):
    """The table with the faulty text in place of the entry that it is nearest to."""
    columns = [list(entries) for entries in table]
    value = float(faulty.replace(" ", "").replace("d", "e"))
    row = min(range(len(table[0])), key=lambda i: abs(float(table[column][i]) - value))
    columns[column][row] = faulty
    return columns


ONE_ENTRY = [
    # source, sound table, column, faulty entry, verdict, kind, the start of the right value
    (
        "jburkardt-m clenshaw_curtis_set.m",
        lambda: cosines(range(6), 5),
        0,
        "0.80901699437493732410",
        "wrong",
        "wrong digits",
        "0.80901699437494742410229",
    ),
    (
        "jburkardt-m hermite_set.m",
        lambda: gauss(17, "hermite", digits=30),
        1,
        "0.409200341495762798094994877854E-01",
        "wrong",
        "swapped digits",
        "0.04092003414975627980949948778538",
    ),
    (
        "jburkardt-m lobatto_set.m",
        lambda: lobatto(8, 30),
        1,
        "0.210704227143506039382991065776",
        "wrong",
        "wrong digit",
        "0.210704227143506039382992065775756",
    ),
    (
        "cesam intgauss.f",
        lambda: gauss(6, digits=15),
        0,
        ".23861 91860 82197",
        "wrong",
        "wrong digit",
        "0.23861918608319690863",
    ),
    (
        "fieldstone quadrature.tex",
        lambda: half(gauss(7, digits=15)),
        0,
        "0.946 107 912 342 759",
        "wrong",
        "wrong digit",
        "0.94910791234275852452",
    ),
    (
        "libMesh e77ced3",
        lambda: lobatto(5, 34),
        1,
        "0.1000000000000000055511151231257827",
        "imprecise",
        "float64 precision",
        "0.1000000000000000000000",
    ),
    (
        "QuadGK.jl gausskronrod.jl",
        lambda: tower((7, 8), 32),
        0,
        "-9.9145537112081263920685469752598e-01",
        "imprecise",
        "noise",
        "-0.991455371120812639206854697526328",
    ),
    (
        "chaospy genz_keister.py",
        lambda: half(tower((1, 2, 6, 10, 16), 17, "hermite")),
        1,
        "9.1262675363737921e-04",
        "wrong or imprecise",
        None,
        "0.00091262675363661801",
    ),
    (
        "jacobwilliams/quadpack issue 7",
        lambda: half(tower((25, 26), 32)),
        1,
        "0.0615808180 6783293507 8759824240 066 d0",
        "imprecise",
        "noise",
        "0.06158081806783293507875982424006455",
    ),
]


@pytest.mark.parametrize(
    "case",
    [pytest.param(c, id=c[0], marks=[pytest.mark.long] * (i > 6)) for i, c in enumerate(ONE_ENTRY)],
)
def test_one_faulty_entry(case):
    _, make, column, faulty, verdict, kind, right = case
    table = audit_of(*with_entry(make(), column, faulty))
    (finding,) = table.findings
    assert table.verdict in verdict and kind in (None, finding.kind)
    assert finding.printed == faulty and finding.correct.startswith(right)


def test_kratos_lobatto_7_ends_at_minus_one():
    x, w = lobatto(7, 17)
    (finding,) = audit_of([*x[:-1], "-1.00"], w).findings
    assert (finding.kind, finding.line, float(finding.correct)) == ("sign", 7, 1)


def test_chaospy_3_2_10_gave_the_ends_no_weight():
    table = audit_of(
        ["0.9", "1.", "1.1"], ["0.", "1.", "0."], "uniform(0.9,1.1)", rule="clenshaw-curtis"
    )
    assert table.verdict == "wrong"
    assert [float(f.correct) for f in table.findings] == pytest.approx([1 / 6, 2 / 3, 1 / 6])


def test_chaospy_fejer_2_is_clenshaw_curtis_without_its_ends():
    table = audit_of(*(column[1:-1] for column in cosines(range(9), 8)))
    assert (table.verdict, table.rule) == ("wrong", "fejer2")
    assert table.findings[0].correct.startswith("0.17796468096204990104")


@pytest.mark.parametrize("weights", [gauss, lobatto])
def test_tempestremap_served_lobatto_nodes_as_gauss_9(weights):
    table = audit_of(lobatto(9)[0], weights(9)[1], rule="gauss")
    assert table.verdict == "wrong"
    assert table.findings[0].correct.startswith("-0.96816023950762608983")


def test_sparsegrid_kpu_prints_17_digits_and_has_7():
    x, w = half(tower((1, 2, 4, 8), 20))
    nodes, weights = [(1 + float(v)) / 2 for v in x], [float(v) / 2 for v in w]
    table = audit_of(*([f"{round(v, 7):.16e}" for v in column] for column in (nodes, weights)))
    assert (table.verdict, table.rule, table.is_half) == ("imprecise", "patterson", True)
    assert any(f.correct.startswith("0.6116933432144834408") for f in table.findings)


@pytest.mark.long
def test_burkardts_genz_keister_41_has_mass_1_in_a_routine_for_root_pi(tmp_path):
    with mpmath.workdps(60):
        last = tower((1, 2, 6, 10, 22), 15, "hermite", 1 / mpmath.sqrt(mpmath.pi))
    rules = [tower((1, 2, 6, 10)[:k], 15, "hermite") for k in (2, 3, 4)] + [last]
    path = tmp_path / "gk.m"
    branches = (
        f"if n == {len(x)}\nx = [{' '.join(x)}];\nw = [{' '.join(w)}];\nend\n" for x, w in rules
    )
    path.write_text("".join(branches))
    verdicts = [table.verdict for table in certquad.audit(path, verify=False).tables]
    assert verdicts == ["correct"] * 3 + ["undecided"]
    claimed = audit_of(*last, "hermite")
    assert claimed.verdict == "wrong" and "1/√π" in claimed.notes[0]


@pytest.mark.long
def test_numpy_laggauss_187_gave_no_weights():
    x = gauss(187, "laguerre", digits=15)[0]
    table = audit_of(x, [np.nan] * 187, "laguerre", rule="gauss")
    assert (table.verdict, {f.kind for f in table.findings}) == ("wrong", {"NaN"})
    assert table.findings[0].correct.startswith("0.019636805809502995")


@pytest.mark.long
def test_scipy_roots_legendre_512_loses_digits_at_the_ends():
    x, w = roots_legendre(512)
    w[0] = w[-1] = 2.8252637330180452e-05  # as in SciPy's issue 19283
    table = audit_of(x, w)
    assert table.verdict == "imprecise"
    assert any(
        f.correct.startswith("2.825263737393469203")
        or f.correct.startswith("0.00002825263737393469203")
        for f in table.findings
    )


@pytest.mark.parametrize(
    ("make", "rule"),
    [
        (lambda: gauss(20, "hermite", digits=30), "gauss"),
        (lambda: gauss(20, "laguerre", digits=30), "gauss"),
        (lambda: lobatto(16, 30), "lobatto"),
        (lambda: radau(10), "radau"),
        (lambda: half(tower((10, 11), 33)), "kronrod"),
        pytest.param(lambda: cosines(range(65), 64), "clenshaw-curtis", marks=pytest.mark.long),
        pytest.param(lambda: half(tower((10, 11, 22), 33)), "patterson", marks=pytest.mark.long),
    ],
)
def test_the_sound_tables_of_burkardt_and_gsl(make, rule):
    table = audit_of(*make())
    assert (table.verdict, table.rule) == ("correct", rule)


def test_sparsegrid_kpn_17_is_genz_keister_19_without_a_pair():
    with mpmath.workdps(60):
        x = [t * mpmath.sqrt(2) for t in _tower((1, 2, 6, 10), "hermite")[0]]
        x = [t for t in x if abs(abs(t) - 3.2053) > 1e-3]
        powers = mpmath.matrix([[t**k for t in x] for k in range(17)])
        moments = [0 if k % 2 else mpmath.fac2(k - 1) for k in range(17)]
        sound = half((printed(x, 17), printed(mpmath.lu_solve(powers, moments), 17)))
    table = audit_of(*with_entry(sound, 1, "2.6692223033505302e-001"))
    assert (table.verdict, table.rule, table.points) == ("imprecise", "genz-keister", 17)
    assert [finding.printed for finding in table.findings] == ["2.6692223033505302e-001"]


@pytest.mark.long
def test_iadpython_radau_40_lost_digits_at_its_end():
    x, w = radau(40)
    mirrored = [f"{-float(t):.16f}" for t in x[::-1]], [f"{float(v):.15e}" for v in w[::-1]]
    table = audit_of(*with_entry(mirrored, 1, "0.004633983559006774"))
    assert (table.verdict, table.rule) == ("wrong", "radau")
    assert any(f.correct.startswith("0.0046356652303965016688") for f in table.findings)
