"""Exports that programs read as data: csv, json, npz, tasmanian and burkardt."""

import io
import re
from fractions import Fraction
from typing import Any

from certquad.certificate.encoding import layout, write_support
from certquad.certificate.labels import check_label
from certquad.moments.masses import ASCII, mass_text
from certquad.numerics.rationals import fraction_text
from certquad.numerics.rounding import decimal_text, terminating_text
from certquad.publish.numerals import with_point
from certquad.publish.sheet import Sheet

_BURKARDT_INFINITY = "1.0e+30"


def write_csv(sheet: Sheet) -> str:
    """A header and one row for each node, with no comments."""
    rows = [["level"] * sheet.is_whole + ["node", "weight"] + ["index"] * sheet.with_index]
    for table in sheet.tables:
        level = [str(table.formula.level)] * sheet.is_whole
        for x, w, i in zip(table.nodes, table.weights, table.index, strict=True):
            rows.append([*level, x, w, *[str(i)] * sheet.with_index])
    return "".join(",".join(row) + "\n" for row in rows)


def write_json(sheet: Sheet) -> str:
    """Numbers are strings, unless a JSON reader's float64 loses nothing of them."""
    rule, style = sheet.rule, sheet.style
    claim, step = rule.certificate.weight, rule.certificate.refutation
    is_bare = style.precision in ("float32", "float64") and not style.is_hex
    levels = [
        {
            "level": table.formula.level,
            "points": table.formula.points,
            "degree": table.formula.degree,
            "degree_is_exact": table.formula.degree_is_exact,
            "nodes": [*map(float, table.nodes)] if is_bare else table.nodes,
            "weights": [*map(float, table.weights)] if is_bare else table.weights,
            **({"index": table.index} if sheet.with_index else {}),
        }
        for table in sheet.tables
    ]
    document = {
        "sha256": rule.certificate.sha256,
        "weight": rule.name,
        "support": write_support(rule.weight.support),
        "rests_on_hypothesis": claim.family is None,
        "label": None if claim.family else check_label(rule.certificate, rule.weight).status,
        "digits_rest_on_label": sheet.rests_on_label,
        "title": sheet.tables[-1].formula.title,
        "mass": mass_text(rule.weight, ASCII),
        "tower": list(rule.tower[: sheet.tables[-1].formula.level]),
        "fixed_nodes": [*map(fraction_text, rule.certificate.fixed_nodes)],
        "fixed_count": rule.certificate.fixed_count,
        "refutation": step
        and {"level": len(rule) + 1, "add": step.add, "reason": step.reason.value},
        "rounding": str(style),
        "unweighted": sheet.is_unweighted,
        "half": sheet.is_half,
        "description": " ".join(sheet.statement()),
        **({"levels": levels} if sheet.is_whole else levels[0]),
    }
    return layout(document) + "\n"


def write_npz(sheet: Sheet) -> bytes:
    """Floats, or with digits strings. Nothing in it needs pickle."""
    import numpy as np

    arrays: dict[str, Any] = {"description": np.array("\n".join(sheet.statement()))}
    for table in sheet.tables:
        for word, texts in (("nodes", table.nodes), ("weights", table.weights)):
            arrays[sheet.identifier(word, table)] = np.array(texts, sheet.style.precision or str)
        arrays[sheet.identifier("degree", table)] = np.array(table.formula.degree)
        if sheet.with_index:
            arrays[sheet.identifier("index", table)] = np.array(table.index)
    buffer = io.BytesIO()
    np.savez(buffer, **arrays)
    return buffer.getvalue()


def write_tasmanian(sheet: Sheet) -> str:
    """A custom rule file: the sizes and degrees of all levels, then weight and node in turn."""
    lines = [f"description: {' '.join(sheet.statement())}", f"levels: {len(sheet.tables)}"]
    lines += [f"{table.formula.points} {table.formula.degree}" for table in sheet.tables]
    for table in sheet.tables:
        rows = zip(table.weights, table.nodes, strict=True)
        lines += [f"{with_point(w)} {with_point(x)}" for w, x in rows]
    return "\n".join(lines) + "\n"


def write_burkardt(sheet: Sheet) -> dict[str, str]:
    """The text of each file, by what follows the stem in its name."""
    a, b = sheet.rule.weight.support.a, sheet.rule.weight.support.b
    ends = [
        f"-{_BURKARDT_INFINITY}" if a is None else _end_text(a, sheet),
        _BURKARDT_INFINITY if b is None else _end_text(b, sheet),
    ]
    return {
        f"{f'_o{table.formula.points}' * sheet.is_whole}_{letter}.txt": "".join(
            f"{with_point(text)}\n" for text in column
        )
        for table in sheet.tables
        for letter, column in (("x", table.nodes), ("w", table.weights), ("r", ends))
    }


def burkardt_stem(path: str) -> str:
    """The stem, from itself or from the name of one of the three files."""
    return re.sub(r"(_[xwr])?\.txt\Z", "", path)


def _end_text(end: Fraction, sheet: Sheet) -> str:
    return terminating_text(end) or decimal_text(end, max(sheet.style.digits or 0, 36))
