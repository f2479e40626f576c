"""Certificates as JSON documents to forge, and the verifier's answers to them."""

import json
import math
from fractions import Fraction
from functools import cache
from itertools import combinations

import certquad
from certquad import verifier

PAPER = "beta(1/2,1/2)"
_UNIFORM = ["1", "0", "1/3", "0", "1/5", "0", "1/7", "0", "1/9"]
_REQUESTS = {
    "exact": ("beta(2,3)", "1,2", {}),
    "ball": ("beta(2,3)", "1,2", {"arithmetic": "ball"}),
    "symmetric": ("legendre", "1,2,4", {}),
    "symmetric ball": ("legendre", "1,2,4", {"arithmetic": "ball"}),
    "paper": (PAPER, "1,2,4,6,12", {"digits": 50}),
    "end points": (PAPER, "1,2,4", {}),
    "fixed": ("legendre", "0,2", {"fixed_nodes": "-1,1"}),
    "radau": ("laguerre(1/2)", "2", {"fixed_nodes": "0"}),
    "negative weight": ("legendre", "0", {"fixed_nodes": "-1/2,0,1/4"}),
    "zero weight": ("legendre", "2", {"fixed_nodes": "-1,0"}),
    "hypothesis": (None, "1,2", {"moments": _UNIFORM, "support": "-1,1"}),
    "enclosed": (None, "2", {"density": "exp(-x^2/2)", "support": "0,inf"}),
    "dense": ("chebyshev2", "1,2,8", {"arithmetic": "ball"}),
    "at least": ("chebyshev2", "1,2,4", {"arithmetic": "ball"}),
    "no solution": ("legendre", "1,1", {}),
    "no solution ball": ("legendre", "1,1", {"arithmetic": "ball"}),
    "redundant": ("chebyshev2", "1", {"fixed_nodes": "-1/2,1/2"}),
    "repeated node": ("chebyshev2", "1,2", {"fixed_nodes": "-1,-1/2"}),
    "shared node": ("legendre", "1", {"fixed_nodes": "-1,1/2"}),
    "non-real": ("normal(0,1)", "3,4", {}),
    "non-real ball": ("normal(0,1)", "3,4", {"arithmetic": "ball"}),
    "outside": ("laguerre", "1,2", {}),
    "outside ball": ("laguerre", "1,2", {"arithmetic": "ball"}),
    "scaled": ("uniform(0,1e-300)", "6", {"arithmetic": "ball"}),
}
NAMES = list(_REQUESTS)


@cache
def _text(weight, add, **options):
    options = {key: list(x) if isinstance(x, tuple) else x for key, x in options.items()}
    try:
        rule = certquad.generate(weight, add, verify=False, **{"digits": 5, **options})
    except certquad.NoExtensionError as failure:
        return failure.certificate.content
    return rule.certificate.content


def generated(weight, add, **options):
    """A fresh copy of the certificate of a request. Each is generated once."""
    options = {key: tuple(x) if isinstance(x, list) else x for key, x in options.items()}
    return json.loads(_text(weight, add, **options))


def certificate(name):
    """A fresh copy of a small true certificate of the kind that the name says."""
    weight, add, options = _REQUESTS[name]
    return generated(weight, add, **options)


def encoded(document):
    return document if isinstance(document, bytes) else json.dumps(document).encode()


def verdict_on(document, golden=None, limit_factor=1):
    return verifier.verify(encoded(document), golden and encoded(golden), limit_factor)


def answer(document, golden=None, limit_factor=1):
    """The status and the reason. A MalformedError has the status "unusable"."""
    try:
        verdict = verdict_on(document, golden, limit_factor)
    except verifier.MalformedError as error:
        return f"unusable: {error}"
    return "verified" if verdict else f"{verdict.status}: {verdict.reason}"


def at(document, path):
    """What stands at a path such as "levels.0.add"."""
    for key in filter(None, path.split(".")):
        document = document[int(key) if isinstance(document, list) else key]
    return document


REMOVED = object()


