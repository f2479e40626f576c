"""The sheets of an xlsx workbook as tab-separated text, which the readers of text then take."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from certquad import limits
from certquad.errors import CertquadError, InputError, printable
from certquad.sheets.bounds import CELLS
from certquad.sheets.source import ZIP_MAGIC, Source

_NOT_COMPUTED = "#N/A"


def is_workbook(source: Source) -> bool:
    """Whether it is a zip file that lists a workbook."""
    return source.data.startswith(ZIP_MAGIC) and b"xl/workbook.xml" in source.data


def sheets_of(source: Source, limit: limits.Limit = limits.FILE_SIZE) -> list[Source]:
    """One source for each sheet that is not empty, with row k on line k.

    A number is the shortest decimal of its float64, and a formula the value last saved with it.
    """
    name = printable(source.name)
    try:
        import openpyxl
    except ImportError:
        raise InputError(
            f"{name}: a workbook needs the extra certquad[xlsx]: pip install openpyxl"
        ) from None
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive, warnings.catch_warnings():
            limit.check(sum(member.file_size for member in archive.infolist()), name)
            warnings.simplefilter("ignore")  # on styles and extensions, which we do not read
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=saved)
                for saved in (True, False)
            )
            texts = {
                sheet.title: "\n".join(_lines(sheet, twin, name))
                for sheet, twin in zip(values.worksheets, formulas.worksheets, strict=True)
            }
    except (CertquadError, MemoryError):
        raise
    except Exception as error:  # openpyxl has no one class for a damaged file
        raise InputError(f"{name}: the workbook is damaged: {printable(str(error))}") from None
    return [
        Source(source.name, source.data, text, "utf-8", sheet=title)
        for title, text in texts.items()
        if text.strip()
    ]


def _lines(values: Any, formulas: Any, name: str) -> Iterator[str]:
    count = 0
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # some programs state a wrong size, which would cut the sheet
    for row, twin in zip(values.values, formulas.values, strict=True):
        count += len(row) + 1
        CELLS.check(count, name)
        cells = (
            _NOT_COMPUTED if x is None and f is not None else x
            for x, f in zip(row, twin, strict=True)
        )
        yield "\t".join(map(_text, cells))


def _text(cell: object) -> str:
    if cell is None or isinstance(cell, int | float):
        return "" if cell is None else str(cell)
    text = " ".join(str(cell).split()).replace('"', "'")
    return f'"{text}"' if ";" in text or "|" in text else text
