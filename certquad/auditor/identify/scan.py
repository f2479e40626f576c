"""The look at a file, in floats, that dismisses plain data before any exact number is made.

A file is worth reading if its numbers are in the index, if it names weights and gives them numbers
like a rule's, or if it is so short that reading costs no more. Each pattern begins with a fixed
character, to which the engine skips at about 1 ns a byte.
"""

import math
import os
import re
from contextlib import suppress
from functools import lru_cache
from typing import Literal

import numpy as np

from certquad import limits
from certquad.auditor.identify.approx import Floats, has_usual_mass, turns
from certquad.auditor.identify.constants import MOST_LONE, SMALL_RULES, has_lone_slip
from certquad.auditor.identify.family import LEGENDRE
from certquad.auditor.identify.index import index
from certquad.auditor.identify.information import ENOUGH
from certquad.auditor.source.code.languages import named
from certquad.errors import InputError
from certquad.files import GZIP_MAGIC, PathLike, read_bytes
from certquad.sheets.bounds import AUDITED_SIZE
from certquad.sheets.numpy_files import approx_blocks
from certquad.sheets.source import NPY_MAGIC, ZIP_MAGIC, decode

Sight = Literal["binary", "no table", "worth reading"]

_HEAD = 4096
_SHORT = 2000
"""The bytes of a file that may be there for one small rule, with a licence above it."""
_MODEST = 20_000
"""The bytes of a program that is read for one short constant of a small rule."""
_LONG = 200_000
"""The bytes of a file that takes about a second to read."""
_PIECE = 2**20
"""So many bytes are turned into floats at a time, which bounds the memory."""
_RUN = 32
"""So many neighbouring numbers vote together."""
_FEWEST_IN_A_HUMP = 10
"""Even a rule on the half line, if it is too large for the index, has so many smooth weights.
They are over a fortieth of its numbers, too."""

_MOST_UNLISTED = 8 * limits.POINTS.default
"""A data file with more numbers is no one rule, and if it holds many then some are in the index."""
_SPELLED = 7
"""The last place of a number with more digits is too fine to widen its reach in the index."""
_AROUND, _SAME_PAGE = 400, 3000
"""The bytes from a name for weights within which its numbers are sought, and a word on rules."""

_GROUPS = rb"(?:(?:[ _']|\\,|\xc2\xa0|\xe2\x80[\x89\xaf])[0-9]{3,10}+(?![.,][0-9]))*+"
_TAIL = _GROUPS + rb"(?: ?[edq][-+]?[0-9]{1,3}+)?"
_HAS_POINT, _WITH_POINT = re.compile(rb"\.[0-9]{3}"), re.compile(rb"[0-9]{0,4}+\.[0-9]++" + _TAIL)
_HAS_COMMA = re.compile(rb",(?<=0,)[0-9]{3}")
_WITH_COMMA = re.compile(rb"(?<![0-9.,])[0-9]{1,3}+,[0-9]++" + _TAIL)
_HEXADECIMAL = re.compile(rb"0x[0-9a-f]\.[0-9a-f]{5,40}+p[-+]?[0-9]{1,3}+")
_PLAIN = bytes.maketrans(b"dq,", b"ee."), b" _'\xc2\xa0\xe2\x80\x89\xaf"
_FORMULA = re.compile(
    rb"qrt\w?\W{1,3}[0-9]|\xe2\x88\x9a|[0-9.][\w)]{0,3} ?//? ?\w{0,9}\(?[1-9]|frac\W?[0-9]"
)
_SHORT_REAL = rb"(0?\.[1-9]|[1-9][0-9]?)\.?0*(?:[a-z_]\w*)?"
_ROOT = re.compile(
    rb"(/ ?[a-z.:]{0,6})?sqrt\w?\( ?%s(?: ?//? ?%s)? ?\)(?: ?/ ?%s)?" % ((_SHORT_REAL,) * 3)
)
_QUOTIENT = re.compile(
    rb"(?<![\w.])([0-9]{0,9}\.?[0-9]{1,40}\.?(?:e-?[0-9]{1,2})?)(?:[a-z_]\w*)?"
    rb"(?: ?//? ?([1-9][0-9]{0,9}))?"
)

_WEIGHTS = rb"w(?:eight|(?<![a-fh-pr-z\\]w)(?:g?h?t|g?k|[gijnpq]|ei|eig|eigh)?s?(?![a-z]))\w{0,40}+"
_OTHER_WORDS = [word.encode() for word in ("gewicht", "poids", "peso", "coefficient", "omega", "ω")]
_HEADING = re.compile(_WEIGHTS + rb"(?:\": ?\"?|[^0-9]{0,200}+)(?=[-.0-9])")
_ASSIGNMENT = re.compile(
    _WEIGHTS + rb"(?:[\[(][0-9, ]{1,9}+[\])] *+[=/]"  # w[0] = 1
    rb"|[^\n=]{0,40}?(?:=|<-|<<|/|(?=\{)|:(?![^\n]{0,40}=))"
    rb"(?:(?:[^0-9;\n]|(?<=[a-z])[0-9]++){0,40}[\[({/])?[\s&]*+)"  # w = new double[] {1, 4, 1}
    rb"(?=[-+.\w( ]{0,9}?(?<![a-z_])[0-9])"
)
_LIST = re.compile(rb"(?:[^a-z\]}]|nan|(?<=[0-9.])[a-z_]\w*+)*+")
"""Numbers and their separators, up to a word or a closing bracket."""
_NODES = re.compile(rb"node|absc|p(?:oi)?n?ts?\b|knot|root|(?<![a-z])(?:x|[gq]p)")
_SUBJECTS = b"gauss", b"quadrature", b"lobatto", b"cotes"
_language_of = lru_cache(named)


