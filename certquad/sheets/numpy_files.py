"""NumPy's .npy and .npz files. Sizes are checked before use, and nothing is unpickled."""

import io
import warnings
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from certquad import limits
from certquad.errors import InputError, printable
from certquad.numerics.rounding import spacing
from certquad.sheets.bounds import AUDITED_SIZE
from certquad.sheets.cells import Cell, Text
from certquad.sheets.number import approx
from certquad.sheets.source import NPY_MAGIC, Source
from certquad.sheets.values import binary_number, to_number

if TYPE_CHECKING:
    import numpy
    from numpy.typing import NDArray


@dataclass(frozen=True)
class Stored:
    """An array, or one field of an array of records.

    `offset` is where its bytes begin, counting through the unpacked members of an archive.
    """

    name: str
    array: Any
    offset: int
    source: Source

    @property
    def readable(self) -> bool:
        return self.array.dtype.kind in "fiuUS" and self.array.itemsize > 0

    def position(self, index: tuple[int, ...]) -> int:
        return self.offset + sum(i * int(s) for i, s in zip(index, self.array.strides, strict=True))

    def cell(self, index: tuple[int, ...]) -> Cell:
        x, start, row = self.array[index], self.position(index), index[0] + 1
        end = start + self.array.itemsize
        if self.array.dtype.kind == "f":
            return binary_number(x, _bits(self.array.dtype), row, start, end, self.source)
        try:
            return replace(to_number(x, line=row), start=start, end=end, source=self.source)
        except InputError:
            return Text(x).at(start, end)


def load_arrays(source: Source, limit: limits.Limit = limits.FILE_SIZE) -> list[Stored]:
    """The arrays of a file. That of an .npy file has no name."""
    arrays: list[Stored] = []
    offset = 0
    for name, data in _members(source, limit).items():
        if data.startswith(NPY_MAGIC):
            arrays += _parse(source, name.removesuffix(".npy"), data, offset)
        offset += len(data)
    if not arrays:
        raise InputError(
            f"{printable(source.name)} is a zip archive with no NumPy array in it; "
            "if it is a spreadsheet, save the table as CSV"
        )
    return arrays


def approx_blocks(data: bytes, name: str) -> "list[NDArray[numpy.float64]]":
    """The real arrays of an .npy or .npz file to audit, in their shapes, with no Number made.

    Each field of an array of records is one. Strings alone are read one by one, and are NaN
    where they spell no number. A damaged file, a pickle or a size past the limit is an InputError.
    """
    import numpy

    def floats(stored: Stored) -> Any:
        if stored.array.dtype.kind not in "US":
            return stored.array.astype(float, copy=False)
        cells = map(stored.cell, numpy.ndindex(stored.array.shape))
        values = [numpy.nan if isinstance(c, str) or not c.finite else approx(c) for c in cells]
        return numpy.reshape(values, stored.array.shape)

    arrays = load_arrays(Source(name, data), AUDITED_SIZE)
    with numpy.errstate(all="ignore"):
        return [floats(each) for each in arrays if each.readable and each.array.ndim]


def _members(source: Source, limit: limits.Limit = limits.FILE_SIZE) -> dict[str, bytes]:
    if source.data.startswith(NPY_MAGIC):
        return {"": source.data}
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            members = archive.infolist()
            limit.check(sum(m.file_size for m in members), printable(source.name))
            # zipfile unpacks the other methods without a bound.
            if {m.compress_type for m in members} - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
                raise InputError(f"{printable(source.name)} is not compressed as NumPy does it")
            return {m.filename: archive.open(m).read(m.file_size) for m in members}
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError, ValueError):
        raise InputError(f"{printable(source.name)}: the archive is cut or damaged") from None


def _parse(source: Source, name: str, data: bytes, offset: int) -> Iterator[Stored]:
    import numpy

    place = printable(f"{source.name}, array {name}" if name else source.name)
    stream = io.BytesIO(data)
    try:
        with warnings.catch_warnings(action="ignore"):
            array = numpy.load(stream, allow_pickle=False)
    except Exception as error:  # NumPy has no one class for a damaged file
        if "Object arrays" in str(error):
            raise InputError(
                f"{place} holds pickled objects, which are never loaded; save floats or strings"
            ) from None
        raise InputError(f"{place}: the array is cut short or damaged") from None
    dtype, offset = array.dtype, offset + stream.tell() - array.nbytes
    if dtype.fields is None:
        yield Stored(name, array, offset, source)
        return
    for field, (_, at, *_) in dtype.fields.items():
        yield Stored(f"{name}.{field}" if name else str(field), array[field], offset + at, source)


def _bits(dtype: Any) -> int:
    import numpy

    return int(numpy.finfo(dtype).nmant) + 1


def with_values(source: Source, values: Mapping[int, Fraction]) -> bytes:
    """The file with the floats that begin at these positions changed, each correctly rounded."""
    import numpy

    members = _members(source)
    data = bytearray(b"".join(members.values()))
    for stored in load_arrays(source):
        dtype = stored.array.dtype
        for index in numpy.ndindex(stored.array.shape) if dtype.kind == "f" else ():
            if (at := stored.position(index)) in values:
                data[at : at + dtype.itemsize] = numpy.array(
                    nearest_float(values[at], dtype), dtype
                ).tobytes()
    if source.data.startswith(NPY_MAGIC):
        return bytes(data)
    output, at = io.BytesIO(), 0
    with zipfile.ZipFile(io.BytesIO(source.data)) as old, zipfile.ZipFile(output, "w") as new:
        for name, member in members.items():
            new.writestr(old.getinfo(name), bytes(data[at : at + len(member)]))
            at += len(member)
    return output.getvalue()


def nearest_float(value: Fraction, dtype: Any) -> Any:
    """The number of this NumPy type that is nearest to the value, with one rounding only."""
    import numpy

    unit = spacing(value, _bits(dtype)) or Fraction(1)
    power = unit.numerator.bit_length() - unit.denominator.bit_length()
    with numpy.errstate(all="ignore"):
        return numpy.ldexp(dtype.type(str(round(value / unit))), power)
