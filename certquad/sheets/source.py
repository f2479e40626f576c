"""A file's bytes and their text, decoded so that the text encodes to the same bytes again."""

import codecs
import re
from bisect import bisect_right
from dataclasses import dataclass, field
from functools import cached_property

from certquad import limits
from certquad.errors import InputError, printable, quoted
from certquad.files import PathLike, read_bytes

NPY_MAGIC, ZIP_MAGIC = b"\x93NUMPY", b"PK\x03\x04"
LINE_END = re.compile(r"\r\n|\r|\n")

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),  # before UTF-16, whose mark it begins with
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_OTHER_FORMATS = {
    b"%PDF": "a PDF file; copy the table out as text",
    b"\xd0\xcf\x11\xe0": "an old Office file; save the table as CSV or .xlsx",
    b"\x89HDF": "an HDF5 file; save the table as CSV or .npz",
    b"MATLAB 5.0 MAT": "a MAT-file; save the table as CSV or .npz",
    b"MATLAB 7.3 MAT": "a MAT-file; save the table as CSV or .npz",
}
# The minus sign of the East Asian code pages. Every other legacy sign that can be part of a
# number (±, the no-break space, dashes) is read from Windows-1252.
_WIDE_MINUS = {"shift_jis": rb"\x81\x7c[0-9.]", "euc_jp": rb"\xa1\xdd[0-9.]"}


@dataclass(frozen=True, eq=False)
class Source:
    """One input file. A NumPy file or a workbook has no text, and its `encoding` is empty."""

    name: str
    data: bytes = field(repr=False)
    text: str = field(default="", repr=False)
    encoding: str = ""
    byte_order_mark: bytes = b""
    language: str = ""
    """The syntax that it was read in, such as "c" or "fortran-fixed", once that is known."""
    sheet: str | None = None
    """The name of a workbook's sheet. Its text is a rendering, which cannot be written back."""

    def encode(self, text: str) -> bytes:
        """The bytes of a changed text, in the encoding of this file."""
        if self.sheet is not None:
            raise InputError(f"{printable(self.name)} is a workbook; mend its cells by hand")
        return self.byte_order_mark + text.encode(self.encoding, _errors(self.encoding))

    @cached_property
    def line_starts(self) -> list[int]:
        return [0, *(match.end() for match in LINE_END.finditer(self.text))]

    def line_of(self, position: int) -> int:
        """The line, counted from 1, that holds this character."""
        return bisect_right(self.line_starts, position)

    def line_text(self, line: int) -> str:
        starts = self.line_starts
        end = starts[line] if line < len(starts) else len(self.text)
        return self.text[starts[line - 1] : end].rstrip("\r\n")

    def place(self, line: int) -> str:
        if self.sheet is not None:
            return f"{printable(self.name)}, sheet {quoted(self.sheet)}, row {line}"
        return f"{printable(self.name)}, {'line' if self.encoding else 'row'} {line}"


def load_source(path: PathLike, limit: limits.Limit = limits.FILE_SIZE) -> Source:
    """The file, or standard input for "-"."""
    return decode(read_bytes(path, limit), "standard input" if path == "-" else str(path))


def text_source(text: str, name: str = "text") -> Source:
    """A source for text that comes from no file."""
    return Source(name, text.encode("utf-8", "replace"), text, "utf-8")


def decode(data: bytes, name: str) -> Source:
    """Find the encoding from a byte-order mark, or else from the bytes themselves."""
    if data.startswith((NPY_MAGIC, ZIP_MAGIC)):
        return Source(name, data)
    for magic, what in _OTHER_FORMATS.items():
        if data.startswith(magic):
            raise InputError(f"{printable(name)} is {what}")
    mark, encoding = next((m for m in _MARKS if data.startswith(m[0])), None) or (b"", _guess(data))
    try:
        text = data[len(mark) :].decode(encoding, _errors(encoding))
    except UnicodeDecodeError as error:
        raise InputError(
            f"{printable(name)}: the {encoding.upper()} text is cut or damaged "
            f"at byte {len(mark) + error.start}"
        ) from None
    if "\0" in text.rstrip("\0"):
        line = len(LINE_END.findall(text, 0, text.index("\0"))) + 1
        raise InputError(
            f"{printable(name)} is neither text nor a NumPy file: line {line} has a NUL character"
        )
    return Source(name, data, text, encoding, mark)


def _errors(encoding: str) -> str:
    """The handler that carries undecodable bytes through unchanged."""
    return "surrogatepass" if encoding.startswith(("utf-16", "utf-32")) else "surrogateescape"


def _guess(data: bytes) -> str:
    head = data[:4096]
    # Wide text with no mark: tables are mostly ASCII, so the high bytes are mostly zero.
    zeros = tuple(2 * head[i::4].count(0) > len(head[i::4]) for i in range(4))
    wide = {
        (False, True, True, True): "utf-32-le",
        (True, True, True, False): "utf-32-be",
        (False, True, False, True): "utf-16-le",
        (True, False, True, False): "utf-16-be",
    }
    if zeros in wide:
        return wide[zeros]
    if data.isascii() or _round_trips(data, "utf-8"):
        return "utf-8"
    if re.search(rb"\xe2\x88\x92|\xe2\x80[\x89\x93\xaf]|\xc2[\xa0\xb1]", data):
        return "utf-8"  # with stray legacy bytes, as when a comment was pasted in
    for encoding, minus in _WIDE_MINUS.items():
        if re.search(minus, data) and _round_trips(data, encoding):
            return encoding
    return "cp1252"


def _round_trips(data: bytes, encoding: str) -> bool:
    try:
        return data.decode(encoding).encode(encoding) == data
    except UnicodeError:
        return False
