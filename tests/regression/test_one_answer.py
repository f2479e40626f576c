"""`compare`, `certquad.testing` and `verify --golden` side by side."""

import json
import math
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.certificates import at, changed, encoded, ends, paths, point_masses, verdict_on
from support.published import labelled, rule

import certquad
from certquad.testing import assert_matches_golden, assert_rule

DIGITS = 12
RULES = [
    lambda: rule("legendre", "1,2", digits=DIGITS),
    lambda: rule("hermite", "3,4", digits=DIGITS),
    lambda: rule("jacobi(1/3,2)", "2", interval="1,3", digits=DIGITS, arithmetic="ball"),
    lambda: rule(None, 2, density="7*exp(x)", support="0,1", digits=DIGITS),
    lambda: labelled(rule("laguerre", 2, fixed_nodes="0", digits=DIGITS), "mine", mass="5/2"),
    lambda: rule("legendre", (), rule="fejer1", points=3, digits=DIGITS),
]
LISTS = {"G", "nodes", "weights", "index"}
KEYS = {"add", "points", "degree", "G", "resultant", "discriminant"}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("sides")


def exit_status(call):
    try:
        result = call()
    except certquad.CertquadError as error:
        return error.exit_status
    except AssertionError as error:
        return {"drifted": 1, "undecided": 3}[str(error).partition(":")[0]]
    return 0 if result is None else result.exit_status


def answer(folder, certificate, golden, **options):
    """The exit status that all three give."""
    found, stored = folder / "found.json", folder / "golden.json"
    found.write_bytes(encoded(certificate))
    stored.write_bytes(encoded(golden))
    statuses = {
        exit_status(lambda: certquad.compare(found, stored, **options)),
        exit_status(lambda: assert_matches_golden(found, stored, **options)),
        exit_status(lambda: certquad.verify(found, golden=stored, **options)),
    }
    assert len(statuses) == 1
    return statuses.pop()


def documents(source):
    return json.loads(source.certificate.content), json.loads(certquad.write_golden(source))


def moved(value, step):
    """A count or a value of the format, moved by `step` times its size, or by `step` if it is 0."""
    if isinstance(value, int):
        return value + (1 if step > 0 else -1)
    shift = step * (abs(ends(value)[0]) or 1)
    return (
        [str(end + shift) for end in ends(value)]
        if isinstance(value, list)
        else str(Fraction(value) + shift)
    )


def value_paths(document, keys):
    """The path of each count and each value that stands under one of these keys."""
    for path in paths(document):
        *_, parent, key = ["", *path.split(".")]
        if key in keys - LISTS or parent in keys & LISTS:
            yield path


def claim_paths(certificate):
    return [
        path for path in value_paths(certificate, KEYS | {"node", "weight", "mass"}) if "." in path
    ]


steps = st.builds(
    lambda sign, place: Fraction(sign, 10**place),
    st.sampled_from([-2, 2]),
    st.integers(0, DIGITS - 1),
)
"""At least two units of the last of so many digits."""


@pytest.mark.parametrize("make", RULES)
def test_what_is_unchanged_agrees(folder, make):
    assert answer(folder, *documents(make())) == 0


@settings(max_examples=20)
@given(make=st.sampled_from(RULES), step=steps, data=st.data())
def test_no_changed_golden_file_agrees(folder, make, step, data):
    certificate, golden = documents(make())
    path = data.draw(st.sampled_from([*value_paths(golden, KEYS | LISTS)]))
    wrong = changed(golden, {path: moved(at(golden, path), step)})
    assert answer(folder, certificate, wrong) == 1 and not verdict_on(certificate, wrong)


@settings(max_examples=20)
@given(make=st.sampled_from(RULES), step=steps, data=st.data())
def test_no_changed_certificate_agrees(folder, make, step, data):
    certificate, golden = documents(make())
    path = data.draw(st.sampled_from([*claim_paths(certificate)]))
    wrong = changed(certificate, {path: moved(at(certificate, path), step)})
    assert answer(folder, wrong, golden) in (1, 3)


@settings(max_examples=12)
@given(make=st.sampled_from(RULES), step=steps.filter(lambda step: step > -1))
def test_no_changed_mass_agrees_unless_normalized(folder, make, step):
    certificate, golden = documents(make())
    mass = sum(w.midpoint for w in make()[0].weights) * (1 + step)
    wrong = changed(golden, {"weight": f"the same, mass {mass}"})
    assert answer(folder, certificate, wrong) == 1
    assert answer(folder, certificate, wrong, normalize=True) == 0
    if "hypothesis" in certificate["weight"]:
        heavy = changed(certificate, {"weight.hypothesis.mass": str(mass)})
        assert answer(folder, heavy, golden) == 1 and not verdict_on(heavy, golden)


