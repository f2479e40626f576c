"""Rules and formulas as HTML tables, which notebooks show in place of a repr."""

from collections.abc import Iterable, Sequence
from html import escape

from certquad.certificate.labels import caveat
from certquad.errors import shortened
from certquad.numerics.enclosure import Enclosure
from certquad.numerics.rounding import decimal_text
from certquad.rules.rule import Formula, Rule

_ROWS_AT_EACH_END = 10
_DIGITS = 20


def rule_html(rule: Rule) -> str:
    """One row for each level."""
    rows = [
        (f.level, f.points, f"{'' if f.degree_is_exact else '≥ '}{f.degree}", f.negative_weights)
        for f in rule
    ]
    header = ("level", "points", "degree", "negative weights")
    return _table(rule, rule.title or "Nested rule", header, rows)


def formula_html(formula: Formula) -> str:
    """One row for each node, but for the middle ones of a large formula."""
    shown: list[int | None] = [*range(formula.points)]
    if len(shown) > 3 * _ROWS_AT_EACH_END:
        shown[_ROWS_AT_EACH_END:-_ROWS_AT_EACH_END] = [None]
    rows = [
        ("…",) * 3 if i is None else (i, _value(formula.nodes[i]), _value(formula.weights[i]))
        for i in shown
    ]
    title = formula.title or f"Level {formula.level}"
    return _table(formula.rule, title, ("", "node", "weight"), rows)


def _value(x: Enclosure) -> str:
    """The digits on which both ends agree, or else the interval."""
    lower, upper = decimal_text(x.lower, _DIGITS), decimal_text(x.upper, _DIGITS)
    return lower if lower == upper else x.with_radius()


def _table(rule: Rule, title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    def line(tag: str, cells: Sequence[object]) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(str(cell))}</{tag}>' for cell in cells)}</tr>"

    sentences = [f"{title} for {shortened(rule.name)} on {rule.weight.support}."]
    if refutation := rule.certificate.refutation:
        sentences.append(f"Adding {refutation.add} more nodes is refuted.")
    sentences.append("Verified." if rule.verified else "Not verified.")
    sentences += caveat(rule.certificate, rule.weight)
    body = "".join(line("td", row) for row in rows)
    caption = escape(" ".join(sentences))
    return f"<table><caption>{caption}</caption>{line('th', header)}{body}</table>"
