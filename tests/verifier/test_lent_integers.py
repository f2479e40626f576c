"""GMP's integers change the speed of the verifier, and nothing else but a line of the verdict."""

from dataclasses import replace

import gmpy2
import pytest
from support.certificates import NAMES, certificate, changed, encoded

from certquad import verifier
from certquad.verifier.arithmetic import ball


@pytest.mark.parametrize("name", NAMES)
def test_the_verdict_is_the_same_and_names_the_integers(name):
    content = encoded(certificate(name))
    plain, lent = verifier.verify(content), verifier.verify(content, integers=gmpy2.mpz)
    assert lent and lent == replace(plain, integers="gmpy2.mpz")
    assert str(lent) == f"{plain}\n  This rests on the integers of gmpy2.mpz too."


def test_the_type_is_used_and_then_given_back():
    seen, forged = [], encoded(changed("ball", {"levels.1.formula.0.weight": "1/7"}))
    verdict = verifier.verify(forged, None, 1, lambda *_: seen.append(ball(1, 9).mid), gmpy2.mpz)
    assert verdict.status == "rejected"
    assert {type(x) for x in seen} == {gmpy2.mpz} and type(ball(1, 9).mid) is int
