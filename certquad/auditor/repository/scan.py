"""The cheap look at a file that decides whether the readers see it.

It errs on the side of reading: whatever could give the audit of that file alone a table or a near
miss must pass. A test holds the two against each other.
"""

import re
from typing import Literal

from certquad.errors import InputError
from certquad.files import GZIP_MAGIC, read_bytes
from certquad.reading.bounds import AUDITED_SIZE
from certquad.reading.source import NPY_MAGIC, ZIP_MAGIC, decode

Sight = Literal["binary", "no table", "worth reading"]

_HEAD = 4096
_ARCHIVE_MEMBERS = (b".npy", b"xl/workbook")
_FIGURES = 6
"""Decimals with fewer significant digits than this, all told, are too little evidence."""
# Each pattern begins with a fixed character, to which the engine skips at 1 ns a byte.
_DECIMALS = (
    re.compile(rb"\.([0-9]{2}(?:[0-9]++|(?=[eEdDqQ])))(?!\.[0-9])"),
    re.compile(rb",(?<=[0-9],)(?<![0-9,.][0-9],)([0-9]{3,}+)"),
)
_PAIR = rb"(?s:.{0,80}?)[0-9][.fd)\]\"']*+[\s,;&|=/(\[\"']++[-+]?\.?[0-9]"
_SIGNS = (
    re.compile(rb"sqrt[a-z]?\W{1,3}[0-9]"),
    re.compile("√".encode()),
    re.compile(rb"w(?:eight|(?<![a-z]w)(?:t|gt|ght|ht|ei|eig|eigh)?s?(?![a-z]))" + _PAIR),
)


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
    return "worth reading" if may_hold_table(data) else "no table"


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


def may_hold_table(data: bytes) -> bool:
    """Whether the text has numbers that a table of nodes and weights could be made of."""
    seen: set[bytes] = set()
    for pattern in _DECIMALS:
        for match in pattern.finditer(data):
            if len(figures := match[1].strip(b"0")) > 1:
                seen.add(figures)
                if sum(map(len, seen)) >= _FIGURES:
                    return True
    lower = data.lower()
    return any(pattern.search(lower) for pattern in _SIGNS)
