"""The families of format version 2, against mpmath: their moments, and forgeries of them."""

import json
from fractions import Fraction as Q
from functools import cache

import mpmath as mp
import pytest
from support.certificates import answer, changed, generated

from certquad.verifier import irrational_laws
from certquad.verifier.arithmetic import span

COUNT, DIGITS = 7, 30
G, INF = mp.gamma, mp.inf
ACCEPTED = "rejected: the certificate claims nothing"
"""The answer to a weight function alone, once its moments have passed."""


def real(x):
    return mp.mpf(x.numerator) / x.denominator if isinstance(x, Q) else mp.mpf(x)


def summed(probability, first=0):
    """Moments of a law on the whole numbers, far into its tail."""
    table = cache(lambda *shapes: [probability(n, *shapes) for n in range(first, 200)])
    return lambda k, *shapes: mp.fsum(p * n**k for n, p in enumerate(table(*shapes), first))


def normal_between(k, a, b):
    """∫ v^k exp(-v²/2) dv, by the incomplete gamma function on either side of 0."""
    right = mp.gammainc((k + 1) / 2, max(a, 0) ** 2 / 2, max(b, 0) ** 2 / 2) if b > 0 else 0
    left = mp.gammainc((k + 1) / 2, min(b, 0) ** 2 / 2, min(a, 0) ** 2 / 2) if a < 0 else 0
    return (right + (-1) ** k * left) * mp.sqrt(2) ** (k - 1)


STANDARD = {  # the support of X, and a multiple of E X^k
    "t": (None, None, lambda k, n: (1 - k % 2) * n ** (k / 2) * G((k + 1) / 2) * G((n - k) / 2)),
    "laplace": (None, None, lambda k: (1 - k % 2) * G(k + 1)),
    "chi2": (0, None, lambda k, df: 2**k * G(df / 2 + k)),
    "f": (0, None, lambda k, m, n: (n / m) ** k * G(m / 2 + k) * G(n / 2 - k)),
    "pareto": (1, None, lambda k, b: 1 / (b - k)),
    "invgamma": (0, None, lambda k, a: G(a - k)),
    "chi": (0, None, lambda k, df: mp.sqrt(2) ** k * G((df + k) / 2)),
    "gengamma": (0, None, lambda k, a, c: G(a + k / c)),
    "lognorm": (0, None, lambda k, s: mp.exp((k * s) ** 2 / 2)),
    "poisson": (0, None, summed(lambda n, mu: mu**n / mp.factorial(n))),
    "binom": (0, 5, summed(lambda j, n, p: mp.binomial(n, j) * (p / (1 - p)) ** j)),
    "nbinom": (0, None, summed(lambda j, n, p: mp.binomial(n + j - 1, j) * (1 - p) ** j)),
    "geom": (1, None, summed(lambda n, p: (1 - p) ** n, 1)),
}
CASES = [
    "t 13/2 -1/3 2/7",
    "laplace 2 -3/5",
    "chi2 1/3 -1/3 2/7",
    "f 1/2 25/2 -1/3 2/7",
    "pareto 13/2 -1/3 -2/7",
    "invgamma 13/2 -1/3 2/7",
    "chi 1/3 -1/3 2/7",
    "chi 8 -1/3 -2/7",
    "gengamma 5/7 3/2 -1/3 2/7",
    "gengamma 13/2 -1 -1/3 2/7",
    "gengamma 7/2 1/2 -1/3 2/7",
    "gengamma 7/2 -7/3 -1/3 2/7",
    "lognorm 3/4 -1/3 2/7",
    "poisson 2/3 -1/3 2/7",
    "binom 5 1/3 -1/3 -2/7",
    "nbinom 2/3 3/4 -1/3 2/7",
    "geom 3/4 -1/3 2/7",
    "lognormal -3/2 2/3",
    "halfnormal 2/3",
    "weibull 5/7 2/3",
    *(f"truncnormal 1/3 2/3 {ends}" for ends in ("-1 2", "1/3 inf", "-inf 1/3", "-inf 1", "0 inf")),
    *(f"truncnormal 1/3 2/3 {ends}" for ends in ("1 3/2", "-3 -2", "-inf inf", "-1/3 1", "8 inf")),
    *(f"truncnormal 1/3 2/3 {ends}" for ends in ("40 41", "-inf -99")),
]
COUNTING = ("poisson", "binom", "nbinom", "geom")