@settings(max_examples=8)
@given(make=st.sampled_from(RULES), step=steps, data=st.data())
def test_no_changed_table_agrees(folder, make, step, data):
    source = make()
    certquad.write_golden(source, folder / "golden.json")
    columns = [[*map(Fraction, texts)] for texts in source[-1].to_strings()]
    row = data.draw(st.sampled_from([*range(len(columns[0])), None]))
    if row is None:  # the mass
        columns[1] = [w * (1 + step) for w in columns[1]]
    else:
        column = data.draw(st.sampled_from(columns))
        column[row] += step * (abs(column[row]) or max(map(abs, column)))
    order = data.draw(st.permutations(range(len(columns[0]))))
    x, w = (
        [f"{Decimal(xs[i].numerator) / xs[i].denominator:.{DIGITS + 2}e}" for i in order]
        for xs in columns
    )
    for options in ({}, {"digits": DIGITS}):
        assert not certquad.compare((x, w), folder / "golden.json", **options)
        assert not certquad.compare(source, (x, w), **options)
    with pytest.raises(AssertionError, match=r"^drifted"):
        assert_rule(x, w, source, digits=DIGITS)


def test_a_lower_bound_is_no_degree(folder):
    exact, balls = (rule("chebyshev2", "1,2,4", digits=5, arithmetic=a) for a in ("exact", "ball"))
    assert exact[-1].degree == 13 and not balls[-1].degree_is_exact
    certificate, golden = documents(balls)[0], documents(exact)[1]
    for degree, status in ((balls[-1].degree - 1, 1), (balls[-1].degree, 3), (13, 3), (99, 3)):
        assert answer(folder, certificate, changed(golden, {"levels.2.degree": degree})) == status
    assert "at least 11" in str(certquad.compare(balls, exact))
    assert certquad.compare(exact, balls) and certquad.compare(balls, balls)


def test_two_true_reasons_for_a_refutation(folder):
    """G = (t - 3)(t - 10) shares a fixed node, and has a root outside [0, 6]."""
    fixed = Fraction(3, 2), 3, Fraction(9, 2)

    def FG(t):
        return math.prod(t - x for x in (*fixed, 3, 10))

    masses = {1: 1, 2: 100, 3: 1, 4: 100, 5: 1}
    sums = [sum(w * FG(t) * t**k for t, w in masses.items()) for k in (0, 1)]
    masses[6] = -sums[1] / (6 * FG(6))
    masses[0] = -(sums[0] + masses[6] * FG(6)) / FG(0)
    request = {"moments": tuple(point_masses(masses, 9)), "support": "0,6", "fixed_nodes": fixed}
    exact, balls = (documents(rule(None, 2, arithmetic=a, **request)) for a in ("exact", "ball"))
    reasons = [certificate["refutation"]["reason"] for certificate, _ in (exact, balls)]
    assert reasons == ["shared node", "nodes outside the support"]
    assert answer(folder, exact[0], balls[1]) == answer(folder, balls[0], exact[1]) == 0
    for reason in ("no solution", "non-real nodes"):
        assert answer(folder, balls[0], changed(exact[1], {"refutation.reason": reason})) == 1


@pytest.mark.parametrize(("name", "status"), [("legendre", 3), ("uniform(-1,1)", 0)])
def test_a_golden_file_that_tells_no_mass_holds_only_for_mass_one(folder, name, status):
    source = rule(name, 2, digits=DIGITS)
    certificate, golden = documents(source)
    golden["weight"] = "Table 25.4"
    assert answer(folder, certificate, golden, normalize=True) == 0
    assert answer(folder, certificate, golden) == status
    table = certquad.compare(source[0].to_numpy(), folder / "golden.json")
    assert table.exit_status == status and ("not told" in str(table)) == (status == 3)


def test_the_digits_that_are_stated_are_those_of_the_coarser_side(folder):
    certificate, _ = documents(source := rule("legendre", 4))
    assert answer(folder, certificate, certquad.write_golden(source, digits=7).encode()) == 0
    stored = folder / "golden.json"
    for result in (certquad.compare(source, stored), certquad.verify(source, golden=stored)):
        assert "nodes and weights to at least 7 digits" in str(result)
    assert certquad.compare(source, stored, digits=7)
    assert certquad.compare(source, stored, digits=8).exit_status == 3
    counts = {**json.loads(stored.read_text()), "levels": [{"add": 4, "degree": 7}]}
    assert answer(folder, certificate, counts) == 3
    assert answer(folder, certificate, changed(counts, {"levels.0.resultant": "1"})) == 0
    assert certquad.compare(source, stored, digits=40).exit_status == 3


@pytest.mark.long
@pytest.mark.parametrize("make", RULES)
def test_each_value_in_turn(folder, make):
    certificate, golden = documents(make())
    for step in (Fraction(2, 10 ** (DIGITS - 1)), Fraction(-2, 10 ** (DIGITS - 1))):
        for path in value_paths(golden, KEYS | LISTS):
            wrong = changed(golden, {path: moved(at(golden, path), step)})
            assert answer(folder, certificate, wrong) == 1, path
        for path in claim_paths(certificate):
            wrong = changed(certificate, {path: moved(at(certificate, path), step)})
            assert answer(folder, wrong, golden) in (1, 3), path
