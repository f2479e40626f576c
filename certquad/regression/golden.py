"""Writing and reading golden files. docs/certificate-format.md defines the format."""

import re
from contextlib import suppress
from fractions import Fraction
from typing import Any

from certquad import files, limits
from certquad.certificate import Level
from certquad.certificate.encoding import layout, write_value
from certquad.construct.claims import enclose_mass
from certquad.errors import CertquadError, InputError
from certquad.moments.resolve import parse_name
from certquad.numerics.enclosure import Enclosure
from certquad.numerics.rationals import fraction_text
from certquad.numerics.rounding import decimal_exponent, decimal_text, round_decimal
from certquad.regression.sides import Record, Side
from certquad.regression.values import Value
from certquad.rules.rule import Rule, RuleSource, files_of, verified_rule
from certquad.verifier import verdict
from certquad.verifier.clock import OutOfTimeError, allow_time_for
from certquad.verifier.fields import Field, open_document
from certquad.verifier.golden import golden_value
from certquad.version import VERSION

FORMAT = "certquad-golden"
_EXACT_BITS = 1000
"""A longer exact value is rounded, to keep the file small."""
_COUNTS = ("add", "points", "degree", "index")
_LISTS = ("G", "index", "nodes", "weights")
_OPTIONAL = "points degree G resultant discriminant index nodes weights"


def write_golden(
    rule: RuleSource, output: files.PathLike | None = None, *, digits: int | None = None
) -> str:
    """The text of a golden file: the values of a rule, without its proofs.

    rule: a Rule, a Formula, a Certificate or its file. It is verified first, unless it has been.
    output: a file to write as well. A name that ends in .gz is compressed.
    digits: of the values that are not exact; the certificate's by default.
    """
    digits = None if digits is None else limits.check_digits(digits)
    if output is not None:
        files.check_writable(output, files_of(rule))
    rule = verified_rule(rule)
    certificate, digits = rule.certificate, digits or rule.digits
    held = min((level.digits for level in certificate.levels), default=digits)
    if digits > held:
        raise InputError(f"--digits {digits}: the certificate holds {held}; generate it with more")
    document: dict[str, Any] = {
        "format": FORMAT,
        "version": 1,
        "source": f"certquad {VERSION}, from the certificate with SHA-256 {certificate.sha256}",
        "weight": _weight_text(rule, digits),
        "levels": [_level(level, digits) for level in certificate.levels],
    }
    if step := certificate.refutation:
        document["refutation"] = {"add": step.add, "reason": step.reason.value}
    text = layout(document) + "\n"
    if output is not None:
        files.write_result(output, text)
    return text


def _weight_text(rule: Rule, digits: int) -> str:
    """The mass of a family follows from its name; that of a hypothesis is spelled out."""
    if rule.certificate.weight.family is not None:
        return f"{rule.name} on {rule.weight.support}"
    mass = enclose_mass(rule.weight, digits + 20)
    most = digits + 5 if mass.is_exact else min(digits + 5, (mass.digits or 0) + 2)
    texts = (_written(mass, kept) for kept in range(most, 0, -1))
    ending = next((f", mass {text}" for text in texts if isinstance(text, str)), "")
    return f'the hypothesis of moments labelled "{rule.name}" on {rule.weight.support}{ending}'


def _level(level: Level, digits: int) -> dict[str, Any]:
    """A degree that is only a lower bound is left out: other arithmetic may prove more."""
    products = {"resultant": level.resultant, "discriminant": level.discriminant}
    return {
        "add": level.add,
        "points": level.points,
        **({"degree": level.degree} if level.first_missed else {}),
        "G": [_written(c, digits) for c in level.G],
        **{key: _written(x, digits) for key, x in products.items() if isinstance(x, Enclosure)},
        "index": [max(row.level, 1) for row in level.rows],
        "nodes": [_written(row.node, digits) for row in level.rows],
        "weights": [_written(row.weight, digits) for row in level.rows],
    }


def _written(x: Enclosure, digits: int) -> Any:
    """Exact if short, or else correctly rounded, or failing that the enclosure itself."""
    if x.is_exact and max(map(abs, x.lower.as_integer_ratio())).bit_length() <= _EXACT_BITS:
        return fraction_text(x.lower)
    rounded = round_decimal(x.lower, digits)
    if rounded != round_decimal(x.upper, digits):
        return write_value(x)
    text = decimal_text(rounded, digits)
    if "." in text or "e" in text:
        return text
    return f"{text}e+00"  # bare digits would be read as exact


def read_golden(content: bytes, name: str, digits: int) -> Side:
    """The values in a golden file, with the mass to these digits if the file tells it."""
    try:
        allow_time_for(content, limits.limit_factor())
        top = open_document(content, FORMAT, "", limits.limit_factor())
        top.with_keys("format version source weight levels", "refutation")
        records = [_record(level, i) for i, level in enumerate(top["levels"].items(), 1)]
        refutation = None
        if "refutation" in top:
            step = top["refutation"].with_keys("add reason")
            refutation = step["add"].whole(), step["reason"].text()
        elif not records:
            top.fail("there is nothing to compare")
        weights = (w for record in records for w in record.columns.get("weights", ()))
        spans = (decimal_exponent(w.centre / w.radius) for w in weights if w.centre and w.radius)
        mass = _mass(top["weight"], min(max([digits, 100, *spans]), limits.DIGITS.value) + 10)
    except (verdict.MalformedError, verdict.RejectedError, OutOfTimeError) as error:
        raise InputError(f"{name}: {error}") from None
    return Side("golden file", name, records, mass, refutation=refutation)


def _record(level: Field, number: int) -> Record:
    columns = {}
    for key in level.with_keys("add", _OPTIONAL).value:
        fields = level[key].items() if key in _LISTS else [level[key]]
        columns[key] = [Value(Fraction(f.whole())) if key in _COUNTS else _value(f) for f in fields]
    if len({len(columns[key]) for key in ("index", "nodes", "weights") if key in columns}) > 1:
        level.fail("index, nodes and weights differ in length")
    return Record(columns, number)


def _value(field: Field) -> Value:
    return Value.of(Enclosure(*map(Fraction, golden_value(field))))


def _mass(field: Field, digits: int) -> Value | None:
    """From a text such as "legendre", "legendre on [0, 1]" or "..., mass 2.5"."""
    text = field.text()
    if stated := re.search(r", mass ([0-9][0-9./e+-]*)\Z", text):
        return _value(Field(stated[1], field.place, field.limit_factor))
    name, _, support = text.partition(" on ")
    with suppress(CertquadError):
        weight = parse_name(name, support.strip("[]()") or None)
        return Value.of(enclose_mass(weight, digits))
    return None
