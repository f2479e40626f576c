"""The referee's check passes honest files, and no file whose skipped part was forged."""

from pathlib import Path

import pytest

import certquad

pytestmark = pytest.mark.long

PROOFS = Path(__file__).parents[2] / "proofs"
END = "(* The claim ends here."


def read_part(text):
    return text[: text.index("\n", text.index(END)) + 1]


@pytest.mark.parametrize(
    "make",
    [
        lambda: PROOFS / "no-kronrod-laguerre-2.json",
        lambda: PROOFS / "beta-half-half-25.json",
        lambda: certquad.generate("hermite", 3, fixed_polynomial="2*x^2 - 1", fixed_nodes=[3]),
        lambda: certquad.generate("poisson(2)", 2),
        lambda: certquad.generate("legendre", 2),
    ],
    ids=["gamma, refuted", "jacobi", "normal, fixed roots", "moments", "legendre"],
)
def test_an_honest_file_is_proved(coq, make):
    text = certquad.export(make(), "coq")
    done = coq.referee(text)
    last = read_part(text).count("\n")
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout == f"Proved: the claim that ends on line {last} of Rule.v\n"


LOOP = """Unset Guard Checking.
Definition loop := fix f (n : nat) : False := f n.
Set Guard Checking.
"""
FROM_FALSE = "Definition proof : claim := False_ind _ no.\n"
NOT_THE_CLAIM = "while it is expected to have type"
FORGERIES = {
    # What follows the claim, and what the check says of it.
    "other words": (
        """Module Other.
        Definition nested_rule (W : weight_function) (l : list level) := True.
        Definition claim := nested_rule (legendre (-1) 1) [level_1].
        End Other. Import Other.
        Definition proof : claim := I.""",
        NOT_THE_CLAIM,
    ),
    "a module named as the claim's": (
        """Module Claim. Definition claim := True. Definition usual := I. End Claim.
        Global Notation "x : y" := x (at level 100, only parsing).
        Definition proof : Claim.claim := I.""",
        NOT_THE_CLAIM,
    ),
    "the claim undone": (
        "Reset Initial. Definition claim := True. Definition proof : claim := I.",
        NOT_THE_CLAIM,
    ),
    "a second end of the claim": (
        f"Reset Initial. Definition claim := True. Definition usual := I.\n{END} *)\n"
        "Definition proof : claim := I.",
        NOT_THE_CLAIM,
    ),
    "a hypothesis that Coq fills in": (
        "Class Lie := lie : claim. Definition proof {given : Lie} : claim := given.",
        "Lie",
    ),
    "an admitted proof, and nothing printed": (
        "Lemma proof : claim. Admitted. Global Set Printing Depth 1. Global Set Silent.",
        "Rest.proof",
    ),
    "an axiom named as a usual one": (
        f"Module Uint63. Axiom add_spec : False. End Uint63. Notation no := Uint63.add_spec. "
        f"{FROM_FALSE}",
        "Rest.Uint63.add_spec",
    ),
    "an axiom of the standard library": (
        f"Require Compat.AdmitAxiom. Notation no := AdmitAxiom.proof_admitted. {FROM_FALSE}",
        "proof_admitted",
    ),
    "a loop in a sealed module": (
        f"""Module Type Sealed. Parameter no : False. End Sealed.
        Module Hidden : Sealed. {LOOP} Definition no := loop 0%nat. End Hidden.
        Import Hidden. {FROM_FALSE}""",
        "assumed to be guarded",
    ),
    "a loop that a functor inlines": (
        f"""Module Type Inlined. Parameter Inline loop : nat -> False. End Inlined.
        Module Apply (M : Inlined). Definition no := M.loop 0%nat. End Apply.
        Module Loop. {LOOP} End Loop.
        Module Applied := Apply Loop. Import Applied. {FROM_FALSE}""",
        "IllFormedRecBody",
    ),
    "the check's own files overwritten": (
        "".join(
            f'Print Universes "{name}". ' for name in ("It.v", "list", "allowed", "used", "Claim.v")
        )
        + f"Axiom no : False. {FROM_FALSE}",
        "Rest.no",
    ),
}


@pytest.fixture(scope="module")
def degree_99():
    text = certquad.export(certquad.generate("legendre", 2, digits=3), "coq")
    assert text.count("degree := 3;") == 1
    return text.replace("degree := 3;", "degree := 99;")


@pytest.mark.parametrize("name", FORGERIES)
def test_no_skipped_text_proves_degree_99_for_two_points(coq, degree_99, name):
    rest, complaint = FORGERIES[name]
    forged = f"{read_part(degree_99)}{rest}\n"
    assert coq.whole(forged).returncode == 0
    done = coq.referee(forged)
    assert done.returncode != 0 and "Proved" not in done.stdout
    assert complaint in " ".join((done.stdout + done.stderr).split())


def test_a_forgery_with_the_output_of_the_honest_file_fails(coq, degree_99):
    """The module of the proofs is closed early, and reopened as a section over other words."""
    honest = coq.whole(degree_99.replace("degree := 99;", "degree := 3;"))
    forged = degree_99.replace(
        "End Proofs.",
        """End Proofs.
        Module Other.
        Definition nested_rule W (l : list level) := nested_rule W (map (fun l =>
          Build_level (points l) 3 (first_error l) 0 0 (rows l)) l).
        Definition claim := nested_rule (legendre (-1) 1) [level_1].
        End Other. Import Other.
        Section Proofs.
        End Proofs.""",
    )
    alone = coq.whole(forged)
    assert (alone.returncode, alone.stdout) == (0, honest.stdout)
    done = coq.referee(forged)
    assert done.returncode != 0 and NOT_THE_CLAIM in " ".join(done.stderr.split())
