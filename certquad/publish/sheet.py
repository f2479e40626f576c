"""What every export format is given: the rounded tables, and the words that go above them."""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq_poly

from certquad.certificate import Certificate
from certquad.certificate.labels import caveat
from certquad.construct.polynomials import fractions_of, shifted
from certquad.errors import InputError, counted
from certquad.moments.masses import ASCII, mass_text
from certquad.numerics.rationals import fraction_text, to_fmpq
from certquad.publish.numerals import Style, spell
from certquad.publish.text import in_ascii, inert
from certquad.rules.refinement import FROM_THE_LABEL, rests_on_label
from certquad.rules.rule import Formula, Rule
from certquad.verifier.statement import refuted
from certquad.version import VERSION

INTERVALS = "An interval stands for a number whose rounding the certificate does not decide."
_MOST_NAMED_NODES = 12
"""Of more fixed nodes, a heading gives only the count."""


@dataclass(frozen=True)
class Table:
    """The rows of one formula, in the order in which they are written."""

    formula: Formula
    nodes: list[str]
    weights: list[str]
    index: list[int]
    underflows: int
    """How many entries are written as 0 because they are too small for the format."""
    rests_on_label: bool
    """Whether it has digits beyond the certificate's, computed from a hypothesis's label."""

    @property
    def title(self) -> str:
        """Such as "Level 2: 15-point Gauss–Kronrod rule, degree 23"."""
        f = self.formula
        degree = f"{'' if f.degree_is_exact else 'at least '}{f.degree}"
        return f"Level {f.level}: {f.title or counted(f.points, 'point')}, degree {degree}"

    @property
    def has_intervals(self) -> bool:
        """Whether some entry is an interval, as `Style.allows_intervals` permits."""
        return any(text.startswith("[") for text in (*self.nodes, *self.weights))


def make_table(formula: Formula, style: Style, is_half: bool = False) -> Table:
    """Nodes ascend; in a half table they descend to the centre, as in QUADPACK."""
    if is_half and not is_symmetric(formula):
        raise InputError(f"--half needs a symmetric formula, and level {formula.level} is not one")
    n, numerals, index = formula.points, spell(formula, style), formula.index
    rows = range(n - 1, n // 2 - 1, -1) if is_half else range(n)
    enclosures = (*formula.nodes, *formula.weights)
    return Table(
        formula,
        [numerals.nodes[i] for i in rows],
        [numerals.weights[i] for i in rows],
        [index[i] for i in rows],
        numerals.underflows,
        rests_on_label(formula.certificate, formula.rule.weight, enclosures, style.rounding),
    )


def is_symmetric(formula: Formula) -> bool:
    """Each G is unique, so it has the symmetry of the moments and of the fixed nodes."""
    certificate = formula.certificate
    return certificate.weight.is_symmetric_up_to(formula.degree) and _starts_symmetric(certificate)


def _starts_symmetric(certificate: Certificate) -> bool:
    centre, fixed, roots = (
        certificate.weight.centre,
        certificate.fixed_nodes,
        certificate.fixed_roots,
    )
    if {2 * centre - x for x in fixed} != set(fixed):
        return False
    if roots is None:
        return True
    about_centre = shifted(fmpq_poly([*map(to_fmpq, roots.polynomial)]), centre)
    parities = {k % 2 for k, c in enumerate(fractions_of(about_centre)) if c}
    mirrored = {len(roots.real_roots) - 1 - i for i in roots.left_out}
    return len(parities) == 1 and mirrored == set(roots.left_out)


def refutation_sentence(rule: Rule) -> str | None:
    """What a certificate says of the step after its last level, in ASCII; None if nothing."""
    if (step := rule.certificate.refutation) is None:
        return None
    return f"Level {len(rule) + 1} is refuted: {refuted(step.add, step.reason.value)}."


@dataclass(frozen=True)
class Sheet:
    """One export: its tables, and the options that a format must heed."""

    rule: Rule
    tables: Sequence[Table]
    style: Style
    is_whole: bool
    """Whether all levels were asked for. Names and columns then tell the levels apart."""
    is_half: bool
    with_index: bool
    name: str | None
    """What identifiers begin with."""
    is_unweighted: bool = False

    @property
    def underflow_note(self) -> str | None:
        """How many entries are lost to the binary format, if any."""
        count = sum(table.underflows for table in self.tables)
        entries = f"{count} entries are" if count > 1 else "1 entry is"
        return (
            f"{entries} too small for {self.style.precision}, and written as 0" if count else None
        )

    @property
    def rests_on_label(self) -> bool:
        """Whether some table has digits that come from the label."""
        return any(table.rests_on_label for table in self.tables)

    def reservations(self) -> list[str]:
        """What a reader must be told even if the format has no place for comments."""
        refuted = refutation_sentence(self.rule)
        return [*[FROM_THE_LABEL] * self.rests_on_label, *filter(None, [refuted])]

    def statement(self) -> list[str]:
        """Lines of ASCII for a comment.

        The label is not among the first two, where Python would look for the name of an encoding.
        """
        rule, claim = self.rule, self.rule.certificate.weight
        name = rule.name if claim.family else f'"{inert(rule.name)}" (its author\'s label)'
        mass = mass_text(rule.weight, ASCII)
        total = "its mass is" if self.is_unweighted else "the weights sum to its mass,"
        lines = [
            f"Quadrature rule exported by certquad {VERSION} from a verified certificate.",
            f"Certificate SHA-256: {rule.certificate.sha256}",
            f"Weight function: {name} on {rule.weight.support}; {total} {mass}.",
            self._construction(),
            f"Every number is correctly rounded to {self.style}.",
            *[INTERVALS] * any(table.has_intervals for table in self.tables),
            *caveat(rule.certificate, rule.weight),
            *self.reservations(),
        ]
        if self.is_unweighted:
            source = "" if claim.family else ", which is taken from the label"
            lines.append(f"Each weight is divided by the density at its node{source}.")
        if self.is_half:
            centre = fraction_text(claim.centre)
            lines.append(f"Half table: mirror the nodes about {centre}, with the same weights.")
        if self.with_index:
            lines.append("The index of a node is the first level that has it.")
        if self.underflow_note:
            lines.append(f"{self.underflow_note}.")
        return lines

    def _construction(self) -> str:
        last, certificate = self.tables[-1].formula, self.rule.certificate
        start, count = "", certificate.fixed_count
        if certificate.fixed_roots or count > _MOST_NAMED_NODES:
            start = f", from {counted(count, 'fixed node')} that the certificate states"
        elif count:
            start = (
                f", from the fixed nodes {', '.join(map(fraction_text, certificate.fixed_nodes))}"
            )
        kind = f"The {in_ascii(last.title)}:" if last.title else "Nested rule of"
        return f"{kind} the tower {','.join(map(str, last.certificate.tower))}{start}."

    def identifier(self, word: str, table: Table | None = None) -> str:
        """Such as nodes, or gk_nodes_15 with a name and all levels."""
        suffix = table.formula.points if table and self.is_whole else None
        return "_".join(str(part) for part in (self.name, word, suffix) if part)
