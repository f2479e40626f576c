"""Tables to audit, made by mpmath, so that they owe nothing to the code under test."""

from functools import cache

import mpmath

import certquad


def printed(values, digits=20):
    return [mpmath.nstr(mpmath.chop(v, 1e-45), digits, strip_zeros=False) for v in values]


@cache
def _gauss(n, kind, alpha, beta):
    with mpmath.workdps(60):
        x, w = mpmath.mp.gauss_quadrature(n, kind, mpmath.mpf(alpha), mpmath.mpf(beta))
        return sorted(zip(x, w, strict=True))


def gauss(n, kind="legendre", alpha=0, beta=0, digits=20, shift=0, scale=1, factor=1):
    """Nodes and weights as text, by Golub and Welsch's method."""
    rows = _gauss(n, kind, alpha, beta)
    with mpmath.workdps(60):
        nodes = [mpmath.mpf(shift) + mpmath.mpf(scale) * x for x, _ in rows]
        return printed(nodes, digits), printed([w * factor for _, w in rows], digits)


def interpolatory(make_nodes, digits=20):
    """The formula for the unit weight on [-1,1], from the Vandermonde system."""
    with mpmath.workdps(60):
        x = sorted(map(mpmath.mpf, make_nodes()))
        powers = mpmath.matrix([[t**k for t in x] for k in range(len(x))])
        moments = [mpmath.mpf(1 + (-1) ** k) / (k + 1) for k in range(len(x))]
        return printed(x, digits), printed(mpmath.lu_solve(powers, moments), digits)


def lobatto(n, digits=20):
    return interpolatory(lambda: [-1, 1, *(x for x, _ in _gauss(n - 2, "jacobi", 1, 1))], digits)


def radau(n):
    return interpolatory(lambda: [-1, *(x for x, _ in _gauss(n - 1, "jacobi", 0, 1))])


def cosines(numerators, denominator):
    return interpolatory(lambda: [mpmath.cospi(mpmath.mpf(k) / denominator) for k in numerators])


def audit_of(nodes, weights, weight=None, **claims):
    (table,) = certquad.audit((nodes, weights), weight, verify=False, **claims).tables
    return table


def faults(table):
    return [(finding.line, finding.column, finding.kind) for finding in table.findings]
