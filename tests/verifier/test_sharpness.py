"""A second writer who keeps to the format page's rule on the widths of nodes is verified."""

from fractions import Fraction

import pytest
from support.certificates import answer, generated

ROOM = Fraction(1, 10**6)


def middle(value):
    return sum(map(Fraction, value)) / 2 if isinstance(value, list) else Fraction(value)


def around(centre, radius):
    return [str(centre - radius), str(centre + radius)]


def rewritten(weight, add, node_radius):
    """The last level, with ROOM on each side of its weights, resultant and discriminant."""
    document = generated(weight, add, digits=40)
    level = document["levels"][-1]
    x, w = ([middle(row[key]) for row in level["formula"]] for key in ("node", "weight"))
    for i, row in enumerate(level["formula"]):
        gap = min(abs(x[i] - other) for other in x if other != x[i])
        share = min(abs(w[i]) / sum(map(abs, w)), Fraction(1, len(x) ** 2))
        row["node"] = around(x[i], node_radius(gap, share))
        row["weight"] = around(w[i], ROOM * abs(w[i]))
    for key in ("resultant", "discriminant"):
        level[key] = around(middle(level[key]), ROOM * abs(middle(level[key])))
    level["digits"] = 1
    return document


TOWERS = [("legendre", "1,2,4,8"), ("normal(0,1)", "1,2,6,10"), ("gamma(3,1)", "1,3,7")]


@pytest.mark.parametrize(("weight", "add"), TOWERS)
def test_the_stated_widths_suffice(weight, add):
    assert answer(rewritten(weight, add, lambda gap, share: ROOM * gap * share / 16)) == "verified"


@pytest.mark.parametrize(("weight", "add"), TOWERS)
def test_nodes_only_as_sharp_as_the_weights_do_not(weight, add):
    assert answer(rewritten(weight, add, lambda gap, share: ROOM * gap)).startswith("undecided")