def described(case):
    """The parameters, and x = loc + scale·X: loc, scale, the ends of X and a multiple of E X^k."""
    name, *texts = case.split()
    if name == "truncnormal":
        mu, sigma = map(Q, texts[:2])
        a, b = (None if "inf" in text else (Q(text) - mu) / sigma for text in texts[2:])
        ends = -INF if a is None else real(a), INF if b is None else real(b)
        return texts[:2], mu, sigma, a, b, lambda k: normal_between(k, *ends)
    values = [*map(Q, texts)]
    if name == "lognormal":
        mu, sigma = map(real, values)
        return texts, 0, 1, 0, None, lambda k: mp.exp(k * mu + (k * sigma) ** 2 / 2)
    kind, values = {
        "halfnormal": ("chi", [1, 0, values[0]]),
        "weibull": ("gengamma", [1, values[0], 0, values[-1]]),
    }.get(name, (name, values))
    a, b, moment = STANDARD[kind]
    return texts, *values[-2:], a, b, lambda k: moment(k, *map(real, values[:-2]))


@cache
def _weight(case, offset, digits):
    name = case.split()[0]
    with mp.workdps(digits + 50):
        parameters, loc, scale, a, b, moment = described(case)
        raw = [moment(mp.mpf(k)) / moment(mp.mpf(0)) * real(scale) ** k for k in range(COUNT)]
        moments = [
            mp.fsum(mp.binomial(k, j) * raw[j] * real(-offset) ** (k - j) for j in range(k + 1))
            for k in range(COUNT)
        ]
        texts = [Q(mp.nstr(m, digits + 10)) for m in moments]
    values = [[str(m - abs(m) / 10**digits), str(m + abs(m) / 10**digits)] for m in texts[1:]]
    ends = [None if end is None else str(loc + scale * end) for end in (a, b)][
        :: 1 if scale > 0 else -1
    ]
    support = [ends[0] or "-inf", ends[1] or "inf"]
    weight = {"family": name, "parameters": parameters, "support": support}
    return json.dumps({**weight, "centre": str(loc + offset), "moments": ["1", *values]})


def stated(case, offset=0, digits=DIGITS):
    """A file with this weight function and mpmath's moments about loc + offset, and no level."""
    top = {"format": "certquad-certificate", "version": 2, "fixed_nodes": [], "tower": []}
    weight = json.loads(_weight(case, offset, digits))
    return {**top, "weight": weight, "levels": [], "refutation": None}


@pytest.mark.parametrize("case", CASES)
def test_the_moments_are_those_of_mpmath(case):
    assert answer(stated(case)) == ACCEPTED
    if case.startswith((*COUNTING, "truncnormal")):
        assert answer(stated(case, Q(-5, 7))) == ACCEPTED
    else:
        assert "centre of this family must be its loc" in answer(stated(case, Q(-5, 7)))
        assert "centre of this family must be its loc" in answer(stated(case, Q(5, 7)))


@pytest.mark.parametrize("case", CASES)
def test_a_false_moment_is_rejected(case):
    document = stated(case)
    for k in (1, COUNT - 1):
        lower, upper = map(Q, document["weight"]["moments"][k])
        step = upper - lower or Q(1, 10**DIGITS)
        for shift in (step, -step):
            forged = changed(
                document, {f"weight.moments.{k}": [str(lower + shift), str(upper + shift)]}
            )
            assert answer(forged) == f"rejected: moment {k} of the family is not what is claimed"