def scan(path: str) -> Sight:
    """What a first look shows. Raises InputError if the file cannot be read or is too large."""
    data = _contents(path)
    with np.errstate(all="ignore"):
        if data.startswith(ZIP_MAGIC) and b"xl/workbook" in data:
            return "worth reading"
        if data.startswith(NPY_MAGIC) or (data.startswith(ZIP_MAGIC) and b".npy" in data):
            return "worth reading" if _is_numpy_rule(data, path) else "no table"
        if data.startswith((ZIP_MAGIC, b"%PDF")) or b"\0" in data:
            try:
                data = decode(data, path).text.encode("utf-8", "replace")
            except InputError:
                return "binary"
            if not data:
                return "binary"
        return "worth reading" if _is_text_rule(data.lower(), path) else "no table"


def is_plain_data(path: PathLike) -> bool:
    """Whether a file that the user names is too long to read for nothing, and shows no table."""
    is_long = os.path.isfile(path) and os.path.getsize(path) > _LONG
    return is_long and scan(os.fspath(path)) == "no table"


def _contents(path: str) -> bytes:
    """Of a binary file that no reader takes, only the head."""
    try:
        with open(path, "rb", buffering=0) as file:
            data = file.read(_HEAD)
            is_packed = data.startswith((GZIP_MAGIC, NPY_MAGIC, ZIP_MAGIC))
            if not is_packed and (b"\0\0\0\0" in data.rstrip(b"\0") or data.startswith(b"%PDF")):
                return data
            AUDITED_SIZE.check(size := file.seek(0, 2), path)
            if size > len(data):
                file.seek(0)
                data = file.readall()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    return read_bytes(path, AUDITED_SIZE) if data.startswith(GZIP_MAGIC) else data


def _is_numpy_rule(data: bytes, path: str) -> bool:
    values = np.concatenate([[], *(block.ravel() for block in approx_blocks(data, path))])
    is_short = 0 < len(values) <= 2 * _RUN
    if is_short or not len(values):
        return is_short
    return _votes(values, len(values)) or (len(values) <= _MOST_UNLISTED and _has_a_hump(values))


def _is_text_rule(text: bytes, path: str) -> bool:
    is_code = _language_of(os.path.splitext(path)[1][1:].lower()) is not None
    if len(text) <= _SHORT and _is_note(text, is_code):
        return True
    if is_code and len(text) <= _MODEST and _has_small_constant(text):
        return True
    pieces, count = range(0, len(text), _PIECE), 0
    is_topical = len(text) <= _LONG and _is_on_rules(text)
    for start in pieces:
        values = _floats_in(text[max(start - _HEAD, 0) : start + _PIECE])
        count = max(count, len(values) * len(pieces))
        if len(values) and (
            _votes(values, count, takes_one=is_topical or (is_code and len(text) <= _LONG))
            or (count <= MOST_LONE and has_lone_slip(values))
            or (count <= _MOST_UNLISTED and (is_topical or not is_code) and _has_a_hump(values))
        ):
            return True
    if count > _MOST_UNLISTED and not is_code:
        return False
    for word in () if is_code else _OTHER_WORDS:
        text = text.replace(word, b"weight")
    names = (_ASSIGNMENT if is_code else _HEADING).finditer(text)
    return any(_has_weights(text, name.end(), is_code) for name in names)


def _is_note(text: bytes, is_code: bool) -> bool:
    """Whether a short file has numbers at all that may be a rule, if only of round ones."""
    if is_code:
        is_named = _ASSIGNMENT.search(text) and _NODES.search(text)
        return bool(_HAS_POINT.search(text) or _FORMULA.search(text) or is_named)
    return re.search(rb"[0-9]\W{1,20}[0-9]|w\w{0,6}\W{3,4}[0-9]|^\W*[0-9.]+\s*$", text) is not None


def _has_small_constant(text: bytes) -> bool:
    """Whether it has one of a small Legendre rule, or a square root among its weights."""
    if any(b"qrt" in text[name.end() : name.end() + 40] for name in _ASSIGNMENT.finditer(text)):
        return True
    roots = [
        math.sqrt(float(a) / float(b or 1)) ** (-1 if inverse else 1) / float(below or 1)
        for inverse, a, b, below in _ROOT.findall(text)
    ]
    values = np.append(_floats_in(text), roots)
    votes = index().votes(values, _last_places(values), ENOUGH - 1, run=1) if len(values) else []
    return any(v.candidate.family == LEGENDRE and v.candidate.points <= 5 for v in votes)


