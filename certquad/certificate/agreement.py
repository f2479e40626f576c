"""Certificates against golden files: the verifier's comparison, with the masses that it lacks.

The verifier knows a mass only where a file spells it out. That of a named weight function may be
irrational, and is computed here.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction

from certquad import limits
from certquad.errors import CertquadError, InputError, UndecidedError
from certquad.moments.masses import mass_enclosure
from certquad.moments.weight import WeightFunction
from certquad.verifier import MalformedError, claims, golden
from certquad.verifier.arithmetic import Interval
from certquad.verifier.clock import OutOfTimeError, allow_time_for
from certquad.verifier.golden import Finding, Values

_LEAST_MASS_DIGITS = 100
"""A computed mass has at least these and ten more than any weight, so it limits no comparison."""
MASS_ONE = Interval(Fraction(1), Fraction(1))
UNTOLD = 'not told: end the golden file\'s `weight` with ", mass M", or give --normalize'


def golden_values(content: bytes, name: str, digits: int = 0) -> Values:
    """The values of a golden file, with the mass if its text `weight` states or names one.

    digits: as many as may be asked of the mass. Raises InputError if it is no golden file.
    """
    with _reading(content, name):
        values = golden.read_golden(content, "", limits.limit_factor())
    if values.mass is None and (weight := named_weight(values.weight)):
        return _with_mass(values, weight, digits)
    return values


def named_weight(text: str) -> WeightFunction | None:
    """The weight function of a text such as "legendre" or "legendre on [0, 1]"."""
    from certquad.moments.resolve import parse_placed_name

    with suppress(CertquadError):
        return parse_placed_name(text)
    return None


def certified_values(content: bytes, weight: WeightFunction, digits: int = 0) -> Values:
    """The values of a verified certificate of this weight function, with its mass."""
    with _reading(content, "the certificate"):
        values = golden.values_of(claims.Certificate(content, limits.limit_factor()))
    return values if values.mass else _with_mass(values, weight, digits)


def findings_on(found: Values, theirs: Values, normalize: bool) -> list[Finding]:
    """A finding for each value that both state, the mass first unless `normalize`.

    Weights whose file tells no mass are taken as they stand, for mass 1. Against another mass that
    is undecided, since the file may have been meant for that one.
    """
    if normalize:
        found, theirs = found._replace(mass=None), theirs._replace(mass=None)
    try:
        findings = [*golden.compare_values(found, theirs)]
    except OutOfTimeError as error:
        raise UndecidedError(str(error)) from None
    masses = [side.mass or UNTOLD for side in (found, theirs)]
    is_open = UNTOLD in masses and any(mass not in (UNTOLD, MASS_ONE) for mass in masses)
    if is_open and any(finding.what == "weights" for finding in findings):
        findings.insert(0, Finding("undecided", 1, "mass", None, masses[0], masses[1]))
    return findings


def _with_mass(values: Values, weight: WeightFunction, digits: int) -> Values:
    weights = (w for level in values.levels.values() for w in level.columns.get("weights", ()))
    held = (golden.digits_within(abs(w.middle), w.radius) for w in weights if w.middle and w.radius)
    most = min(max([digits, _LEAST_MASS_DIGITS, *held]), limits.DIGITS.value) + 10
    mass = mass_enclosure(weight, most * 10 // 3)
    return values._replace(mass=Interval(mass.lower, mass.upper))


@contextmanager
def _reading(content: bytes, name: str) -> Iterator[None]:
    """Give the verifier's reader its allowance of time, and its errors the file's name."""
    allow_time_for(content, limits.limit_factor())
    try:
        yield
    except (MalformedError, OutOfTimeError) as error:
        raise InputError(f"{name}: {error}") from None
