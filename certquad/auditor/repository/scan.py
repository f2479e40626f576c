"""The cheap look at a file that decides whether the readers see it.

A table needs evidence: two telling numbers near each other (rounded decimals, square roots,
fractions), or else a name that says "weights" with numbers after it. The scan errs on the side of
reading, and a test holds it against the audit of each file alone.

Each pattern begins with a fixed character, to which the engine skips at about 1 ns a byte.
"""

import os
import re
from functools import lru_cache
from itertools import pairwise, product
from typing import Literal

from certquad.auditor.source.code.languages import Language, named
from certquad.errors import InputError
from certquad.files import GZIP_MAGIC, read_bytes
from certquad.sheets.bounds import AUDITED_SIZE
from certquad.sheets.source import NPY_MAGIC, ZIP_MAGIC, decode

Sight = Literal["binary", "no table", "lone numbers", "worth reading"]
"""Lone numbers show no table, but may be a rule's constants, or near misses of them."""

_HEAD = 4096
_ARCHIVE_MEMBERS = (b".npy", b"xl/workbook")
_REACH_IN_CODE, _REACH_IN_TEXT = 200, 4000
"""The most bytes between two entries of a table: two lines of code, or a cell's markup."""

_ROUNDED = rb"(?=0*+[1-9]0*+[1-9]|0*+[1-9][0-9]{3})[0-9]{2}(?:[0-9]++|[eEdDqQ])"
_NO_NETWORK = rb"(?<!::[0-9]/)" + b"".join(
    rb"(?<![0-9]\.[0-9]{%d}\.[0-9]{%d}/)" % sizes for sizes in product((1, 2, 3), repeat=2)
)
_TELLING = (
    # No part of a dotted version, of an address or of a range.
    re.compile(
        rb"\.(?=[0-9]{2})(?<!\.[0-9]\.)(?<!\.[0-9]{2}\.)(?<!\.[0-9]{3}\.)(?<![.a-z]\.)"
        rb"(?<![0-9]{6}\.)" + _ROUNDED + rb"(?!\.[0-9])"
    ),
    # A quotient of two numbers, and no date or network.
    re.compile(
        rb"/(?= ?(?:\w{0,9}\()?[1-9][0-9]*+(?![/:-][0-9]))"
        rb"(?<!/[0-9]/)(?<!/[0-9]{2}/)"
        + _NO_NETWORK
        + rb"(?:(?<=[0-9.]/)|(?<=[0-9.][^/]/)|(?<=[0-9.][\w)] /)|(?<=_.p/)|(?<=_.p /)"
        rb"|(?<=[\s,(\[-][0-9]//)|(?<=[\s,(\[-][0-9]{2}//))"  # Julia's 5//9
    ),
    re.compile(rb"qrt\w?\W{1,3}[0-9]"),
    re.compile("√".encode()),
)
_TELLING_IN_TEXT = (
    re.compile(rb",(?<=[0-9],)(?<![0-9,.][0-9],)" + _ROUNDED),
    re.compile(rb"\\[dt]?frac\W?[0-9]"),
)
_DRAWING = re.compile(rb"<path\b[^<>]*+>")
_ADDRESS = re.compile(rb"://[\w./%#?=&~-]++")
_DECIMALS = rb"[0-9]{3}(?:[0-9]{3}|[0-9]{0,2}[^\w.,]{1,3}[0-9]{3}|[0-9]{0,2}(?:_|\\,))"
_LONG = re.compile(rb"\." + _DECIMALS), re.compile(rb"0," + _DECIMALS)

_WEIGHTS = rb"w(?:eight|(?<![a-z\\]w)(?:g?h?t|g?k|[gijnq]|ei|eig|eigh)?s?(?![a-z]))\w{0,40}+"
_OTHER_HEADINGS = [
    word.encode() for word in ("gewicht", "poids", "peso", "coefficient", "omega", "ω")
]
_RULE_FILE = re.compile(r"(?i)_[xw]\.\w+$")
"""Burkardt's files, whose names say what they hold. Tasmanian's begin with "description:"."""
_TWO_NUMBERS = rb"(?<!\w)[0-9][\w.]{0,40}+(?><[^<>]{0,80}>|\W){1,80}+[0-9]"
_HEADING = re.compile(
    _WEIGHTS
    + rb"(?:\": ?\"?[-.0-9]|[^0-9]{0,200}+(?:[0-9][^0-9]{0,200}+){0,3}?"
    + _TWO_NUMBERS
    + rb")"
)
_ASSIGNMENT = re.compile(
    _WEIGHTS + rb"(?:[\[(][0-9, ]{1,9}+[\])] *+=[^\n]{0,20}?[0-9]"  # w[0] = 1
    rb"|[^\n=]{0,40}?(?:=|<-|:|<<|(?=\{))\s*+(?:[\w.:<>!]{0,40}+[\[({][\s\])]*+){1,4}+"
    rb"[-+.\w]{0,9}?(?:" + _TWO_NUMBERS + rb"|[0-9]\.[0-9]*+\s*+[]}]))"  # w = array([1, 4, 1])
)
_PROSE = re.compile(r"\n|\\n|[a-z] +[a-z]")
_language_of = lru_cache(named)


