"""A generated rule as text for people, and as a summary for programs."""

from fractions import Fraction

from certquad.certificate import ScaledEnclosure
from certquad.certificate.encoding import write_support
from certquad.cli.terminal import signs_text, table
from certquad.errors import UndecidedError, printable
from certquad.numerics.enclosure import Enclosure
from certquad.numerics.rationals import fraction_text
from certquad.numerics.rounding import decimal_text
from certquad.rules.generation import NoExtensionError
from certquad.rules.rule import Formula, Rule
from certquad.verifier.statement import HYPOTHESIS

_MOST_ROWS = 130
_ROWS_AT_EACH_END = 8
_LONGEST_POLYNOMIAL = 300


def describe(rule: Rule, path: str | None, with_rows: bool) -> str:
    """The levels and their checks, the short polynomials, the last formula, and the verdict."""
    heading = f"{printable(rule.name)} on {rule.weight.support}"
    if fixed := rule.certificate.fixed_nodes:
        heading += f", with fixed nodes {', '.join(map(fraction_text, fixed))}"
    parts = ["\n".join([heading, *map(printable, rule.weight.notes)])]
    if rule:
        parts += [_levels(rule), _polynomials(rule), _rows(rule[-1]) if with_rows else ""]
    return "\n\n".join(filter(None, [*parts, _verdict(rule, path)]))


def summary(rule: Rule, failure: NoExtensionError | None) -> dict[str, object]:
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
        "support": write_support(rule.weight.support),
        "notes": rule.weight.notes,
        "fixed_nodes": [*map(fraction_text, rule.certificate.fixed_nodes)],
        "tower": rule.tower,
        "digits": rule.digits,
        "verified": rule.verified,
        "rests_on_hypothesis": rule.certificate.weight.family is None,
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
    return table([header.split(), *rows], ">>>><>>><")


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
        if level.arithmetic == "exact" and sum(_height(c.lower) for c in level.G) < 2000:
            terms = [_term(c.lower, k) for k, c in enumerate(level.G) if c.lower]
            lines.append(f"G{i} = {' '.join(reversed(terms)).removeprefix('+ ')}")
    return "\n".join(line for line in lines if len(line) <= _LONGEST_POLYNOMIAL)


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


def _rows(formula: Formula) -> str:
    columns = [[x if x.startswith("-") else f" {x}" for x in xs] for xs in _entries(formula)]
    rows: list[tuple[object, ...]] = list(zip(formula.index, *columns, strict=True))
    if len(rows) > _MOST_ROWS:
        left_out = f" {len(rows) - 2 * _ROWS_AT_EACH_END} more; certquad export prints them all"
        rows[_ROWS_AT_EACH_END:-_ROWS_AT_EACH_END] = [("...", left_out, "")]
    heading = f"Level {formula.level}, to {formula.rule.digits} digits:"
    return f"{heading}\n{table([('index', ' node', ' weight'), *rows], '><<')}"


def _verdict(rule: Rule, path: str | None) -> str:
    lines = ["Verified by the independent verifier." if rule.verified else "Not verified."]
    if refutation := rule.certificate.refutation:
        lines.insert(0, f"Level {len(rule) + 1} has no {refutation.add}-point extension.")
    if rule.certificate.weight.family is None:
        lines.append(HYPOTHESIS)
    if path is not None:
        lines.append(f"Certificate written to {printable(path)}")
    return "\n".join(lines)
