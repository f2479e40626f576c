"""The Gauss formula of any positive recurrence, exact or rounded, from its Jacobi matrix J.

The nodes are the eigenvalues and the weights the squared first entries of the eigenvectors. The
bounds are those of proofs/soundness.md, because rounded data leaves no room between ours and the
verifier's.
"""

import math
from itertools import islice, pairwise

from flint import arb, ctx

from certquad import progress
from certquad.construct.approx_roots import Tridiagonal, approx_eigenvalues
from certquad.moments.three_term import ThreeTerm
from certquad.numerics.balls import TooWideError

_LARGE = 0.249
"""Of the largest entry. The verifier takes the first entry of 1/4, which is then no worse."""


def enclose_eigenpairs(recurrence: ThreeTerm[arb]) -> tuple[list[arb], list[arb]]:
    """Ascending balls around the nodes, and their weights, at the working precision."""
    alphas, n = recurrence.alphas, len(recurrence.alphas)
    if n == 1:
        return alphas, [arb(1)]
    if not all(beta > 0 for beta in recurrence.betas):
        raise TooWideError("a coefficient beta may not be positive")
    beside, norms = [beta.sqrt() for beta in recurrence.betas[1:]], recurrence.norms()
    matrix = Tridiagonal([a.mid() for a in alphas], [b.mid() * b.mid() for b in beside])
    starts = approx_eigenvalues(matrix, ctx.prec)
    mirrored = n // 2 if recurrence.is_symmetric() else 0
    found = []
    for i in range(mirrored, n):
        progress.report("nodes", i - mirrored, n - mirrored)
        y, v = _approx_eigenpair(matrix, [b.mid() for b in beside], starts[i].mid())
        if mirrored and 2 * i + 1 == n:
            y = arb(0)
        r = [(alpha - y) * entry for alpha, entry in zip(alphas, v, strict=True)]
        for k, b in enumerate(beside):
            r[k] += b * v[k + 1]
            r[k + 1] += b * v[k]
        length, large = _length(v), _LARGE * max(map(abs, v))
        k = next(k for k, entry in enumerate(v) if abs(entry) > large)
        found.append((y, (_length(r) / length).abs_upper(), [x / length for x in v[: k + 1]]))

    ys = [-y for y, _, _ in reversed(found[len(found) - mirrored :])] + [y for y, _, _ in found]
    gaps = [right - left for left, right in pairwise(ys)]
    distances = [x.min(y) for x, y in pairwise([gaps[0], *gaps, gaps[-1]])]
    nodes, weights = [], []
    for (y, residual, head), distance in zip(found, distances[mirrored:], strict=True):
        if not 9 * residual < distance:  # so the other nodes are at least 3/4 of it away
            raise TooWideError("two nodes are too close to tell apart")
        nodes.append(y + arb(0, (residual * (1 + 3 * residual / distance)).abs_upper()))
        pivots = list(islice(recurrence.pivots(nodes[-1]), len(head) - 1))
        entry = head[len(pivots)] + arb(0, (2 * residual / distance).abs_upper())
        ratio = entry / math.prod(pivots)
        weights.append(ratio * ratio * norms[len(pivots)])
    first = len(nodes) - mirrored
    return [-x for x in reversed(nodes[first:])] + nodes, weights[first:][::-1] + weights


def _length(v: list[arb]) -> arb:
    """For exact entries a ball around |v|; otherwise its upper end is a bound."""
    return sum((x * x for x in (x if x.is_exact() else x.abs_upper() for x in v)), arb(0)).sqrt()


def _approx_eigenpair(matrix: Tridiagonal, beside: list[arb], y: arb) -> tuple[arb, list[arb]]:
    """Rayleigh quotient iteration with twisted factorisations (Parlett and Dhillon, 1997)."""
    diagonal, squares, n = matrix.diagonal, matrix.squares, len(matrix.diagonal)
    for _ in range(ctx.prec.bit_length() + 4):
        down = _approx_pivots(diagonal, squares, y)
        up = _approx_pivots(diagonal[::-1], squares[::-1], y)[::-1]
        misses = [(d + u - y + a).mid() for d, u, a in zip(down, up, diagonal, strict=True)]
        joint = min(range(n), key=lambda k: abs(misses[k]))
        v = [arb(1)] * n
        for k in range(joint - 1, -1, -1):
            v[k] = (v[k + 1] * beside[k] / down[k]).mid()
        for k in range(joint + 1, n):
            v[k] = (v[k - 1] * beside[k - 1] / up[k]).mid()
        scale = abs(y) + abs(diagonal[joint]) + beside[min(joint, n - 2)]
        if abs(misses[joint]) < scale * n * arb((1, 16 - ctx.prec)):
            break
        y = (y - misses[joint] / sum(x * x for x in v)).mid()
    return y, v


def _approx_pivots(diagonal: list[arb], squares: list[arb], y: arb) -> list[arb]:
    """Those of y - J. One that is 0 becomes tiny, which changes J by less than rounding does."""
    pivots, quotient = [], arb(0)
    for a, square in zip(diagonal, [*squares, squares[-1]], strict=True):
        pivot = (y - a - quotient).mid()
        if pivot.is_zero():
            pivot = square.sqrt().mid() * arb((1, -ctx.prec))
        pivots.append(pivot)
        quotient = square / pivot
    return pivots
