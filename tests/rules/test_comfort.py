"""Rules as people hold them in Python, and as the command prints them."""

import warnings
from fractions import Fraction

import flint
import mpmath as mp
import numpy as np
import pytest
from support import published
from support.published import command as run

import certquad
from certquad.errors import for_the_caller


def test_a_formula_unpacks_and_a_rule_gives_its_last():
    rule = published.kronrod()
    x, w = rule[0]
    np.testing.assert_allclose((x, w), np.polynomial.legendre.leggauss(7), atol=1e-15)
    assert len(rule.to_numpy()[0]) == 15


@pytest.mark.parametrize("dtype", [np.float16, "float32", float, np.longdouble])
def test_each_dtype_holds_the_nearest_number(dtype):
    x, w = certquad.generate("legendre", points=3).to_numpy(dtype)
    assert x.dtype == w.dtype == np.dtype(dtype)
    with mp.workprec(np.finfo(dtype).nmant + 1):
        nearest = mp.mpf(5) / 9
    assert Fraction(*w[0].as_integer_ratio()) == Fraction(*mp.libmp.to_rational(nearest._mpf_))


def test_dtypes_that_cannot_hold_the_rule():
    rule = certquad.generate("uniform(0,100000)", points=2, digits=10)
    for dtype, words in ((int, "float64"), ("quadruple", "float64"), ("float16", "too large")):
        with pytest.raises(certquad.InputError, match=words):
            rule.to_numpy(dtype)


def test_a_weight_that_underflows_is_not_lost_in_silence():
    rule = certquad.generate("laguerre", points=40, digits=20)
    with pytest.warns(RuntimeWarning, match="underflow"):
        assert rule.to_numpy("float32")[1][-1] == 0
    with warnings.catch_warnings(action="error"):
        assert rule.to_numpy()[1][-1] > 0
        certquad.generate("legendre", fixed_nodes=[-1, 0], add=0).to_numpy()  # a weight is 0


def test_save_and_the_command_write_what_the_suffix_names(tmp_path):
    rule = certquad.generate("legendre", points=3)
    for name in ("a.json", "a.json.gz", "a.cert"):
        rule.save(tmp_path / name)
        assert certquad.verify(tmp_path / name)
    rule.save(tmp_path / "a.f90")
    assert run("generate", "legendre", "--points", 3, "-o", tmp_path / "b.f90").exit_code == 0
    expected = certquad.export(rule, "fortran")
    assert (tmp_path / "a.f90").read_text() == (tmp_path / "b.f90").read_text() == expected


def test_a_smaller_rule_is_not_exported_in_place_of_one_that_fails(tmp_path):
    result = run("generate", "laguerre", "--add", "1,2", "-o", tmp_path / "rule.c")
    assert result.exit_code == 1 and "Nothing is written" in result.stdout
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "arguments",
    [
        "beta(1/2,1/2) --add 1,2,4,6,12",
        "hermite --rule genz-keister --points 43",
        "lognormal(0,1) --points 12",
        "legendre --rule newton-cotes --points 12",
        "laguerre --points 140",
    ],
)
def test_the_default_output_fits_80_columns(arguments):
    result = run("generate", *arguments.split())
    assert result.exit_code == 0 and max(map(len, result.stdout.splitlines())) <= 80


def test_few_rows_are_printed_beside_a_file(tmp_path):
    result = run("generate", "legendre", "--points", 63, "--digits", 9, "-o", tmp_path / "a.json")
    assert "47 more" in result.stdout


def test_notebook_tables_keep_a_label_as_text():
    rule = published.hostile()
    for html in (rule._repr_html_(), rule[-1]._repr_html_()):
        assert html.startswith("<table>") and "<script>" not in html
    assert "0.99145537112081263921" in rule[-1]._repr_html_()  # QUADPACK's dqk15
    assert len(repr(rule)) < 120 and len(repr(rule[0])) < 130


def test_errors_name_keywords_in_python_and_flags_in_commands():
    with pytest.raises(certquad.InputError, match=r"^fixed_nodes: 2 lies outside"):
        certquad.generate("legendre", 1, fixed_nodes=[2])
    assert "--fixed-nodes: 2" in run("generate", "legendre", "--add=1", "--fixed-nodes=2").stderr


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        ("give --digits 12.", "give digits=12."),
        ("use --add 10,11; or not", 'use add="10,11"; or not'),
        ("--density and --moments exclude", "density and moments= exclude"),
        (
            "use --moments, --samples or --exact-moments",
            "use moments=, samples= or exact_moments=True",
        ),
        ("'--add' is no number, nor is a--b", "'--add' is no number, nor is a--b"),
    ],
)
def test_flags_become_keywords(message, expected):
    assert for_the_caller(message) == expected


def test_flints_threads_are_left_as_they_were():
    flint.ctx.threads = 2
    try:
        certquad.generate(density="exp(sin(x))/sqrt(x)", support=(0, 1), add=[1, 2], digits=20)
        assert flint.ctx.threads == 2
    finally:
        flint.ctx.threads = 1
