"""The cheap tests spare the search on data, and never on a rule."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.polynomial.laguerre import laggauss
from numpy.polynomial.legendre import leggauss

import certquad
from certquad.auditor.identify.candidate import Candidate
from certquad.auditor.identify.family import LEGENDRE
from certquad.auditor.identify.formulas import Formulas
from certquad.auditor.identify.match import Trial, compare
from certquad.auditor.identify.recogniser import Search
from certquad.auditor.identify.rows import Rows
from certquad.auditor.identify.screening import Screen
from certquad.auditor.identify.setting import usual_settings

RANDOM = np.random.default_rng(1)
MESHES = {
    "scattered points": RANDOM.random((300, 2)) * 3,
    "a grid": [(i / 7, 1 + j / 11) for i in range(20) for j in range(20)],
    "the corners of cells": [(1009, 1013), (1021, 1013)],
}


def write_columns(path, rows):
    path.write_text("".join(f"{x} {w}\n" for x, w in rows))
    return path


@pytest.mark.parametrize("name", MESHES)
def test_a_mesh_is_not_searched_for_a_rule(tmp_path, monkeypatch, name):
    monkeypatch.delattr(Search, "best")
    with pytest.raises(certquad.InputError, match="holds no table"):
        certquad.audit(write_columns(tmp_path / "part.mesh", MESHES[name]))


@pytest.mark.parametrize(
    "rule",
    [
        lambda: leggauss(50),
        lambda: laggauss(56),
        lambda: certquad.generate("hermite", "1,2,6,10", verify=False)[-1],
        lambda: certquad.generate("legendre", "1,2,4,8,16,32", verify=False)[-1],
    ],
    ids=["gauss", "laguerre", "genz-keister", "patterson"],
)
def test_a_shuffled_and_damaged_rule_on_an_unusual_interval_is_found(tmp_path, rule):
    x, w = (5 * column for column in rule())
    x[[3, 7, 14]] *= 1.1
    order = np.random.default_rng(2).permutation(len(x))
    rows = [(f"{x[i]:.10e}", f"{w[i]:.10e}") for i in order]
    result = certquad.audit(write_columns(tmp_path / "numbers.txt", rows), verify=False)
    assert result.verdict == "wrong"
    assert {f.printed for f in result.findings} == {f"{x[i]:.10e}" for i in (3, 7, 14)}


def test_residuals_are_not_taken_for_the_centres_of_rules():
    rows = Rows(np.array([-2.307692307e-7, 1.08176143e-19, 7.49578926e-9]), np.full(3, 0.1234567))
    assert not Screen(rows, Formulas()).may_be_usual(list(usual_settings(LEGENDRE)))


ERRORS = st.sampled_from([0, 1e-9, 5e-4, 9.9e-4, 3e-3, 0.3, np.nan])


@settings(max_examples=200)
@given(st.lists(st.tuples(ERRORS, ERRORS), min_size=1, max_size=7), st.sampled_from([0, 4e-3]))
def test_no_near_match_is_screened_out(errors, allowance):
    formulas, setting = Formulas(), usual_settings(LEGENDRE)[0]
    candidate = Candidate.tower(LEGENDRE, (len(errors),))
    trial = Trial(candidate, setting, 0, formulas.approx(candidate, 15))
    (x, w), (dx, dw) = leggauss(len(errors)), np.transpose(errors)
    rows = Rows(x + dx * trial.gaps, w * (1 + dw), np.array([allowance]), np.array([allowance]))
    with np.errstate(all="ignore"):
        match = compare(rows, trial, setting.usual_masses)
        is_kept = Screen(rows, formulas).may_be_near(trial, setting.usual_masses)
    assert is_kept or not (match.is_near or match.most_agree)
    assert not is_kept or not all(error == (0.3, 0.3) for error in errors)
