"""The verdicts of a search, against published towers and against other algorithms."""

import pickle
from fractions import Fraction

import pytest
import sympy
from flint import arb, arb_poly, fmpq_poly
from hypothesis import given, settings
from hypothesis import strategies as st
from support import plain
from support.outcomes import reason_of, rule_of

import certquad
from certquad.certificate import Reason
from certquad.construct.polynomials import to_balls
from certquad.numerics.balls import TooWideError, precision
from certquad.searching import chains

NORMAL = "normal(0,1)"


def figures(result):
    return {t.add: (t.points, t.degree, t.negative_weights) for t in result}


@pytest.fixture(scope="module")
def normal():
    return certquad.search(NORMAL, start=1, max_add=30, depth=4)


def test_the_towers_of_genz_and_keister(normal):
    found = figures(normal)
    assert len(found) == 80  # as kes counts them
    assert normal.complete
    assert found[1,] == (1, 1, 0)
    assert found[1, 2, 6, 10] == (19, 29, 2)
    assert {add[-1]: x for add, x in found.items() if add[:-1] == (1, 2, 6, 10)} == {
        16: (35, 51, 0),
        18: (37, 55, 0),
        22: (41, 63, 2),
        24: (43, 67, 2),
    }
    assert list(found) == sorted(found)
    assert len(normal) + normal.refuted == 1 + 30 * sum(len(add) <= 4 for add in found)
    assert list(pickle.loads(pickle.dumps(normal))) == list(normal)


@pytest.mark.long
@pytest.mark.parametrize(
    ("weight", "max_add", "depth", "towers", "with_negative"),
    [("legendre", 50, 5, 1021, 162 + 2), (NORMAL, 100, 6, 898, 274)],
)
def test_the_counts_in_bourquins_library(weight, max_add, depth, towers, with_negative):
    """From the Kronrod Extensions Library, which takes two Legendre towers for positive."""
    result = certquad.search(weight, "1-50", max_add, depth)
    assert result.complete
    assert (len(result), sum(t.negative_weights > 0 for t in result)) == (towers, with_negative)


def test_a_tower_that_the_library_takes_for_positive():
    found = figures(certquad.search("legendre", 2, 32, 3))
    assert found[2, 14, 16, 32] == (64, 95, 2)
    assert certquad.generate("legendre", [2, 14, 16, 32], digits=5)[-1].negative_weights == 2


def test_the_map_has_the_known_kronrod_steps():
    chart = certquad.extension_map(NORMAL, 20, 40)
    assert (len(chart), sum(cell.exists for cell in chart)) == (800, 153)  # as kes counts them
    kronrod = {n: chart[n, n + 1] for n in range(1, 11)}
    assert {n: cell.tower.degree for n, cell in kronrod.items() if cell.exists} == {
        1: 5,
        2: 7,
        4: 13,
    }
    assert kronrod[4].tower.negative_weights == 2
    assert kronrod[3].outcome == kronrod[5].outcome == "non-real nodes"
    laguerre = certquad.extension_map("laguerre", 10, 11)
    assert not any(laguerre[n, n + 1].exists for n in range(1, 11))
    assert laguerre[1, 2].outcome == "nodes outside the support"