def scan(path: str) -> Sight:
    """What a first look shows. Raises InputError if the file cannot be read or is too large."""
    try:
        with open(path, "rb", buffering=0) as file:
            data = file.read(_HEAD)
            if _is_binary(data):
                return "binary"
            AUDITED_SIZE.check(size := file.seek(0, 2), path)
            if size > len(data):
                file.seek(0)
                data = file.readall()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if data.startswith(GZIP_MAGIC):
        data = read_bytes(path, AUDITED_SIZE)
    if data.startswith(NPY_MAGIC):
        return "worth reading"
    if data.startswith(ZIP_MAGIC):
        return "worth reading" if any(name in data for name in _ARCHIVE_MEMBERS) else "binary"
    if b"\0" in data:
        try:
            data = decode(data, path).text.encode("utf-8", "replace")
        except InputError:
            return "binary"
    if _has_signs(data, path):
        return "worth reading"
    return "lone numbers" if _has_long_numbers(data) else "no table"


def _is_binary(head: bytes) -> bool:
    """Whether it begins like nothing that a reader takes: not as text, NumPy, zip or gzip."""
    if head.startswith((GZIP_MAGIC, NPY_MAGIC, ZIP_MAGIC)):
        return False
    if b"\0" in head or head.startswith(b"%PDF"):
        try:
            decode(head, "")
        except InputError:
            return True
    return False


def _has_signs(data: bytes, path: str) -> bool:
    if (language := _program_language(path)) is None:
        is_rule_file = _RULE_FILE.search(path) or b"description:" in data[:20]
        return bool(is_rule_file) or _has_signs_as_text(data)
    if not _has_signs_as_code(data, _REACH_IN_TEXT):  # comments may stand between the entries
        return False
    return _has_signs_as_code(_without_prose(data, language), _REACH_IN_CODE)


def has_long_numbers_outside_prose(text: str, path: str) -> bool:
    """Whether a lone number of this file stands where an array could take it up."""
    data = text.encode("utf-8", "replace")
    if language := _program_language(path):
        data = _without_prose(data, language)
    return _has_long_numbers(data)


def _has_long_numbers(data: bytes) -> bool:
    return any(pattern.search(data) for pattern in _LONG)


def _program_language(path: str) -> Language | None:
    """None for Fortran too, whose comments depend on the form of its lines."""
    language = _language_of(os.path.splitext(path)[1][1:].lower())
    return None if language and language.blocks == "fortran" else language


def _without_prose(data: bytes, language: Language) -> bytes:
    """The reader of a program takes no table from a comment, or from a string of words or lines."""
    return re.sub(
        f"(?:{language.comment})|({language.string})",
        lambda match: match[1] if match[1] and not _PROSE.search(match[1]) else " ",
        data.decode("latin-1"),
    ).encode("latin-1")


def _has_signs_as_text(data: bytes) -> bool:
    text = _ADDRESS.sub(b" ", _DRAWING.sub(b" ", data.lower()))
    if _are_near(text, _TELLING + _TELLING_IN_TEXT, _REACH_IN_TEXT):
        return True
    for word in _OTHER_HEADINGS:
        text = text.replace(word, b"weight")
    return _HEADING.search(text) is not None


def _has_signs_as_code(data: bytes, reach: int) -> bool:
    text = data.lower()
    return _are_near(text, _TELLING, reach) or bool(_ASSIGNMENT.search(text))


def _are_near(text: bytes, patterns: tuple[re.Pattern[bytes], ...], reach: int) -> bool:
    """Whether two matches lie within reach of each other."""
    spans: list[tuple[int, int]] = []
    for pattern in patterns:
        before = -reach - 1
        for match in pattern.finditer(text):
            if match.start() - before <= reach:
                return True
            before = match.end()
            spans.append(match.span())
    return any(start - end <= reach for (_, end), (start, _) in pairwise(sorted(spans)))
