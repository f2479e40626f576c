"""Exported files, given to Coq."""

import json
import random
import re
from fractions import Fraction
from pathlib import Path

import pytest

import certquad

pytestmark = pytest.mark.long

PROOFS = Path(__file__).parents[2] / "proofs"
STORED = Path(__file__).parents[1] / "certificate" / "version1"

OPERATIONS = """add addc addcarryc addmuldiv compare div diveucl diveucl_21 eqb head0 int land leb
    lor lsl lsr ltb lxor mod mul mulc sub subc subcarryc tail0"""
SPECIFICATIONS = """add_spec addc_def_spec addcarryc_def_spec addmuldiv_def_spec compare_def_spec
    div_spec diveucl_21_spec diveucl_def_spec eqb_correct eqb_refl head0_spec land_spec leb_spec
    lor_spec lsl_spec lsr_spec ltb_spec lxor_spec mod_spec mul_spec mulc_spec of_to_Z sub_spec
    subc_def_spec subcarryc_def_spec tail0_spec"""
ASSUMPTIONS = {
    "ClassicalDedekindReals.sig_forall_dec",
    "ClassicalDedekindReals.sig_not_dec",
    "FunctionalExtensionality.functional_extensionality_dep",
    *(f"PrimInt63.{name}" for name in OPERATIONS.split()),
    *(f"Uint63.{name}" for name in SPECIFICATIONS.split()),
}
EXCLUDED_MIDDLE = "Classical_Prop.classic"


def generated(*arguments, digits=8, **options):
    return certquad.generate(*arguments, digits=digits, **options)


def proves(coq, rule, **options):
    text = certquad.export(rule, "coq", **options)
    done = coq.check(text)
    assert done.returncode == 0, done.stderr
    return text


@pytest.mark.parametrize(
    ("name", "theorems", "further"),
    [
        ("gauss-kronrod-15.json", {"rule"}, set()),
        ("beta-half-half-25.json", {"rule"}, {EXCLUDED_MIDDLE}),
        ("no-genz-keister-39.json", {"rule", "refutation"}, {EXCLUDED_MIDDLE}),
        ("no-kronrod-laguerre-2.json", {"rule", "refutation"}, {EXCLUDED_MIDDLE}),
    ],
)
def test_a_file_compiles_alone_and_assumes_only_the_usual(coq, name, theorems, further):
    done = coq.whole(certquad.export(PROOFS / name, "coq"))
    assert (done.returncode, done.stderr) == (0, "")
    printed = set(re.findall(r"^\S+", done.stdout, re.MULTILINE))
    assert printed == {"Axioms:", *theorems, *ASSUMPTIONS, *further}


def test_a_label_stays_text(coq):
    label = 'x *) Axiom no : False. (* " (*) \\\n*)\r"" é **) Check no.'
    text = generated(moments=[1, 0, "1/3", 0, "1/5"], support="-1,1", add=2).certificate.to_json()
    document = json.loads(text)
    document["weight"]["hypothesis"]["label"] = label
    certificate = certquad.Certificate.from_json(json.dumps(document))
    text = certquad.export(certificate, "coq")
    assert "Axiom no : False" in " ".join(text.split())
    done = coq.whole(text + "Fail Check no.\n", "Proofs.v")
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize(
    "name",
    [
        *(f"gauss-kronrod-{n}.json" for n in (21, 31, 41, 51, 61)),
        "quadpack-87.json.gz",
        "gauss-patterson-63.json.gz",
        "genz-keister-35.json",
        "no-kronrod-hermite-3.json",
        "no-kronrod-laguerre-10.json",
    ],
)
def test_published_rules(coq, name):
    proves(coq, PROOFS / name)


@pytest.mark.parametrize(
    "name",
    [
        "fixed-nodes",
        "hypothesis-exact",
        "no-solution",
        "nodes-outside",
        "redundant",
        "repeated-node",
        "shared-node",
    ],
)
def test_each_kind_of_certificate(coq, name):
    proves(coq, STORED / f"{name}.json")


REQUESTS = {
    "lobatto": {"weight": "legendre", "fixed_nodes": [-1, 1], "add": [5, 6]},
    "radau": {"weight": "laguerre(1/3)", "fixed_nodes": [0], "add": 12},
    "newton-cotes": {"weight": "uniform(0,8)", "fixed_nodes": range(9), "add": 0},
    "clenshaw-curtis": {"weight": "legendre", "rule": "clenshaw-curtis", "points": 17},
    "new nodes at both ends": {"weight": "chebyshev1", "add": [3, 4]},
    "irrational nodes of weight 0": {
        "weight": "legendre",
        "fixed_polynomial": "10*x^5 - 11*x^3 + 3*x",
        "add": 0,
    },
    "far from 0": {"weight": "legendre", "interval": "1e30,2e30", "add": [3, 4]},
    "close to 0": {"weight": "jacobi(1/4,-3/10)", "interval": "1e-30,2e-30", "add": 3, "digits": 1},
    "tiny weights": {"weight": "gamma(5/2,3)", "add": 30},
    "many digits": {"weight": "legendre", "add": [2, 3], "digits": 500},
    "moments about a centre": {"weight": "triangular(1,2,3)", "add": [1, 2]},
    "chi-squared": {"weight": "chi2(5)", "add": 4},
    "few moments": {"weight": "t(9)", "add": 4},
    "discrete": {"weight": "poisson(3/2)", "add": 4},
    "recurrence": {"recurrence": ([0, 0, 0, 0], [1, 1, 2, 3]), "add": 3},
}


