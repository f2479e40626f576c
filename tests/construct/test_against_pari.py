"""Random towers against PARI/GP: G, Sturm counts, resultants, discriminants and failures."""

import random
import shutil
import subprocess
from collections import Counter
from fractions import Fraction

import pytest

import certquad
from certquad.certificate import ScaledEnclosure
from certquad.construct.steps import run_steps
from certquad.construct.tower import Tower
from certquad.moments.families import parse_family
from certquad.numerics.rationals import parse_fraction

pytestmark = pytest.mark.skipif(not shutil.which("gp"), reason="needs PARI/GP")

PROGRAM = r"""
rising(x, k) = prod(i = 0, k - 1, x + i);
beta(a, b) = (k -> rising(a, k) / rising(a + b, k));
gam(a, s) = (k -> rising(a, k) * s^k);
normal(m, s) = (k -> sum(j = 0, k \ 2, k! / (k - 2*j)! / j! * m^(k - 2*j) * (s^2 / 2)^j));
L(P, m) = sum(k = 0, poldegree(P), polcoef(P, k) * m(k));
step(F, p, m, ends) = {
  my(J = vector(2 * p, k, L(F * x^(k - 1), m)), H = matrix(p, p, i, j, J[i + j - 1]));
  my(b = -J[p + 1 .. 2 * p]~, G);
  if(matrank(H) < p,
    print(if(matrank(concat(H, b)) > matrank(H), "no solution", "redundant")); return(0));
  G = x^p + Polrev(matsolve(H, b));
  if(poldisc(G) == 0, print("repeated node"); return(0));
  if(polresultant(F, G) == 0, print("shared node"); return(0));
  if(polsturm(G) < p, print("non-real nodes;", polsturm(G)); return(0));
  if(polsturm(G, ends) < p, print("nodes outside the support;", polsturm(G, ends)); return(0));
  print("valid;", polsturm(G, ends), ";", polresultant(F, G), ";", poldisc(G), ";",
    strjoin(Vecrev(G), ";"));
  F * G
};
tower(m, ends, fixed, steps) = {
  my(F = prod(i = 1, #fixed, x - fixed[i]) * x^0);
  for(i = 1, #steps, F = step(F, steps[i], m, ends); if(F == 0, break));
  print("end")
};
"""
FAMILIES = {"beta": ("beta", "[0,1]"), "gamma": ("gam", "[0,oo]"), "normal": ("normal", "[-oo,oo]")}


def random_request(rng):
    family = rng.choice(["beta", "beta", "beta", "gamma", "normal"])
    a = Fraction(rng.randint(1, 7), rng.choice([1, 2, 2, 3]))
    b = rng.choice([a, Fraction(rng.randint(1, 7), 2)])
    fixed = sorted(rng.sample([Fraction(k, 4) for k in range(5)], rng.choice([0, 0, 0, 1, 2])))
    steps = [rng.randint(1, 5)]
    for _ in range(rng.randint(1, 2)):
        steps.append(max(1, sum(steps) + len(fixed) + rng.choice([1, 1, 1, 1, 2, 3, -1, -3])))
    return family, a, b, fixed, steps, rng.choice(["auto", "ball"])


def ask_pari(requests):
    calls = [
        f"tower({FAMILIES[family][0]}({a},{b}), {FAMILIES[family][1]}, "
        f"[{','.join(map(str, fixed))}], {steps});"
        for family, a, b, fixed, steps, _ in requests
    ]
    script = PROGRAM + "\n".join(calls) + "\n"
    done = subprocess.run(["gp", "-qf", "-s", "256M"], input=script, capture_output=True, text=True)
    assert done.stderr == ""
    answers = done.stdout.split("end\n")[:-1]
    return [[line.split(";") for line in answer.splitlines()] for answer in answers]


def holds(claim, text):
    value = parse_fraction(text, "PARI/GP")
    if isinstance(claim, ScaledEnclosure):
        return value / Fraction(10) ** claim.power_of_ten in claim.enclosure
    return value in claim


@pytest.mark.parametrize("count", [30, pytest.param(500, marks=pytest.mark.long)])
def test_random_towers(count):
    rng = random.Random(count)
    requests = [random_request(rng) for _ in range(count)]
    outcomes = Counter()
    for request, lines in zip(requests, ask_pari(requests), strict=True):
        family, a, b, fixed, steps, arithmetic = request
        start = Tower.start(parse_family(f"{family}({a},{b})"), 10, tuple(fixed))
        certificate = run_steps(start, steps, arithmetic, positive=False).certificate()
        assert certquad.verify(certificate), request
        outcomes.update(line[0] for line in lines)
        if lines[-1][0] != "valid":
            reason, *roots = lines.pop()
            refutation = certificate.refutation
            assert refutation.reason == reason, request
            assert roots == ([str(refutation.sturm.roots)] if refutation.sturm else []), request
        for level, (_, roots, *values) in zip(certificate.levels, lines, strict=True):
            assert level.sturm.roots == int(roots), request
            claims = [level.resultant, level.discriminant, *level.G]
            assert all(holds(*pair) for pair in zip(claims, values, strict=True)), request
    print(dict(outcomes))
    assert outcomes["valid"] > count and len(outcomes) >= 4
