"""A loop over long numbers looks at the clock for each of them, and one over short numbers once."""

from fractions import Fraction
from types import SimpleNamespace

import pytest

from certquad.verifier import clock
from certquad.verifier.arithmetic import Interval, ball
from certquad.verifier.evaluation import Evaluator
from certquad.verifier.fixed import check_rational_nodes
from certquad.verifier.grid import Grid
from certquad.verifier.polynomials import dots

LONG, COUNT = 2 * clock.SHORT_BITS, 12


def looks(work):
    ticks = []
    clock._look.set(ticks.append)
    work()
    return len(ticks)


def test_the_bits_decide():
    counts = [
        looks(lambda bits=bits: list(clock.paced(range(5), bits)))
        for bits in (None, clock.SHORT_BITS + 1, clock.SHORT_BITS)
    ]
    assert counts == [5, 5, 1]


def test_sums_of_products():
    short, long = [1] * COUNT, [1] * (COUNT - 1) + [1 << LONG]
    pairs = (short, short), (short, long), (long, short)
    assert [looks(lambda pair=pair: dots(*pair, range(1))) for pair in pairs] == [1, COUNT, COUNT]


@pytest.mark.parametrize(("bits", "places"), [(LONG, 9), (64, LONG)])
def test_horner_s_rule(bits, places):
    def cost(bits, places):
        A = [ball(1, bits), 0, 0, 0] * COUNT
        return looks(lambda: Evaluator(A)(1 - Fraction(1, 2**places)))

    assert cost(bits, places) >= cost(64, 9) + COUNT


@pytest.mark.parametrize(("bits", "unit"), [(LONG, 1), (64, 1 << LONG // 4)], ids=["bits", "nodes"])
def test_products_of_differences(bits, unit):
    def cost(bits, unit):
        nodes = [Interval(Fraction(k * unit), Fraction(k * unit)) for k in range(COUNT)]
        return looks(lambda: Grid(nodes, [True] * COUNT, bits))

    assert cost(bits, unit) > cost(64, 1)


def test_placing_fixed_nodes():
    """Each is compared with its neighbour and with the support, and then moved to the centre."""
    weight = SimpleNamespace(support=(-1, COUNT), centre=0)
    claims = SimpleNamespace(weight=weight, fixed_nodes=[*range(COUNT)])
    assert looks(lambda: check_rational_nodes(claims)) == 3 * COUNT - 1
