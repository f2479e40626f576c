"""Writing golden files. docs/certificate-format.md defines the format."""

from typing import Any

from certquad import files, limits
from certquad.certificate import Level
from certquad.certificate.agreement import named_weight
from certquad.certificate.encoding import layout, write_value
from certquad.certificate.labels import caveat
from certquad.construct.claims import enclose_mass
from certquad.errors import InputError
from certquad.numerics.enclosure import Enclosure
from certquad.numerics.rationals import fraction_text
from certquad.numerics.rounding import decimal_text, round_decimal
from certquad.rules.rule import Rule, RuleSource, files_of, verified_rule
from certquad.version import VERSION

FORMAT = "certquad-golden"
_EXACT_BITS = 1000
"""A longer exact value is rounded, to keep the file small."""
_MASS_GUARD = 5
"""The mass has so many more digits than the weights, so that their product loses none."""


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
        if files.suffix_of(output) not in ("", ".json", ".golden", ".txt"):
            raise InputError(f"cannot write {output}: a golden file is JSON; end its name in .json")
    rule = verified_rule(rule)
    certificate, digits = rule.certificate, digits or rule.digits
    held = min((level.digits for level in certificate.levels), default=digits)
    if digits > held:
        raise InputError(f"--digits {digits}: the certificate holds {held}; generate it with more")
    origin = f"certquad {VERSION}, from the certificate with SHA-256 {certificate.sha256}"
    origin += "." * (certificate.weight.family is None)
    document: dict[str, Any] = {
        "format": FORMAT,
        "version": 1,
        "source": " ".join([origin, *caveat(certificate, rule.weight)]),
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
    """The weight function, with its mass spelled out unless a reader can tell it from the name."""
    text = f"{rule.name} on {rule.weight.support}"
    if rule.certificate.weight.family is None:
        text = f'the hypothesis of moments labelled "{rule.name}" on {rule.weight.support}'
    elif named_weight(text):
        return text
    mass = enclose_mass(rule.weight, digits + 4 * _MASS_GUARD)
    most = digits + _MASS_GUARD
    if mass.digits is not None:
        most = min(most, mass.digits + 2)
    roundings = (_written(mass, kept) for kept in range(most, 0, -1))
    return text + next((f", mass {x}" for x in roundings if isinstance(x, str)), "")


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