@pytest.mark.parametrize("name", REQUESTS)
def test_special_rules(coq, name):
    text = proves(coq, generated(**REQUESTS[name]))
    assert ("zero_weights := 2" in text) == (name == "irrational nodes of weight 0")


def test_a_refutation_after_the_roots_of_a_polynomial(coq):
    with pytest.raises(certquad.NoExtensionError) as failure:
        generated("hermite", [0, 4], fixed_polynomial="2*t**3 - 3*t")
    assert "are_roots [0; -3; 0; 2]%number 3 fixed" in proves(coq, failure.value.rule)


def random_request(rng):
    def positive():
        return Fraction(rng.randint(1, 12), rng.randint(1, 5))

    a = positive() - 2
    b = a + positive()
    request = rng.choice(
        [
            {
                "weight": "legendre",
                "interval": (a, b),
                "fixed_nodes": rng.choice([[], [a], [a, b]]),
            },
            {"weight": f"beta({positive()},{positive()})"},
            {"weight": f"gegenbauer({positive() - Fraction(1, 2)})", "interval": (a, b)},
            {"weight": f"gamma({positive()},{positive()})", "fixed_nodes": rng.choice([[], [0]])},
            {"weight": f"normal({a},{positive()})"},
            {"weight": f"triangular({a},{(2 * a + b) / 3},{b})"},
        ]
    )
    n = rng.randint(1, 6)
    return {**request, "add": [n, n + rng.randint(0, 3), 2 * n + 2], "digits": rng.randint(1, 40)}


@pytest.mark.parametrize("seed", range(16))
def test_random_towers(coq, seed):
    try:
        rule = certquad.generate(arithmetic="exact", **random_request(random.Random(seed)))
    except certquad.NoExtensionError as failure:
        rule = failure.rule
    proves(coq, rule)


def test_the_theorem_says_what_a_textbook_does(coq):
    """Simpson's rule in plain terms follows from the theorem, so the definitions are not empty."""
    text = certquad.export(generated("uniform(0,1)", 1, fixed_nodes=[0, 1]), "coq")
    done = coq.check(
        text
        + """
Goal exists u v w, 0.666 < v < 0.667 /\\ forall a b c d,
  let f t := a + t * (b + t * (c + t * (d + t * 0))) in
  is_RInt f 0 1 (u * f 0 + v * f (1 / 2) + w * f 1).
Proof.
  destruct rule as [nodes levels]. destruct (levels 0%nat _ eq_refl) as [w formula].
  destruct formula as (_ & _ & _ & table & _ & _ & full & _). cbn [rows degree level_1] in *.
  destruct (up_to _ nodes) as [|x [|y [|z [|]]]]; try now apply same_length in table.
  inversion_clear table as [|? ? ? ? (_ & X & _) rest].
  inversion_clear rest as [|? ? ? ? (_ & Y & V) last].
  inversion_clear last as [|? ? ? ? (_ & Z & _) _].
  cbv -[IZR Rmult Rinv Rle position] in X, Y, Z, V.
  exists (w (position x)), (w (position y)), (w (position z)). split; [lra|]. intros a b c d.
  specialize (full [a; b; c; d] (le_n _)). cbv -[is_RInt IZR Rmult Rplus Rminus position] in full.
  replace (position x) with 0 in * by lra. replace (position y) with (1 / 2) in * by lra.
  replace (position z) with 1 in * by lra. rewrite Rmult_0_l, (Rmult_1_r 1) in full.
  evar_last; [exact full | simpl; ring].
Qed.
"""
    )
    assert done.returncode == 0, done.stderr


def test_numbers_mean_what_they_spell(coq):
    spellings = ["0", "-0.25", "0.0625", "1.5e-30", "-12e+3", "100", "-7/3"]
    goals = "".join(
        f"Goal value ({x}) = {Fraction(x)}. cbv -[IZR Rmult Rinv]. lra. Qed.\n" for x in spellings
    )
    done = coq.run("Numbers", f"From Certquad Require Import Statement Mathematics.\n{goals}")
    assert done.returncode == 0, done.stderr
