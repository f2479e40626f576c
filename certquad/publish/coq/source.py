"""The one file that a referee gets: the definitions, the claim, and then the proofs.

In one Coq file, any text can change what the rest means: `Reset` undoes what came before it, and an
import hides a name from what follows. So the file's heading carries `check.sh`, which compiles the
claim alone and holds the proofs against that. A term that the kernel was told not to check can be
hidden in a module from both `Print Assumptions` and `coqchk`, so the script bars those words.
"""

import re
import textwrap
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from importlib import resources

from certquad.certificate import Certificate, Level, Refutation
from certquad.errors import InputError, counted
from certquad.publish.coq import refutation, syntax
from certquad.publish.coq.algebra import Algebra, obstacle
from certquad.publish.coq.weight_functions import CoqWeight, coq_weight
from certquad.publish.coq.witness import witness
from certquad.rules.rule import Rule
from certquad.version import VERSION

_IMPORT = re.compile(r"^From Certquad Require Import ([\w ]+)\.\n", re.MULTILINE)
_COMPUTE = "all: vm_cast_no_check (eq_refl true). (* left to the kernel, at Qed *)"

_END_OF_CLAIM = "(* The claim ends here. The check lets nothing below this line change it. *)"
"""`check.sh` cuts the file at this line."""
_FIRST_LINE_OF_CHECK = 3
"""It follows the title at once, so that no text of a stranger is among its lines."""


@dataclass(frozen=True)
class _Theorem:
    name: str
    statement: str
    meaning: str
    """The statement in words."""
    library: str
    """The file of the library that proves it."""
    witnesses: list[str]
    tables: list[str]
    proof: str


def write_coq(rule: Rule, level: int | None = None) -> str:
    """A verified rule as a file that `coqc` checks with no other file of certquad.

    level: the last level to state. By default all are stated, and the refutation if there is one.

    Raises InputError, with the reason, if any of that has no exact polynomial or no rational
    moments.
    """
    certificate = rule.certificate if level is None else rule.certificate.up_to(level)
    if reason := obstacle(certificate):
        raise InputError(reason)
    algebra = Algebra.of(certificate)
    weight = coq_weight(certificate.weight, algebra.moments)
    theorems = [_rule(certificate, algebra, weight)] if certificate.levels else []
    if certificate.refutation:
        theorems.append(_refutation(certificate, certificate.refutation, algebra, weight))
    needed = _with_imports([*(theorem.library for theorem in theorems), weight.library])
    names = [theorem.name for theorem in theorems]
    parts = [
        syntax.comment(_heading(rule, certificate, weight, theorems)),
        _banner("Part 1. The definitions"),
        library_text("Statement"),
        _banner("Part 2. The tables and the claim"),
        *weight.definitions,
        *(text for theorem in theorems for text in theorem.tables),
        f"Definition claim : Prop :=\n  {_claim(theorems)}.",
        _END_OF_CLAIM,
        _banner("Part 3. The proofs"),
        "Module Proofs.",
        *(library_text(name) for name in needed if name != "Statement"),
        "(** * The witnesses *)",
        f"Definition whole_moments :=\n    {syntax.integers(algebra.whole_moments)}.",
        *(text for theorem in theorems for text in theorem.witnesses),
        "End Proofs.",
        *(
            f"Theorem {t.name} :\n  {t.statement}.\nProof.\n  {t.proof}.\n  {_COMPUTE}\nQed."
            for t in theorems
        ),
        f"Definition proof : claim := {'conj ' * (len(theorems) > 1)}{' '.join(names)}.",
        "Print Assumptions proof.",
        "\n".join(f"Check {name}." for name in names),
    ]
    return "\n\n".join(parts) + "\n"


def check_command(name: str) -> str:
    """The command that takes the check from the top of an exported file, and runs it on that."""
    last = _FIRST_LINE_OF_CHECK + _packaged("check.sh").count("\n") - 1
    return f"sed -n {_FIRST_LINE_OF_CHECK},{last}p {name} | sh -s {name}"


def _claim(theorems: list[_Theorem]) -> str:
    return " /\\\n  ".join(theorem.statement for theorem in theorems)


def library_text(name: str) -> str:
    """A file of the library, without the line that imports the others."""
    return _IMPORT.sub("", _library_file(name)).strip()


def _library_file(name: str) -> str:
    return _packaged(f"library/{name}.v")


def _packaged(path: str) -> str:
    return resources.files(__package__).joinpath(path).read_text("ascii")


def _with_imports(names: Iterable[str]) -> list[str]:
    """These files of the library and all that they need, each after those that it imports."""
    ordered: list[str] = []
    for name in names:
        ordered += [*_with_imports(" ".join(_IMPORT.findall(_library_file(name))).split()), name]
    return list(dict.fromkeys(ordered))


def _banner(title: str) -> str:
    return f"(* {'=' * 94}\n   {title}.\n   {'=' * 94} *)"