def _is_on_rules(text: bytes) -> bool:
    text = text.replace(b"gaussian", b"")
    return any(word in text for word in _SUBJECTS)


def _floats_in(text: bytes) -> Floats:
    """The decimals of any spelling, without their signs."""
    if len(text) > _LONG and _HAS_POINT.search(text):
        with suppress(ValueError):  # rows of bare numbers need no pattern, and take half the time
            return np.asarray(np.abs(np.array(text.replace(b",", b" ").split()[1:-1], float)))
    found: list[bytes] = _WITH_POINT.findall(text) if _HAS_POINT.search(text) else []
    if not found and _HAS_COMMA.search(text):
        found = _WITH_COMMA.findall(text)
    plain = b"\n".join(found).replace(b"\\,", b"").translate(*_PLAIN).split()
    hexadecimal = (float.fromhex(each.decode()) for each in _HEXADECIMAL.findall(text))
    return np.array([*map(float, plain), *hexadecimal])


def _votes(values: Floats, count: int, takes_one: bool = False) -> bool:
    """Whether some neighbours are constants of one rule, by no chance among so many numbers.

    takes_one: whether one constant of a small Gauss rule will do, which has other uses too.
    """
    sizes = np.nan_to_num(np.abs(values), posinf=0)
    errors = _last_places(sizes)
    run = min(_RUN, len(sizes))
    least = ENOUGH + math.log10(count / run)
    votes = index().votes(sizes, errors, least, run)
    if any(vote.hits > 1 or (takes_one and vote.candidate in SMALL_RULES) for vote in votes):
        return True
    for start, step in ((0, 1), (0, 2), (1, 2)) if 3 < count <= MOST_LONE else ():
        votes = index().votes_by_ratios(sizes[start::step], errors[start::step], least, run)
        if any(vote.hits > max(1, vote.candidate.points / 6) for vote in votes):
            return True
    return False


def _last_places(sizes: Floats) -> Floats:
    """Those of the fewest digits that spell each; 0 if that takes many."""
    errors, short = np.zeros(len(sizes)), np.arange(len(sizes))
    unit = 10 ** np.floor(np.log10(sizes + 1e-300))
    for digits in range(_SPELLED, 1, -1):
        scaled = sizes[short] / unit[short] * 10.0 ** (digits - 1)
        short = short[np.abs(scaled - scaled.round()) < 1e-14 * scaled]
        errors[short] = unit[short] * 10.0 ** (1 - digits)
    return errors


def _has_a_hump(values: Floats) -> bool:
    """Whether a column is one smooth hump with a usual mass, as a large rule's weights are."""
    for w in (np.abs(values[start::step]) for step in (1, 2, 3) for start in range(step)):
        bends = np.diff(np.log(w), 2)
        edges = np.diff(np.abs(bends) < 0.2, prepend=False, append=False)
        for start, stop in np.flatnonzero(edges).reshape(-1, 2):
            run = w[start : stop + 2]
            is_hump = (
                len(run) > max(_FEWEST_IN_A_HUMP, len(values) / 40) and run.max() > 2 * run.min()
            )
            if is_hump and np.mean(bends[start:stop] < 0) > 0.9 and has_usual_mass(run, 0.05):
                return True
    return False


def _has_weights(text: bytes, at: int, is_code: bool) -> bool:
    """Whether the numbers after a name for weights, near one for nodes, may be a rule's."""
    around, after = text[max(at - _AROUND, 0) : at + _AROUND], text[at - 1 : at + _AROUND]
    if not _NODES.search(around):
        return False
    is_telling = _HAS_POINT.search(around) or _FORMULA.search(around)
    if is_telling and _is_on_rules(text[max(at - _SAME_PAGE, 0) : at + _SAME_PAGE]):
        return True
    listed = _LIST.match(after, 1)
    w = _quotients(listed[0] if listed else b"")
    if not is_code:  # a heading above rows of numbers
        return len(w) > 3 and bool(_HAS_COMMA.search(after) or (w.round(2) != w).any())
    if len(w) > 1 and (w > 0).all() and (w.round(3) != w).any():
        has_one_peak = len(w) > 2 and (turns(w) <= 0).all()
        if has_one_peak or has_usual_mass(w, 0.05):
            return True
    w = _quotients(after)  # 5/9 and 8/9 are too little for the whole file, but not for a name
    votes = index().votes(w, np.zeros(len(w)), 1.5, run=2) if is_telling and len(w) else []
    return any(vote.kind == "weight" and vote.candidate in SMALL_RULES for vote in votes)


def _quotients(text: bytes) -> Floats:
    return np.array([float(a.rstrip(b".")) / int(b or 1) for a, b in _QUOTIENT.findall(text)])