@pytest.mark.parametrize(
    ("weight", "moments", "support"),
    [
        ("beta(1/2,1/2)", plain.beta_moments(sympy.S.Half, sympy.S.Half, 20), (0, 1)),
        ("beta(3,3)", plain.beta_moments(3, 3, 20), (0, 1)),
        ("gamma(2,1)", plain.gamma_moments(2, 1, 20), (0, None)),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_the_map_agrees_with_the_papers_plain_algorithm(weight, moments, support):
    for cell in certquad.extension_map(weight, 2, 5):
        F = plain.extend(sympy.Poly(1, plain.t), cell.start, moments, support)
        G = plain.extend(F, cell.add, moments, support)
        assert cell.outcome == (G if isinstance(G, str) else "exists"), cell


HALVES = st.integers(-1, 6).map(lambda k: Fraction(k, 2))
WEIGHTS = st.one_of(
    st.builds("jacobi({},{})".format, HALVES, HALVES),
    st.builds("jacobi({0},{0})".format, HALVES),
    st.builds("laguerre({})".format, HALVES),
    st.sampled_from([NORMAL, "halfnormal(1)", "truncnormal(0,1,-2,2)", "triangular(-1,0,1)"]),
)


@settings(max_examples=20)
@given(WEIGHTS, st.sampled_from(["", "", "0", "1", "-1,1", "-1/2,1/2", "-1,0,1", "0,1/2"]))
def test_every_verdict_agrees_with_enclosing_the_nodes(weight, fixed):
    if weight.startswith(("laguerre", "halfnormal")):
        fixed = ",".join(x for x in fixed.split(",") if not x.startswith("-"))
    for cell in certquad.extension_map(weight, 2, 5, fixed_nodes=fixed):
        tower = [cell.start, cell.add]
        rule = rule_of(weight, tower, fixed_nodes=fixed, digits=3, verify=False)
        assert cell.exists == (reason_of(rule) is None), cell
        if cell.exists:
            level = rule.certificate.levels[-1]
            expected = level.degree, level.negative_weights, level.zero_weights
            assert (
                cell.tower.degree,
                cell.tower.negative_weights,
                cell.tower.zero_weights,
            ) == expected


@pytest.mark.parametrize(
    ("fixed", "negative", "zero"),
    [("-1,0,1", 0, 1), ("-1,1,2", 0, 1), ("-2,-1,1,2", 0, 2), ("-1/2,0,1/2", 1, 0)],
)
def test_weights_of_zero_are_counted_apart(fixed, negative, zero):
    """The nodes ±1 are Gauss's, so a few further nodes get weight 0."""
    (tower,) = certquad.search(NORMAL, start=0, depth=0, fixed_nodes=fixed)
    assert (tower.negative_weights, tower.zero_weights) == (negative, zero)
    assert tower.to_dict().get("zero_weights", 0) == zero


def test_coinciding_nodes_are_refuted():
    # m_6 / m_4 = 1/4 makes G = t³.
    chart = certquad.extension_map("gegenbauer(7)", 3, 1, fixed_nodes="-1/2,1/2")
    assert chart.failed_starts[3] == "repeated node"
    # ∫ (t + 4/5) (t - 2)² ρ = 0 makes G = t - 2.
    chart = certquad.extension_map(NORMAL, 1, 1, fixed_nodes="-4/5,2")
    assert chart.failed_starts == {1: "shared node"}


def test_roots_on_the_ends_of_the_support_are_inside():
    found = figures(certquad.search("beta(1/2,1/2)", max_add=12))
    assert found[1, 2, 4, 6, 12] == (25, 47, 0)  # the paper's tower


def test_fixed_nodes_give_lobatto_and_radau():
    assert figures(certquad.search("legendre", "0-2", depth=0, fixed_nodes="-1,1")) == {
        (n,): (n + 2, 2 * n + 1, 0) for n in range(3)
    }
    assert figures(certquad.search("laguerre", 3, depth=0, fixed_nodes=[0])) == {(3,): (4, 6, 0)}


def test_positive_keeps_the_towers_that_are_positive_at_every_level(normal):
    negative = {t.add for t in normal if t.negative_weights}
    expected = [t for t in normal if not any(t.add[:k] in negative for k in range(1, 6))]
    result = certquad.search(NORMAL, 1, 30, 4, positive=True)
    assert list(result) == expected
    assert (1, 2, 8, 20) in figures(result)
    assert (1, 2, 6, 10, 16) not in figures(result)


@pytest.mark.parametrize("degree", [0, 1, 2, 15, 51, 62, 67, 77, 81, 82])
def test_best_for_degree_is_the_best_of_the_whole_search(normal, degree):
    reaching = [t for t in normal if t.degree >= degree]
    best = [t for t in reaching if t.points == min(t.points for t in reaching)]
    result = certquad.search(NORMAL, 1, 30, 4, best_for_degree=degree)
    assert list(result) == best
    assert result.complete


def test_without_a_depth_the_search_goes_as_deep_as_there_are_towers():
    assert max(figures(certquad.search("legendre", max_add=16)), key=len) == (1, 2, 4, 8, 16)


def test_a_density_gives_the_towers_of_its_name():
    named = certquad.search("halfnormal(1)", max_add=8)
    assert list(certquad.search(density="exp(-x**2/2)", support="0,inf", max_add=8)) == list(named)
    assert named.complete
    assert len(named) > 5


def test_rounded_moments_give_true_verdicts_and_list_the_rest():
    exact = figures(certquad.search("exponential", max_add=9, depth=2))
    moments = ["1", *(f"{sympy.factorial(k)}.{'0' * 14}" for k in range(1, 40))]
    result = certquad.search(moments=moments, support="0,inf", max_add=9, depth=2)
    unknown = {candidate.add for candidate in result.undecided}
    assert {add: x for add, x in exact.items() if not {add[:2], add} & unknown} == figures(result)
    assert len(result) > 1
    assert not result.complete
    assert all("too coarse" in candidate.reason for candidate in result.undecided)


def test_a_degree_that_rounding_hides_is_a_lower_bound():
    moments = ["1", *(f"{1 / (k + 1):.15f}" for k in range(1, 12))]
    request = {"moments": moments, "support": "0,1", "max_add": 2, "depth": 1}
    gauss = certquad.search(**request)[1]
    assert (gauss.add, gauss.degree, gauss.to_dict()["degree_is_exact"]) == ((1, 2), 4, False)
    best = certquad.search(**request, best_for_degree=5)
    assert (len(best), [candidate.add for candidate in best.undecided]) == (0, [(1, 2)])


def test_steps_past_the_known_moments_are_undecided():
    result = certquad.search(
        moments=[1, 0, 1, 0, 3, 0, 15, 0, 105], support="-inf,inf", max_add=5, depth=1
    )
    assert [(t.add, t.degree) for t in result] == [((1,), 1), ((1, 2), 5), ((1, 4), 8)]
    assert not result[-1].degree_is_exact
    assert [candidate.add for candidate in result.undecided] == [(1, 5)]


ROOTS = st.lists(st.integers(-9, 9), min_size=1, max_size=7)


def with_roots(roots):
    P = fmpq_poly([1])
    for x in roots:
        P *= fmpq_poly([-x, 1])
    return P


def answers(question, *polynomials):
    """The exact answer, and the one in balls if they give one."""
    with precision(64):
        exact = question(*polynomials)
        try:
            return {exact, question(*map(to_balls, polynomials))}
        except TooWideError:
            return {exact}


@given(ROOTS, st.booleans(), st.integers(-9, 9), ROOTS)
def test_chains_on_known_roots(roots, with_pair, end, others):
    G = with_roots(roots)
    repeated = Reason.REPEATED_NODE if len(set(roots)) < len(roots) else None
    pair = fmpq_poly([end * end + 1, 2 * end, 1] if with_pair else [1])
    assert answers(chains.fault_in_roots, G * pair) == {
        Reason.NON_REAL_NODES if with_pair else repeated
    }
    assert answers(lambda P: chains.has_root_beyond(P, Fraction(end), 1), G) == {max(roots) > end}
    assert answers(lambda P: chains.has_root_beyond(P, Fraction(end), -1), G) == {min(roots) < end}
    assert answers(chains.share_a_root, G, with_roots(others)) == {bool({*roots} & {*others})}


@given(st.dictionaries(st.integers(-9, 9), st.integers(-3, 3), min_size=1, max_size=7))
def test_chains_on_known_residues(residues):
    Q = sum((w * with_roots(residues.keys() - {x}) for x, w in residues.items()), fmpq_poly([]))
    weights = list(residues.values())
    expected = sum(w < 0 for w in weights), weights.count(0)
    assert answers(chains.signs_of_residues, Q, with_roots(residues)) == {expected}


@pytest.mark.parametrize("constant", [arb(0, 1e-9), arb("nan")])
def test_a_ball_that_could_go_either_way_gives_no_answer(constant):
    G = arb_poly([constant, 0, 1])
    for question in (
        lambda: chains.fault_in_roots(G),
        lambda: chains.has_root_beyond(G, Fraction(0), 1),
        lambda: chains.share_a_root(G, arb_poly([0, 1])),
    ):
        with pytest.raises(TooWideError):
            question()


def test_no_tower_has_a_node_between_an_irrational_end_and_its_rounding():
    """This is Laguerre's weight, moved. Its tower 1,2 has a node just outside, and 1,3 has none."""
    found = certquad.search(density="exp(-1e17*(x-pi))", support="pi,inf", max_add=3, depth=1)
    assert [tower.add for tower in found.towers] == [(1,), (1, 3)]
    assert [step.add for step in found.undecided] == [(1, 2)]
