"""A generated rule as text for people, and as a summary for programs."""

from collections.abc import Iterable
from fractions import Fraction

from certquad.certificate import ScaledEnclosure
from certquad.certificate.encoding import write_support
from certquad.certificate.labels import caveat
from certquad.cli.terminal import fitted_table, signs_text, wrapped
from certquad.errors import UndecidedError, counted, printable
from certquad.moments.masses import mass_text
from certquad.numerics.enclosure import Enclosure
from certquad.numerics.rationals import fraction_text
from certquad.numerics.rounding import decimal_text
from certquad.rules.generation import NoExtensionError
from certquad.rules.rule import Formula, Rule

_MOST_ROWS = 130
_MOST_ROWS_BESIDE_A_FILE = 30
_ROWS_AT_EACH_END = 8
_LONGEST_POLYNOMIAL = 300
_MOST_FIXED_NODES = 12


def describe(rule: Rule, outcome: str, with_rows: bool) -> str:
    """The levels and their checks, the short polynomials, the last formula, and the verdict.

    outcome: a sentence on the file that was written, if any.
    """
    parts = [_sentences([*_heading(rule), *rule.weight.notes])]
    if rule:
        most = _MOST_ROWS_BESIDE_A_FILE if outcome else _MOST_ROWS
        parts += [_levels(rule), _polynomials(rule), _rows(rule[-1], most) if with_rows else ""]
    return "\n\n".join(filter(None, [*parts, _sentences([*_verdict(rule), outcome])]))


def _sentences(lines: Iterable[str]) -> str:
    return "\n".join(wrapped(printable(line)) for line in lines if line)


def _heading(rule: Rule) -> list[str]:
    lines = [f"{rule.name} on {rule.weight.support}, mass {mass_text(rule.weight)}"]
    if rule.title and not rule.certificate.refutation:
        lines.append(f"The {rule.title}.")
    nodes, roots = rule.certificate.fixed_nodes, rule.certificate.fixed_roots
    fixed = [*map(fraction_text, nodes)]
    if len(nodes) > _MOST_FIXED_NODES:
        fixed = [f"{len(nodes)} rational points"]
    if roots:
        count = rule.certificate.fixed_count - len(nodes)
        fixed.append(
            f"{counted(count, 'root')} of a polynomial of degree {len(roots.polynomial) - 1}"
        )
    return [*lines, f"Fixed nodes: {', '.join(fixed)}."] if fixed else lines


def summary(rule: Rule, failure: NoExtensionError | None) -> dict[str, object]:
    """The document that `certquad generate --json` prints."""
    levels = []
    for formula, level in zip(rule, rule.certificate.levels, strict=True):
        nodes, weights = _entries(formula)
        levels.append(
            {
                "add": level.add,
                "points": level.points,
                "degree": level.degree,
                "degree_is_exact": formula.degree_is_exact,
                "negative_weights": level.negative_weights,
                "zero_weights": level.zero_weights,
                "arithmetic": level.arithmetic,
                "nodes": nodes,
                "weights": weights,
                "index": formula.index,
            }
        )
    return {
        "weight": rule.name,
        "title": rule.title,
        "support": write_support(rule.weight.support),
        "notes": rule.weight.notes,
        "fixed_nodes": [*map(fraction_text, rule.certificate.fixed_nodes)],
        "tower": rule.tower,
        "digits": rule.digits,
        "verified": rule.verified,
        "rests_on_hypothesis": rule.certificate.weight.family is None,
        "caveat": caveat(rule.certificate, rule.weight),
        "sha256": rule.certificate.sha256,
        "levels": levels,
        "failure": failure
        and {
            "reason": failure.reason,
            "message": str(failure),
            "alternatives": failure.alternatives,
        },
    }


def _levels(rule: Rule) -> str:
    header = "level add points degree G roots resultant discriminant weights"
    rows = [
        (
            i,
            level.add,
            level.points,
            f"{'' if level.first_missed else '>='}{level.degree}",
            level.arithmetic,
            f"{level.sturm.roots} of {level.add}",
            _short(level.resultant),
            _short(level.discriminant),
            signs_text(level.negative_weights, level.zero_weights),
        )
        for i, level in enumerate(rule.certificate.levels, 1)
    ]
    return fitted_table([header.split(), *rows], ">>>><>>><")


def _short(x: Enclosure | ScaledEnclosure) -> str:
    if isinstance(x, ScaledEnclosure):
        return f"~{decimal_text(x.enclosure.midpoint, 3)}e{x.power_of_ten:+d}"
    if x.is_exact and _height(x.lower) <= 24:
        return fraction_text(x.lower)
    return f"~{decimal_text(x.midpoint, 3)}"


def _height(x: Fraction) -> int:
    return max(abs(x.numerator), x.denominator).bit_length()


def _polynomials(rule: Rule) -> str:
    lines = []
    for i, level in enumerate(rule.certificate.levels, 1):
        is_short = sum(_height(c.lower) for c in level.G) < 2000
        if level.add and level.arithmetic == "exact" and is_short:
            terms = [_term(c.lower, k) for k, c in enumerate(level.G) if c.lower]
            lines.append(f"G{i} = {' '.join(reversed(terms)).removeprefix('+ ')}")
    return "\n".join(wrapped(line) for line in lines if len(line) <= _LONGEST_POLYNOMIAL)


def _term(c: Fraction, k: int) -> str:
    power = {0: "", 1: "t"}.get(k, f"t^{k}")
    size = "" if abs(c) == 1 and k else fraction_text(abs(c))
    return " ".join(filter(None, ["-" if c < 0 else "+", size, power]))


def _entries(formula: Formula) -> tuple[list[str], list[str]]:
    """Correctly rounded values, or where coarse moments leave that open, the enclosures."""
    try:
        return formula.to_strings()
    except UndecidedError:
        return [x.with_radius() for x in formula.nodes], [w.with_radius() for w in formula.weights]


def _rows(formula: Formula, most: int) -> str:
    columns = [[x if x.startswith("-") else f" {x}" for x in xs] for xs in _entries(formula)]
    rows: list[tuple[object, ...]] = list(zip(formula.index, *columns, strict=True))
    heading = f"Level {formula.level}, to {counted(formula.rule.digits, 'digit')}"
    if len(rows) > most:
        left_out = f" {len(rows) - 2 * _ROWS_AT_EACH_END} more"
        rows[_ROWS_AT_EACH_END:-_ROWS_AT_EACH_END] = [("...", left_out, left_out)]
        heading += " (an export, such as -o rule.csv, has every row)"
    return f"{heading}:\n{fitted_table([('index', ' node', ' weight'), *rows], '><<')}"


def _verdict(rule: Rule) -> list[str]:
    lines = ["Verified by the independent verifier." if rule.verified else "Not verified."]
    if refutation := rule.certificate.refutation:
        added = counted(refutation.add, "node")
        outcome = "is redundant" if refutation.is_redundant else "does not exist"
        lines.insert(0, f"Level {len(rule) + 1} {outcome}: adding {added} is refuted.")
    return [*lines, *caveat(rule.certificate, rule.weight)]
