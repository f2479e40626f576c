"""What every export format is given: the rounded tables, and the words that go above them."""

from collections.abc import Sequence
from dataclasses import dataclass

from certquad.errors import InputError, counted
from certquad.numerics.rationals import fraction_text
from certquad.publish.numerals import Style, spell
from certquad.publish.text import inert
from certquad.rules.rule import Formula, Rule
from certquad.verifier.statement import HYPOTHESIS
from certquad.version import VERSION


@dataclass(frozen=True)
class Table:
    """The rows of one formula, in the order in which they are written."""

    formula: Formula
    nodes: list[str]
    weights: list[str]
    index: list[int]
    underflows: int

    @property
    def title(self) -> str:
        f = self.formula
        degree = f"{'' if f.degree_is_exact else 'at least '}{f.degree}"
        return f"Level {f.level}: {counted(f.points, 'point')}, degree {degree}"


def make_table(formula: Formula, style: Style, is_half: bool = False) -> Table:
    """Nodes ascend; in a half table they descend to the centre, as in QUADPACK."""
    if is_half and not is_symmetric(formula):
        raise InputError(f"--half needs a symmetric formula, and level {formula.level} is not one")
    n, numerals, index = formula.points, spell(formula, style), formula.index
    rows = range(n - 1, n // 2 - 1, -1) if is_half else range(n)
    return Table(
        formula,
        [numerals.nodes[i] for i in rows],
        [numerals.weights[i] for i in rows],
        [index[i] for i in rows],
        numerals.underflows,
    )


def is_symmetric(formula: Formula) -> bool:
    """Each G is unique, so it has the symmetry of the moments and of the fixed nodes."""
    weight, fixed = formula.certificate.weight, formula.certificate.fixed_nodes
    odd = weight.moments[1 : formula.degree + 1 : 2]
    mirrored = {2 * weight.centre - x for x in fixed}
    return all(m.lower == 0 == m.upper for m in odd) and mirrored == set(fixed)


@dataclass(frozen=True)
class Sheet:
    rule: Rule
    tables: Sequence[Table]
    style: Style
    is_whole: bool
    """Whether all levels were asked for. Names and columns then tell the levels apart."""
    is_half: bool
    with_index: bool
    name: str | None
    """What identifiers begin with."""

    @property
    def underflow_note(self) -> str | None:
        count = sum(table.underflows for table in self.tables)
        entries = f"{count} entries are" if count > 1 else "1 entry is"
        return (
            f"{entries} too small for {self.style.precision}, and written as 0" if count else None
        )

    def statement(self) -> list[str]:
        """Lines of ASCII for a comment.

        The label is not among the first two, where Python would look for the name of an encoding.
        """
        rule, certificate = self.rule, self.rule.certificate
        is_family = certificate.weight.family is not None
        name = rule.name if is_family else f'"{inert(rule.name)}" (its author\'s label)'
        tower = ",".join(map(str, rule.tower[: self.tables[-1].formula.level]))
        fixed = ", ".join(map(fraction_text, certificate.fixed_nodes))
        lines = [
            f"Quadrature rule exported by certquad {VERSION} from a verified certificate.",
            f"Certificate SHA-256: {certificate.sha256}",
            f"Weight function: {name} on {rule.weight.support}; the weights sum to its mass.",
            f"Nested rule of the tower {tower}{f', from the fixed nodes {fixed}' * bool(fixed)}.",
            f"Every number is correctly rounded to {self.style}.",
        ]
        if not is_family:
            lines.append(HYPOTHESIS)
        if self.is_half:
            centre = fraction_text(certificate.weight.centre)
            lines.append(f"Half table: mirror the nodes about {centre}, with the same weights.")
        if self.with_index:
            lines.append("The index of a node is the first level that has it.")
        if self.underflow_note:
            lines.append(f"{self.underflow_note}.")
        return lines

    def identifier(self, word: str, table: Table | None = None) -> str:
        """Such as nodes, or gk_nodes_15 with a name and all levels."""
        suffix = table.formula.points if table and self.is_whole else None
        return "_".join(str(part) for part in (self.name, word, suffix) if part)
