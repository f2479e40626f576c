"""The paper's algorithm, written plainly in sympy and mpmath. It imports nothing of certquad.

Run as a script, it answers one JSON request a line, so that it can live in a process without FLINT.
"""

import json
import sys

import mpmath
import sympy

t = sympy.Symbol("t")


def beta_moments(a, b, count):
    return [sympy.rf(a, k) / sympy.rf(a + b, k) for k in range(count)]


def gamma_moments(shape, scale, count):
    return [sympy.rf(shape, k) * scale**k for k in range(count)]


def integral(polynomial, moments):
    return sum(c * moments[k] for (k,), c in sympy.Poly(polynomial, t).terms())


def extend(F, p, moments, support):
    """The monic G, or the reason why there is none."""
    unknowns = sympy.symbols(f"g:{p}")
    G = t**p + sum(g * t**k for k, g in enumerate(unknowns))
    equations = [integral(sympy.expand(F.as_expr() * G * t**k), moments) for k in range(p)]
    solutions = sympy.linsolve(equations, unknowns)
    if not solutions:
        return "no solution"
    if solutions.free_symbols:
        return "redundant"
    G = sympy.Poly([1, *reversed(next(iter(solutions)))], t)
    if G.discriminant() == 0:
        return "repeated node"
    if sympy.resultant(F, G) == 0:
        return "shared node"
    if G.count_roots() < p:
        return "non-real nodes"
    return G if G.count_roots(*support) == p else "nodes outside the support"


def nodes_and_weights(F, moments, digits):
    """The roots of F, and the solution of the Vandermonde system."""
    with mpmath.workdps(digits + 2 * F.degree()):
        coefficients = [mpmath.mpf(c.p) / c.q for c in F.all_coeffs()]
        roots = mpmath.polyroots(coefficients, maxsteps=1000, extraprec=10 * F.degree() + 50)
        nodes = sorted(mpmath.re(x) for x in roots)
        matrix = mpmath.matrix([[x**k for x in nodes] for k in range(len(nodes))])
        right = [mpmath.mpf(m.p) / m.q for m in moments[: len(nodes)]]
        return nodes, list(mpmath.lu_solve(matrix, right))


def tower(moments, support, steps, digits):
    """What is true of each level, and the reason if a step fails."""
    F, levels = sympy.Poly(1, t), []
    for p in steps:
        G = extend(F, p, moments, support)
        if isinstance(G, str):
            return {"levels": levels, "reason": G}
        resultant = sympy.resultant(F, G)  # its sign is left to the tests against PARI/GP
        F *= G
        missed = next(k for k in range(F.degree() + 1) if integral(F.as_expr() * t**k, moments))
        nodes, weights = nodes_and_weights(F, moments, digits)
        levels.append(
            {
                "G": [str(c) for c in reversed(G.all_coeffs())],
                "resultant_size": str(abs(resultant)),
                "discriminant": str(G.discriminant()),
                "degree": F.degree() + missed - 1,
                "nodes": [mpmath.nstr(x, digits) for x in nodes],
                "weights": [mpmath.nstr(w, digits) for w in weights],
            }
        )
    return {"levels": levels, "reason": None}


def answer(family, parameters, steps, digits):
    moments_of, support = {"beta": (beta_moments, (0, 1)), "gamma": (gamma_moments, (0, None))}[
        family
    ]
    moments = moments_of(*map(sympy.Rational, parameters), 2 * sum(steps) + 1)
    return tower(moments, support, steps, digits)


if __name__ == "__main__":
    sys.set_int_max_str_digits(0)
    for line in sys.stdin:
        result = answer(**json.loads(line))
        foreign = sorted({"flint", "gmpy2"} & set(sys.modules))
        print(json.dumps({**result, "foreign_modules": foreign}), flush=True)
