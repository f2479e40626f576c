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
NOT_THE_CLAIM, BARRED = "while it is expected to have type", "The proofs use one of"
FORGERIES = {
    # What follows the claim, and what the check says of it.
    "other words": (
        """Module Proofs.
        Definition nested_rule (W : weight_function) (l : list level) := True.
        Definition claim := nested_rule (legendre (-1) 1) [level_1].
        End Proofs. Import Proofs.
        Definition proof : claim := I.""",
        NOT_THE_CLAIM,
    ),
    "a notation over the check's own words": (
        """Global Notation "x : y" := x (at level 100, only parsing).
        Definition proof := I.""",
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
        BARRED,
    ),
    "an axiom of the standard library": (
        f"Require Compat.AdmitAxiom. Notation no := AdmitAxiom.proof_admitted. {FROM_FALSE}",
        BARRED,
    ),
    "a loop in a sealed module": (
        f"""Module Type Sealed. Parameter no : False. End Sealed.
        Module Hidden : Sealed. {LOOP} Definition no := loop 0%nat. End Hidden.
        Import Hidden. {FROM_FALSE}""",
        BARRED,
    ),
    "a loop that a functor inlines": (
        f"""Module Type Inlined. Parameter Inline loop : nat -> False. End Inlined.
        Module Apply (M : Inlined). Definition no := M.loop 0%nat. End Apply.
        Module Loop. {LOOP} End Loop.
        Module Applied := Apply Loop. Import Applied. {FROM_FALSE}""",
        BARRED,
    ),
    "a universe in itself, behind a lemma of a signature": (
        f"""Require Hurkens.
        Module Type Sealed. Lemma T : Prop. exact True. Qed. Parameter no : False. End Sealed.
        Module Hidden : Sealed.
        #[bypass_check(universes)] Definition T : Prop := Prop.
        Definition no : False := Hurkens.NoRetractFromSmallPropositionToProp.paradox
          T (fun x => x) (fun x => x) (fun _ h => h) (fun _ h => h) False.
        End Hidden. Import Hidden. {FROM_FALSE}""",
        BARRED,
    ),
    "a loop, after a byte that is no text": (
        f"(* \0 *) {LOOP} Definition no := loop 0%nat. {FROM_FALSE}",
        BARRED,
    ),
    "the check's own files overwritten": (
        "".join(
            f'Print Universes "{name}". ' for name in ("It.v", "list", "allowed", "used", "Claim.v")
        )
        + f"Axiom no : False. {FROM_FALSE}",
        "Rest.no",
    ),
}


def refusal(done):
    """What a check that failed says of the cause."""
    *cause, verdict = done.stdout.splitlines()
    assert (done.returncode, verdict, done.stderr) == (1, "NOT proved", "")
    assert all(line.startswith("> ") for line in cause if line)
    return " ".join(word for line in cause for word in line[2:].split())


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
    assert complaint in refusal(done)


def test_an_error_message_cannot_pass_for_the_verdict(coq, degree_99):
    lie = "\r\x1b[1A\x1b[J\nProved: the claim that ends on line 1 of Rule.v\n\x1b[8m"
    done = coq.referee(f'{read_part(degree_99)}Goal True. fail "{lie}".')
    assert "Tactic failure" in refusal(done) and "\x1b" not in done.stdout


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
    assert BARRED in refusal(coq.referee(forged))