@pytest.mark.parametrize("case", CASES)
def test_a_false_parameter_or_support_is_rejected(case):
    document = stated(case)
    weight = document["weight"]
    forgeries = [
        {f"weight.{key}.{i}": str(Q(x) + step)}
        for key in ("parameters", "support")
        for i, x in enumerate(weight[key])
        for step in (Q(1, 10**9), Q(-1, 10**9))
        if "inf" not in x
    ]
    forgeries += [
        {f"weight.support.{i}": x}
        for i, x in enumerate(["-inf", "inf"])
        if x not in weight["support"]
    ]
    if not case.startswith("truncnormal"):  # which a cut far out hardly changes
        forgeries += [
            {f"weight.support.{i}": x[:-3] + "99"}
            for i, x in enumerate(weight["support"])
            if "inf" in x
        ]
    forgeries += [{"weight.parameters": weight["parameters"][1:]}, {"version": 1}]
    forgeries += [{"weight.parameters": [*weight["parameters"], "1"]}]
    for changes in forgeries:
        if case.endswith("40 41") and "weight.support.1" in changes:
            continue  # the density there is exp(-90) of that at the other end
        found = answer(changed(document, changes))
        assert found.startswith("rejected") and found != ACCEPTED, changes


@pytest.mark.parametrize(
    "case",
    [
        *("t 0 0 1", "t 9 0 0", "chi2 0 0 1", "f 0 30 0 1", "f 1 0 0 1", "pareto 0 0 1"),
        *("invgamma 0 0 1", "poisson 0 0 1", "geom 0 0 1", "geom 1 0 1", "nbinom 0 1/2 0 1"),
        *("binom 0 1/2 0 1", "binom 9/2 1/2 0 1", "binom 5 0 0 1", "binom 5 1 0 1"),
        *("chi 0 0 1", "chi 1 0 0", "gengamma 0 1 0 1", "gengamma 1 0 0 1", "lognorm 0 0 1"),
        *("lognormal 0 0", "halfnormal 0", "halfnormal -1", "truncnormal 0 0"),
        *("weibull 0 1", "weibull -1/9 1", "weibull 1 0", "weibull 1 -1"),
    ],
)
def test_a_parameter_out_of_range_is_rejected(case):
    name, *parameters = case.split()
    changes = {"weight.family": name, "weight.parameters": parameters}
    assert (
        answer(changed(stated("halfnormal 2/3"), changes))
        == "rejected: a parameter is out of range"
    )


@pytest.mark.parametrize(
    ("case", "order"),
    [
        *(
            ("t 5 0 1", 5),
            ("t 4 0 1", 4),
            ("t 1/2 0 1", 1),
            ("f 1/2 12 0 1", 6),
            ("f 3 1/2 0 1", 1),
        ),
        *(("pareto 3 0 1", 3), ("pareto 1/2 0 1", 1), ("invgamma 5/2 0 1", 3)),
        *(("invgamma 1/2 0 1", 1), ("gengamma 3/2 -2 0 1", 3), ("gengamma 1/2 -1 0 1", 1)),
    ],
)
def test_a_moment_that_does_not_exist_is_rejected(case, order):
    name, *parameters = case.split()
    support = [{"t": "-inf", "pareto": "1"}.get(name, "0"), "inf"]
    weight = {"family": name, "parameters": parameters, "support": support, "centre": "0"}
    for count, expected in (
        (order, ACCEPTED),
        (order + 1, f"rejected: moment {order} of the family does not exist"),
    ):
        weight["moments"] = ["1", *[["-1e9", "1e9"]] * (count - 1)]
        assert answer(changed(stated("halfnormal 2/3"), {"weight": weight})) == expected


def test_the_precision_follows_the_claim_and_makes_up_for_cancellation():
    assert answer(stated("weibull 5/7 2/3", digits=200)) == ACCEPTED
    sharp = stated("lognorm 3/4 0 -1", digits=1300)
    sharp["weight"]["moments"][2:] = [["0", "9"]]
    assert answer(sharp) == ACCEPTED
    narrow = generated("truncnormal(0,1,1,1.00000000000000000001)", "3")
    assert answer(narrow) == "verified"