def _heading(
    rule: Rule, stated: Certificate, weight: CoqWeight, theorems: list[_Theorem]
) -> Iterator[str]:
    whole, claim = rule.certificate, rule.certificate.weight
    name = syntax.label(rule.name) + " (its author's label)" * (claim.family is None)
    yield "* A quadrature rule as a theorem, with its check for a POSIX shell"
    yield textwrap.indent(_packaged("check.sh").rstrip(), " ")
    yield (
        f"Exported by certquad {VERSION}. Read this file down to the end of the claim in part 2, "
        "and skip the rest. Then run the check above, with Coq, Bignums and Coquelicot installed. "
        "For a file named Rule.v:"
    )
    yield f"  {check_command('Rule.v')}"
    yield (
        'It must exit 0 and print only "Proved", with the line at which you stopped. It compiles '
        "the claim alone, and has Coq check that the rest proves just that, from the usual axioms. "
        "That coqc accepts the whole file shows less, since what you skip can redefine the claim."
    )
    yield f"Certificate SHA-256: {whole.sha256}"
    yield (
        f"Weight function: {name} on {claim.support}, scaled to mass 1, so that the weights sum "
        f"to 1. For a polynomial p, a formula is to give {weight.meaning}."
    )
    for theorem in theorems:
        yield f"  Theorem {theorem.name} :\n    {theorem.statement}."
        yield theorem.meaning
    first, last = len(stated.levels) + 1, len(whole.levels)
    left_out = [f"level {last}" if first == last else f"levels {first} to {last}"] * (first <= last)
    if whole.refutation and not stated.refutation:
        left_out.append(f"refutation of level {last + 1}")
    if left_out:
        yield f"Left out on request: the certificate's {' and '.join(left_out)}."
    yield (
        "Not stated: the mass, the polynomials G and that each is unique, the resultants, the "
        f"discriminants{', the cause of the refutation' * bool(stated.refutation)} and the Sturm "
        "counts."
    )


def _rule(certificate: Certificate, algebra: Algebra, weight: CoqWeight) -> _Theorem:
    levels = certificate.levels
    names = [f"level_{j}" for j in range(1, len(levels) + 1)]
    claim, lemma, fixed = "nested_rule", "soundness", ""
    if certificate.fixed_roots:
        claim, lemma = f"nested_rule_from {_fixed_roots(algebra)}\n   ", "soundness_from"
        fixed = (
            " The fixed nodes are the roots of the polynomial whose coefficients the theorem "
            "lists, with the constant term first."
        )
    return _Theorem(
        name="rule",
        statement=f"{claim} {weight.term} {syntax.filled(names)}",
        meaning=(
            f"There is a nested rule with {_listed(level.points for level in levels)} nodes. They "
            "are distinct and in the support. Its nodes and weights lie in the intervals of part "
            "2, and as many weights are negative or 0 as is stated there. Its formulas are exact "
            f"for all polynomials up to degree {_listed(level.degree for level in levels)}. Where "
            f"a first error is stated, they miss the next power by that much.{fixed}"
        ),
        library="Checker",
        witnesses=[f"Definition given : witness := {witness(certificate, algebra)}."],
        tables=[_table(name, level) for name, level in zip(names, levels, strict=True)],
        proof=f"apply (Proofs.{lemma} _ Proofs.given); [apply Proofs.{weight.lemma}|]",
    )


def _fixed_roots(algebra: Algebra) -> str:
    """The polynomial of the fixed nodes and their number, as `are_roots` takes them."""
    F = algebra.factors[0]
    return f"{syntax.numbers(Fraction(int(c)) for c in F.coeffs())} {F.degree()}"


def _listed(counts: Iterable[int]) -> str:
    *others, last = map(str, counts)
    return f"{', '.join(others)} and {last}" if others else last


def _table(name: str, level: Level) -> str:
    missed = level.first_missed
    rows = (
        f"Row {row.level} {syntax.interval(row.node)}\n          {syntax.interval(row.weight)}"
        for row in level.rows
    )
    return (
        f"Definition {name} : level := {{|\n"
        f"  points := {level.points};\n"
        f"  degree := {level.degree};\n"
        f"  first_error := {f'Some {syntax.interval(missed.error)}' if missed else 'None'};\n"
        f"  negative_weights := {level.negative_weights};\n"
        f"  zero_weights := {level.zero_weights};\n"
        f"  rows := {syntax.column(rows)} |}}."
    )


def _refutation(
    certificate: Certificate, step: Refutation, algebra: Algebra, weight: CoqWeight
) -> _Theorem:
    W, F, p = weight.term, algebra.factors[0], step.add
    n = sum(G.degree() for G in algebra.factors)
    is_redundant = step.is_redundant
    claim, lemma = ("wastes_a_node", "redundant") if is_redundant else ("no_extension", "blocked")
    steps = f"{syntax.filled(map(str, certificate.tower))}%nat\n      ({claim} {W} {p})"
    if certificate.fixed_roots:
        roots = _fixed_roots(algebra)
        statement = f"forall fixed, are_roots {roots} fixed ->\n    after {W} fixed {steps}"
        start = "from_roots _ _ known _ _ _ Proofs.earlier_steps"
    else:
        statement = f"after {W} (map value {syntax.numbers(certificate.fixed_nodes)}) {steps}"
        start = "from_nodes _ _ known _ _ _ Proofs.earlier_steps Proofs.fixed"
    outcome = "Every" if is_redundant else "No"
    return _Theorem(
        name="refutation",
        statement=statement,
        meaning=(
            f"Take any {counted(n, 'node')} that the steps before can give. {outcome} formula of "
            f"degree {n + 2 * p - 1} {'that ' * is_redundant}adds {counted(p, 'distinct node')} in "
            f"the support to them{' gives one of the new nodes the weight 0' * is_redundant}."
        ),
        library="Refutation",
        witnesses=[
            f"Definition fixed :=\n    {syntax.integers(F.coeffs())}.",
            "Definition earlier_steps : list (poly * poly) := "
            f"{refutation.earlier_steps(algebra)}.",
            "Definition last_step :=\n    "
            f"{refutation.last_step(step, algebra, certificate.weight.support)}.",
        ],
        tables=[],
        proof=(
            f"assert (known : Proofs.has_moments {W} Proofs.whole_moments).\n"
            f"  1: apply Proofs.{weight.lemma}.\n"
            f"  2: eapply (Proofs.{start}).\n"
            f"  2: apply (Proofs.{lemma} _ _ known _ Proofs.last_step)"
        ),
    )
