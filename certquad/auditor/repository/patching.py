"""The repairs of a run: as a patch for `git apply`, or made in place."""

import difflib
import gzip
import io
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from certquad.auditor.repair.rewrite import Change, rewrite
from certquad.auditor.repository.result import FileAudit
from certquad.errors import InputError
from certquad.files import GZIP_MAGIC, PathLike, read_bytes, write_files
from certquad.sheets.source import Source


@dataclass(frozen=True)
class Repair:
    """What can be mended of one file's failures."""

    name: str
    changes: tuple[Change, ...]
    contents: dict[Source, bytes]
    """The new bytes. A rule that is spread over files can change more than one."""
    changed: int
    """How many numbers are changed."""
    left: tuple[tuple[int, str], ...]
    """The line and the reason of each fault that stays."""

    @classmethod
    def of(cls, file: FileAudit) -> "Repair":
        """Works out the repair, and writes nothing."""
        findings = file.failures.findings
        corrections = {c.number: c for f in findings for c in f.corrections}
        rewritten = rewrite(corrections.values())
        left = {(number.line, reason) for number, reason in rewritten.refused}
        left |= {(f.line, f.why_left) for f in findings if not f.correction}
        changed = len(corrections) - len(rewritten.refused) if rewritten.files else 0
        return cls(file.name, rewritten.changes, rewritten.files, changed, tuple(sorted(left)))

    def make(self) -> None:
        """Replace the files, all or none, keeping their modes. Raises InputError."""
        new: dict[PathLike, str | bytes] = {}
        for source, data in self.contents.items():
            name = source.name
            if not Path(name).is_file():
                raise InputError(f"cannot write {name}: it is no regular file")
            if read_bytes(name) != source.data:
                raise InputError(f"{name} was changed during the audit, and is left as it is")
            new[name] = gzip.compress(data, mtime=0) if _is_packed(name) else data
        write_files(new)

    @property
    def is_text(self) -> bool:
        """Whether a patch can hold it."""
        return all(source.encoding and not _is_packed(source.name) for source in self.contents)

    def patch(self, base: Path) -> Iterator[bytes]:
        """The lines of a unified diff, with names that start from `base`."""
        for source, data in self.contents.items():
            name = Path(source.name).resolve().relative_to(base).as_posix()
            old, new = (io.BytesIO(each).readlines() for each in (source.data, data))  # only at LF
            before, after = (_quoted(os.fsencode(f"{side}/{name}")) for side in "ab")
            for line in difflib.diff_bytes(difflib.unified_diff, old, new, before, after):
                yield line if line.endswith(b"\n") else line + b"\n\\ No newline at end of file\n"


def patch_base(repairs: Sequence[Repair], paths: Sequence[str]) -> Path:
    """The folder in which the patch applies: the current one, if it holds every file."""
    here = Path.cwd().resolve()
    files = [Path(source.name).resolve() for repair in repairs for source in repair.contents]
    if all(file.is_relative_to(here) for file in files):
        return here
    folders = [Path(path).resolve() for path in paths if Path(path).is_dir()]
    return Path(os.path.commonpath([*folders, *(file.parent for file in files)]))


def _is_packed(name: str) -> bool:
    try:
        with Path(name).open("rb") as file:
            return file.read(len(GZIP_MAGIC)) == GZIP_MAGIC
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror}") from None


def _quoted(name: bytes) -> bytes:
    """As git writes a name: in C's quotes if it has odd bytes, and ended by a tab if blanks."""
    escaped = b"".join(
        bytes([c]) if 32 <= c < 127 and c not in b'"\\' else b"\\%03o" % c for c in name
    )
    return name + b"\t" * (b" " in name) if escaped == name else b'"' + escaped + b'"'