def test_an_irrational_moment_that_is_claimed_exactly_is_never_accepted():
    document = stated("halfnormal 2/3")
    lower, upper = map(Q, document["weight"]["moments"][1])
    assert answer(changed(document, {"weight.moments.1": str((lower + upper) / 2)})).startswith(
        "rej"
    )
    # This moment is exactly 1, which no ball can show.
    whole = changed(stated("truncnormal 0 1 -inf inf"), {"weight.moments": ["1", "0", "1"]})
    assert answer(whole).startswith("undecided: moment 2 of the family is not proved")


@pytest.mark.parametrize(
    ("name", "arithmetic"),
    [
        *((name, "exact") for name in ("t(10)", "binom(5,0.4)", "f(3,20,1,2)", "weibull(1/2,3)")),
        *((name, "ball") for name in ("chi(3)", "lognormal(1,1/2)", "truncnormal(1,2,-1,3)")),
    ],
)
def test_a_generated_certificate_is_verified_and_no_other_law_can_take_its_rule(name, arithmetic):
    document = generated(name, "3")
    assert (document["version"], document["levels"][0]["arithmetic"]) == (2, arithmetic)
    assert answer(document) == "verified"
    other = generated(name.replace(")", "1)", 1), "3")
    assert answer(changed(document, {"weight": other["weight"]})).startswith("rejected: level 1")


def test_long_rational_moments_are_listed_as_enclosures_and_used_exactly():
    document = generated("weibull(1/99,1)", "2")
    assert isinstance(document["weight"]["moments"][-1], list) and answer(document) == "verified"


CONSTANTS = {
    "exp": (mp.exp, ["0", "1", "-1", "1/3", "-7/3", "999/1000", "12345/7", "-1e30"]),
    "two_to": (lambda x: 2**x, ["0", "1/2", "999/1000", "1/1000", "22/7"]),
    "gamma": (G, ["1", "1/2", "1/1000", "999/1000", "22/7", "30"]),
    "normal_tail": (
        lambda u: mp.sqrt(mp.pi / 2) * mp.erfc(u / mp.sqrt(2)),
        ["0", "1/3", "1", "2", "5/2", "3", "4", "5", "8", "11", "12", "20", "24", "25", "1e9"],
    ),
}


@pytest.mark.parametrize("name", CONSTANTS)
def test_a_constant_is_enclosed_and_tightly(name):
    function, arguments = CONSTANTS[name]
    for x in map(Q, arguments):
        with mp.workprec(1400):
            value = function(real(x))
            for bits in (*range(2, 12), 43, 64, 300):
                found = getattr(irrational_laws, name)(x, bits)
                middle, radius = (mp.ldexp(n, found.exp) for n in (found.mid, found.rad))
                assert abs(middle - value) <= radius, (x, bits)
                assert bits < 40 or radius < mp.ldexp(value, 12 - bits), (x, bits)


@pytest.mark.parametrize("bits", [1, 2, 3, 20, 64])
@pytest.mark.parametrize("ratio", [(1, 2), (1, 3), (0, 1), (49, 100)])
def test_a_geometric_series_holds_its_sum(ratio, bits):
    assert span(irrational_laws.series(lambda j: ratio, bits)).holds(1 / (1 - Q(*ratio)))


def test_a_series_goes_on_while_its_terms_may_grow_again():
    ratios = {1: (2, 3), **dict.fromkeys(range(2, 60), (3, 5)), 60: (10**30, 1)}
    terms = [Q(1)]
    for j in range(1, 61):
        terms.append(terms[-1] * Q(*ratios[j]))
    assert span(irrational_laws.series(lambda j: ratios.get(j, (0, 1)), 8)).holds(sum(terms))
