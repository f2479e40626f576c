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
# Each pattern begins with a fixed character, for which the regular expression engine skips ahead.
_DECIMAL = re.compile(rb"\.[0-9]{3}")
_COMMA_DECIMAL = re.compile(rb",(?<=[0-9],)[0-9]{3}")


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
    return bool(_DECIMAL.search(data) or _COMMA_DECIMAL.search(data))
