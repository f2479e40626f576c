"""The paper's algorithm in plain mpmath, as a reference that shares nothing with certquad."""

import mpmath as mp


def quad_moments(density, points, count):
    """Moments by tanh-sinh quadrature between the points, at the working precision."""
    remembered = mp.memoize(density) if count > 1 else density
    return [mp.quad(lambda x, k=k: x**k * remembered(x), points) for k in range(count)]


def tower_formula(moments, tower):
    """Ascending nodes and their weights, for the last level."""
    F, nodes = [mp.mpf(1)], []
    for p in tower:
        I = [mp.fdot(F, moments[k : k + len(F)]) for k in range(2 * p)]
        hankel = mp.matrix([I[i : i + p] for i in range(p)])
        G = [*mp.lu_solve(hankel, mp.matrix([-x for x in I[p:]])), 1]
        nodes += map(mp.re, mp.polyroots(G[::-1], maxsteps=2000, extraprec=mp.mp.prec))
        F = [
            mp.fsum(F[i] * G[k - i] for i in range(len(F)) if 0 <= k - i <= p)
            for k in range(len(F) + p)
        ]
    nodes.sort()
    vandermonde = mp.matrix([[x**k for x in nodes] for k in range(len(nodes))])
    return nodes, list(mp.lu_solve(vandermonde, mp.matrix(moments[: len(nodes)])))


def assert_agrees(formula, nodes, weights, digits=30):
    """Every entry agrees to so many significant digits; a node at 0, to as many places."""
    ours = [mp.mpf(x) for x in (*formula.nodes, *formula.weights)]
    for found, expected in zip(ours, (*nodes, *weights), strict=True):
        assert abs(found - expected) <= mp.mpf(10) ** -digits * (abs(found) or 1)
