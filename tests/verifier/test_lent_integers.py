"""GMP's integers change the speed of the verifier, and nothing else but a line of the verdict."""

import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import gmpy2
import pytest
from support.certificates import NAMES, certificate, changed, encoded, generated

import certquad
from certquad import verifier
from certquad.verifier import irrational_laws
from certquad.verifier.arithmetic import ball

STORED = sorted((Path(__file__).parents[1] / "certificate").glob("version*/*.json*"))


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


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.name)
def test_every_stored_certificate_verifies_with_them(path):
    verdict = certquad.verify(path, gmp=True)
    assert verdict and verdict.integers == "gmpy2.mpz"


@pytest.mark.parametrize(("options", "integers"), [([], ""), (["--gmp"], "gmpy2.mpz")])
def test_the_command_lends_them_only_when_asked(options, integers):
    command = [sys.executable, "-m", "certquad", "verify", "--json", STORED[0], *options]
    (verdict,) = json.loads(subprocess.check_output(command))["certificates"]
    assert (verdict["status"], verdict["integers"]) == ("verified", integers)


def test_without_gmpy2_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "gmpy2", None)
    with pytest.raises(certquad.InputError, match=r"certquad\[gmp\]"):
        certquad.verify(STORED[0], gmp=True)


def test_a_constant_that_they_computed_serves_no_verdict_that_does_not_name_them():
    content = encoded(generated("halfnormal(1)", "2"))
    irrational_laws.small_gamma.cache_clear()
    assert verifier.verify(content, integers=gmpy2.mpz)
    computed = irrational_laws.small_gamma.cache_info().misses
    assert verifier.verify(content)
    assert irrational_laws.small_gamma.cache_info().misses == 2 * computed > 0


def test_a_number_that_they_cannot_hold_is_undecided():
    """Like gmpy2 2.2, which refuses the shift that a vast power of ten asks for."""

    def narrow(_):
        raise OverflowError("int too big to convert")

    verdict = verifier.verify(encoded(certificate("ball")), integers=narrow)
    assert (verdict.status, verdict.reason) == ("undecided", "int too big to convert")
