import mpmath as mp
import numpy as np
import pytest
from numpy.polynomial import hermite, legendre
from support.published import kronrod, rule

import certquad
from certquad.testing import assert_degree, assert_matches_golden, assert_rule


def test_numpys_rules():
    x, w = legendre.leggauss(7)
    assert_rule(x, w, "legendre", add=7, digits=13)
    assert_rule(x, w, kronrod(), ulps=100)
    assert_degree(x, w, "legendre", 13, exact=True)
    assert_degree(*hermite.hermgauss(40), "hermite", 79)
    assert_degree((x + 1) / 2, w / 2, "legendre", 13, interval=(0, 1))


def test_mpmaths_rule():
    with mp.workdps(70):
        x, w = mp.mp.gauss_quadrature(5, "laguerre")
    assert_rule(x, w, "laguerre", add=5, digits=65)


def test_a_failure_shows_the_entry():
    x, w = legendre.leggauss(5)
    w[2] = 0.5688888898888889  # 128/225 is 0.5688888888...
    shown = r"weight 3\n  found +0.5688888898888889\n  \w+ +(0.568888888888|128/225)"
    with pytest.raises(AssertionError, match=shown):
        assert_rule(x, w, "legendre", add=5, digits=13)
    with pytest.raises(AssertionError, match=shown):
        assert_degree(x, w, "legendre", 9)


def test_a_formula_means_its_own_level():
    with pytest.raises(AssertionError, match="points"):
        assert_rule(*legendre.leggauss(7), kronrod()[1], digits=10)


def test_degrees():
    x, w = kronrod()[-1].to_numpy()
    assert_degree(iter(x), iter(w), "legendre", 23, exact=True)
    assert_degree([-1, 0, 1], ["1/3", "4/3", "1/3"], "legendre", 3, exact=True)
    for arguments, options, message in [
        ((x, w, "legendre", 24), {}, "have degree 23"),
        ((x, w, "legendre", 21), {"exact": True}, "do not refute degree 22"),
        ((x, w, "uniform(-1,1)", 1), {}, "sum to 2"),
        ((x, w * np.nan, "legendre", 1), {}, "weight 1 is nan"),
        ((x, w, "legendre", 23), {"digits": 1}, "suffice only"),
    ]:
        with pytest.raises(AssertionError, match=message):
            assert_degree(*arguments, **options)


def test_a_tail_weight_is_not_lost_in_the_sum():
    x, w = rule("hermite", 20)[0].to_numpy()
    w[[0, -1]] *= 1.001
    with pytest.raises(AssertionError, match="expected degree 39"):
        assert_degree(x, w, "hermite", 39)


def test_golden_files(tmp_path):
    certquad.write_golden(kronrod(), tmp_path / "k15.json")
    assert_matches_golden(legendre.leggauss(7), tmp_path / "k15.json", digits=13)
    with pytest.raises(AssertionError, match="points"):
        assert_matches_golden(legendre.leggauss(8), tmp_path / "k15.json", digits=13)


def test_misuse_is_not_a_failed_assertion():
    with pytest.raises(certquad.InputError, match="add="):
        assert_rule([0], [2], "legendre")
    with pytest.raises(certquad.InputError, match="2 nodes but 1 weights"):
        assert_degree([0, 1], [2], "legendre", 1)
    with pytest.raises(certquad.InputError):
        assert_rule([], [], kronrod())


def noisy(size=1e-11):
    """Gauss–Legendre with 12 points, each entry off in its last digits."""
    x, w = rule("legendre", 12)[0].to_numpy()
    noise = np.random.default_rng(1).uniform(-size, size, (2, 12))
    return x * (1 + noise[0]), w * (1 + noise[1])


def test_a_failure_on_noise_names_the_keywords_that_pass_it():
    x, w = noisy()
    with pytest.raises(AssertionError, match='give digits=11, or fail_on="wrong"'):
        assert_rule(x, w, "legendre", add=12)
    assert_rule(x, w, "legendre", add=12, digits=11)
    assert_rule(x, w, "legendre", add=12, fail_on="wrong", min_digits=11)
    with pytest.raises(AssertionError, match="Only 11 digits hold, and min_digits is 12"):
        assert_rule(x, w, "legendre", add=12, fail_on="wrong", min_digits=12)
    with pytest.raises(AssertionError, match=r"give digits=11\.$"):
        assert_rule(x, w, "legendre", add=12, fail_on="wrong", digits=14)


def test_a_blunder_or_another_rule_is_no_noise(tmp_path):
    certquad.write_golden(rule("legendre", 12), tmp_path / "golden.json")
    x, w = noisy(1e-14)
    assert_matches_golden((x, w), tmp_path / "golden.json", fail_on="wrong")
    blunder = w.copy()
    blunder[3] += 1e-6
    near = rule("gegenbauer(0.50001)", 12)[0].to_numpy()
    for table in ((x, blunder), (x, w * (1 + 1e-6)), near):
        with pytest.raises(AssertionError) as failure:
            assert_matches_golden(table, tmp_path / "golden.json", fail_on="wrong")
        assert "noise" not in str(failure.value)


def test_min_digits_fails_a_table_that_is_right_as_printed():
    texts = kronrod()[-1].to_strings(6)
    assert_rule(*texts, kronrod(), min_digits=6)
    with pytest.raises(AssertionError, match="Only 6 digits"):
        assert_rule(*texts, kronrod(), min_digits=7)
    with pytest.raises(AssertionError, match="have 6 digits"):
        assert_degree(*texts, "legendre", 23, min_digits=7)
    with pytest.raises(certquad.InputError, match="fail_on"):
        assert_rule(*texts, kronrod(), fail_on="never")


def test_noise_in_a_test_of_the_degree():
    x, w = noisy(1e-9)
    with pytest.raises(AssertionError, match=r'give digits=\d+, or fail_on="wrong"'):
        assert_degree(x, w, "legendre", 23)
    assert_degree(x, w, "legendre", 23, fail_on="wrong")
    for degree, options in ((23, {"min_digits": 12}), (24, {})):
        with pytest.raises(AssertionError, match="expected degree"):
            assert_degree(x, w, "legendre", degree, fail_on="wrong", **options)