def changed(document, changes):
    """A copy of the document, or of the named certificate, with new values at some paths."""
    document = certificate(document) if isinstance(document, str) else json.loads(encoded(document))
    for path, value in changes.items():
        parent, _, key = path.rpartition(".")
        container = at(document, parent)
        key = int(key) if isinstance(container, list) else key
        if value is REMOVED:
            del container[key]
        else:
            container[key] = value
    return document


def paths(value, prefix=""):
    """The path of everything inside a JSON value, parents first."""
    keys = value if isinstance(value, dict) else range(len(value)) if type(value) is list else ()
    for key in keys:
        yield f"{prefix}{key}"
        yield from paths(value[key], f"{prefix}{key}.")


def ends(value):
    """The two ends of a value of the format."""
    return [Fraction(end) for end in ([value] * 2 if isinstance(value, str) else value)]


def around(x, radius):
    """The enclosure x ± radius."""
    return [str(Fraction(x) - Fraction(radius)), str(Fraction(x) + Fraction(radius))]


def with_roots(roots):
    """The coefficients of the monic polynomial, constant term first."""
    P = [Fraction(1)]
    for x in roots:
        P = [low - Fraction(x) * high for low, high in zip([0, *P], [*P, 0], strict=True)]
    return P


def on_rational_nodes(weight, fixed, *steps):
    """The exact certificate of these nodes, from the definitions and without the generator.

    `weight` has centre 0 and exact moments, and each step lists its new nodes, all inside the
    support. Every value is true of the formula, whether or not the steps are optimal.
    """
    moments = [Fraction(m) for m in weight["moments"]]
    nodes, levels = {Fraction(x): 0 for x in fixed}, []
    for index, step in enumerate(steps, 1):
        old, new = list(nodes), [Fraction(y) for y in step]
        nodes = dict(sorted({**nodes, **dict.fromkeys(new, index)}.items()))
        weights = {x: _interpolatory_weight(x, nodes, moments) for x in nodes}
        errors = [m - sum(w * x**k for x, w in weights.items()) for k, m in enumerate(moments)]
        order = next((k for k, error in enumerate(errors) if error), len(errors))
        missed = {"order": order, "error": str(errors[order])} if any(errors) else None
        rows = [
            {"level": nodes[x], "node": str(x), "weight": around(w, abs(w) / 10**12) if w else "0"}
            for x, w in weights.items()
        ]
        level = {
            "add": len(new),
            "points": len(nodes),
            "arithmetic": "exact",
            "G": [str(c) for c in with_roots(new)],
            "sturm": {"variations": [len(new), 0], "roots": len(new)},
            "resultant": str(math.prod(x - y for x in old for y in new)),
            "discriminant": str(math.prod((y - z) ** 2 for y, z in combinations(new, 2))),
            "degree": order - 1,
            "first_missed": missed,
            "negative_weights": sum(w < 0 for w in weights.values()),
            "zero_weights": sum(w == 0 for w in weights.values()),
            "digits": 11,
            "formula": rows,
        }
        levels.append(level)
    return {
        "format": "certquad-certificate",
        "version": 1,
        "weight": weight,
        "fixed_nodes": [str(x) for x in fixed],
        "tower": [len(step) for step in steps],
        "levels": levels,
        "refutation": None,
    }


def _interpolatory_weight(x, nodes, moments):
    others = [y for y in nodes if y != x]
    integral = sum(c * m for c, m in zip(with_roots(others), moments, strict=False))
    return integral / math.prod(x - y for y in others)


def hypothesis_of(moments, support=("-inf", "inf")):
    """The `weight` of a certificate that assumes these moments."""
    return {
        "hypothesis": {"label": "listed", "mass": "1"},
        "support": list(support),
        "centre": "0",
        "moments": [m if isinstance(m, list) else str(m) for m in moments],
    }


def point_masses(masses, count):
    """The first moments of {place: mass}."""
    return [sum(Fraction(w) * Fraction(x) ** k for x, w in masses.items()) for k in range(count)]
