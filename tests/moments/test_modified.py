"""Modified moments against a classical family."""

import math
from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from support.recurrences import rounded

import certquad
from certquad.errors import InputError
from certquad.moments.resolve import resolve_weight
from certquad.numerics.enclosure import Enclosure

t = sympy.Symbol("t")


def of_the_logarithm(count, is_monic=True):
    """∫ -log(t) P_k(2t - 1) dt over [0, 1] is (-1)^k / (k (k + 1)), and 1 for k = 0."""
    standard = [Fraction((-1) ** k, k * (k + 1) or 1) for k in range(count)]
    return [m / math.comb(2 * k, k) ** is_monic for k, m in enumerate(standard)]


def logarithmic_rule(points):
    moments = [Fraction(1, (k + 1) ** 2) for k in range(2 * points)]
    return certquad.generate(moments=moments, support="0,1", add=points, verify=False)


@pytest.mark.parametrize(
    ("basis", "support", "polynomial"),
    [
        ("standard legendre", "0,1", lambda k: sympy.legendre(k, 2 * t - 1)),
        ("standard chebyshev1", None, lambda k: sympy.chebyshevt(k, t)),
        ("standard chebyshev2", "0,4", lambda k: sympy.chebyshevu(k, t / 2 - 1)),
        ("standard gegenbauer(3)", None, lambda k: sympy.gegenbauer(k, 3, t)),
        (
            "standard jacobi(-1/3,-2/3)",
            None,
            lambda k: sympy.jacobi(k, -sympy.S(1) / 3, -sympy.S(2) / 3, t),
        ),
        ("standard laguerre(2)", None, lambda k: sympy.assoc_laguerre(k, 2, t)),
        ("standard hermite", "0,1", lambda k: sympy.hermite(k, t)),
        ("hermite_e", None, lambda k: sympy.hermite_prob(k, t)),
        ("monic laguerre", "0,1", lambda k: sympy.monic(sympy.laguerre(k, t), t) if k else 1),
    ],
)
def test_exact_modified_moments_are_those_of_sympys_polynomials(basis, support, polynomial):
    """The weight function is 1 on [0, 1]."""
    moments = [sympy.Poly(polynomial(k), t).integrate().eval(1) for k in range(4)]
    rule = certquad.generate(moments=moments, basis=basis, support=support, add=2)
    assert [c.lower for c in rule.certificate.levels[0].G] == [Fraction(1, 6), -1, 1]
    assert rule.certificate.format_version == 1


@pytest.mark.parametrize(("basis", "is_monic"), [("legendre", True), ("standard legendre", False)])
def test_rounded_ones_give_a_rule_that_ordinary_moments_cannot(basis, is_monic):
    (moments,) = rounded([of_the_logarithm(40, is_monic)], 16)
    rule = certquad.generate(moments=moments, basis=basis, support="0,1", add=20)
    assert rule.digits >= 8
    assert rule[0].to_strings() == logarithmic_rule(20)[0].to_strings(rule.digits)
    assert "polynomials on [0, 1]" in rule.weight.notes[0]


def chebyshev_algorithm(modified):
    """α_0, β_1, α_1, ... from ordinary moments, by Gram and Schmidt in fractions."""
    basis = [
        sympy.Poly(sympy.legendre(k, 2 * t - 1), t).monic().all_coeffs()[::-1]
        for k in range(len(modified))
    ]
    moments = []
    for value, q in zip(modified, basis, strict=True):
        moments.append(value - sum(Fraction(str(c)) * m for c, m in zip(q, moments, strict=False)))
    before, row, found = [0] * len(moments), moments, []
    for k in range(len(moments) // 2):
        beta = row[k] / before[k - 1] if k else 0
        alpha = row[k + 1] / row[k] - (before[k] / before[k - 1] if k else 0)
        found += [beta, alpha]
        before, row = (
            row,
            [row[j + 1] - alpha * row[j] - beta * before[j] for j in range(len(row) - 1)],
        )
    return found[1:]


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.integers(3, 9), st.lists(st.sampled_from([-1, 0, 1]), min_size=8, max_size=8))
def test_moments_anywhere_within_their_enclosures_stay_inside_the_recurrence(digits, sides):
    true, radii = of_the_logarithm(8), [Fraction(1, 4**k * 10**digits) for k in range(8)]
    given_ = [Enclosure(m - r, m + r) for m, r in zip(true, radii, strict=True)]
    weight = resolve_weight(moments=given_, basis="legendre", support="0,1")
    moved = [m + side * r for m, side, r in zip(true, sides, radii, strict=True)]
    found = weight.recurrence(weight.moment_count, 0)[1:]
    assert len(found) >= 3
    assert all(x in y for x, y in zip(chebyshev_algorithm(moved), found, strict=False))


def test_a_symmetry_survives_the_rounding():
    """The weight function is 1 on [-1, 1]."""
    (moments,) = rounded([[0 if k % 2 else Fraction(2, 1 - k * k) for k in range(12)]], 20)
    rule = certquad.generate(moments=moments, basis="standard chebyshev1", add=[3, 4])
    assert rule[-1].to_strings() == certquad.generate("legendre", [3, 4])[-1].to_strings(
        rule.digits
    )


@pytest.mark.parametrize(
    ("request_", "complaint"),
    [
        ({"weight": "legendre", "basis": "legendre"}, "is for moments"),
        ({"moments": [1, 0], "basis": "triangular(0,1,2)"}, "must be one of legendre"),
        ({"moments": [1, 0], "basis": "legendr"}, "did you mean legendre"),
        ({"moments": [1, 0], "basis": "standard gegenbauer(0)"}, "use standard chebyshev1"),
        ({"moments": lambda k: 1, "basis": "legendre"}, "not a function of k"),
        ({"moments": [1, 0, -1, 0], "basis": "legendre"}, "order 2.*'standard legendre'"),
        (
            {"moments": ["1.000", 0, "-1.000", 0], "basis": "legendre"},
            "order 2.*'standard legendre'",
        ),
        ({"moments": ["1.000", 0, "0.100"], "basis": "legendre"}, "needs 4, and there are 3"),
        (
            {"moments": ["1.000", 0, "-0.333", 0], "basis": "legendre"},
            "too coarse to fix the recurrence",
        ),
    ],
)
def test_what_cannot_be_used_is_refused_with_its_cause(request_, complaint):
    with pytest.raises(InputError, match=complaint):
        certquad.generate(add=2, **request_)
