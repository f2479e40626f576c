"""Weights divided by the density, against mpmath's rules and published tables."""

from decimal import Context, Decimal

import mpmath as mp
import pytest
from support.published import command, hostile, rule

import certquad


def weights(source, **options):
    rows = certquad.export(source, unweighted=True, **options).split()[1:]
    return [row.split(",")[1] for row in rows]


def test_the_tables_of_abramowitz_and_stegun():
    # Tables 25.9 (w exp(x)) and 25.10 (w exp(x²)), both for n = 3.
    assert weights(rule("laguerre", 3), digits=12) == [
        "1.07769285927",
        "2.76214296190",
        "5.60109462543",
    ]
    assert weights(rule("hermite", 3), digits=14)[:2] == ["1.3239311752136", "1.1816359006037"]


@pytest.mark.parametrize(
    ("name", "kind", "shapes", "density"),
    [
        ("hermite", "hermite", (), lambda x: mp.exp(-x * x)),
        ("laguerre(1/2)", "glaguerre", (0.5,), lambda x: mp.sqrt(x) * mp.exp(-x)),
        ("jacobi(3/2,-1/4)", "jacobi", (1.5, -0.25), lambda x: (1 - x) ** 1.5 * (1 + x) ** -0.25),
    ],
)
def test_more_digits_than_the_certificate_has(name, kind, shapes, density):
    with mp.workdps(70):
        x, w = mp.mp.gauss_quadrature(8, kind, *shapes)
        true = [Context(40).create_decimal(str(b / density(a))) for a, b in zip(x, w, strict=True)]
    assert [*map(Decimal, weights(rule(name, 8, digits=5), digits=40))] == true


def test_the_mass_drops_out():
    same = weights(rule("hermite_e", 4), digits=20)
    assert weights(rule("normal(0,1)", 4), digits=20) == same
    stored = rule(None, 4, density="7*exp(-x**2/2)", support="-inf,inf").certificate
    assert weights(stored, digits=20) == same
    assert "divided by the density" in certquad.export(stored, "c", unweighted=True)


def test_a_named_law():
    # The one node of a Gauss rule is the mean, with weight 1.
    with mp.workdps(40):
        mean = mp.exp(0.5)
        true = mp.nstr(mean / mp.npdf(mp.log(mean)), 25, strip_zeros=False)
    assert weights(rule("lognormal(0,1)", 1).certificate, digits=25) == [true]


def test_far_weights_no_longer_underflow(recwarn):
    values = [*map(float, weights(rule("laguerre", 40, digits=12), precision="single"))]
    assert 0.01 < min(values) < max(values) < 20 and not recwarn


def test_what_cannot_be_divided_is_refused(tmp_path):
    with pytest.raises(certquad.InputError, match="needs a density"):
        weights(hostile())
    for name in ("chebyshev1", "chebyshev2"):
        rule(name, 1, fixed_nodes="-1,1").certificate.save(tmp_path / "lobatto.json")
        result = command("export", tmp_path / "lobatto.json", "--unweighted")
        assert result.exit_code == 2 and "0 or infinite at node 1" in result.stderr
    assert weights(rule("legendre", 1, fixed_nodes="-1,1"), digits=3) == ["0.333", "1.33", "0.333"]
