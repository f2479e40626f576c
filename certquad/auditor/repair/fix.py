"""The repair of one input, and the ways to write it: as a copy, in place or as a patch."""

import difflib
import gzip
import io
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from certquad.errors import InputError
from certquad.files import GZIP_MAGIC, PathLike, check_writable, read_bytes, write_files
from certquad.sheets.number import Number
from certquad.sheets.source import Source


@dataclass(frozen=True)
class Change:
    """The characters `source.text[start:end]`, and the text that takes their place."""

    source: Source
    start: int
    end: int
    text: str
    mends: tuple[Number, ...] = ()
    """The corrected entries that it serves."""


@dataclass(frozen=True)
class Fix:
    """What can be mended of one input, and what cannot. Making one writes nothing."""

    changes: tuple[Change, ...]
    """In the order of each file, without overlaps. A binary file has none."""
    files: dict[Source, bytes]
    """The new contents of each file that changes. A rule may be spread over several."""
    changed: int
    """How many numbers are changed."""
    left: tuple[tuple[int, str], ...]
    """The line and the reason of each fault that stays."""
    paths: tuple[Path, ...] = ()
    """The copies that were written."""

    def to_dict(self) -> dict[str, object]:
        """The `fix` key of `audit --json`."""
        left = [{"line": line, "reason": reason} for line, reason in self.left]
        return {"files": list(map(str, self.paths)), "changed": self.changed, "left": left}

    def write_copy(self, sources: Sequence[Source], path: PathLike) -> "Fix":
        """Write the mended input at `path`, which must not be one of its files."""
        targets = _targets(sources, Path(path))
        for target in targets.values():
            check_writable(target, [source.name for source in sources])
        write_files({to: self.files.get(source, source.data) for source, to in targets.items()})
        return replace(self, paths=tuple(targets.values()))

    def write_in_place(self) -> None:
        """Replace the files, all or none, with their owners and links. Raises InputError."""
        new: dict[PathLike, str | bytes] = {}
        for source, data in self.files.items():
            name = source.name
            if not Path(name).is_file():
                raise InputError(f"cannot write {name}: it is no regular file")
            if read_bytes(name) != source.data:
                raise InputError(f"{name} was changed during the audit, and is left as it is")
            new[name] = gzip.compress(data, mtime=0) if _is_packed(name) else data
        write_files(new, in_place=True)

    @property
    def is_text(self) -> bool:
        """Whether a patch can hold it."""
        return all(source.encoding and not _is_packed(source.name) for source in self.files)

    def patch(self, base: Path) -> Iterator[bytes]:
        """The lines of a unified diff, with names that start from `base`."""
        for source, data in self.files.items():
            name = Path(source.name).resolve().relative_to(base).as_posix()
            old, new = (io.BytesIO(each).readlines() for each in (source.data, data))  # only at LF
            before, after = (_quoted(os.fsencode(f"{side}/{name}")) for side in "ab")
            for line in difflib.diff_bytes(difflib.unified_diff, old, new, before, after):
                yield line if line.endswith(b"\n") else line + b"\n\\ No newline at end of file\n"


def _targets(sources: Sequence[Source], path: Path) -> dict[Source, Path]:
    """For a triple such as a_x.txt, a_w.txt, a_r.txt, three files named after `path`."""
    if len(sources) == 1:
        return {sources[0]: path}
    names = [Path(source.name).name for source in sources]
    stem = names[0].rpartition("_")[0]
    endings = [name[len(stem) :] for name in names]
    new = next((path.name.removesuffix(e) for e in endings if path.name.endswith(e)), path.stem)
    return {s: path.parent / (new + e) for s, e in zip(sources, endings, strict=True)}


def _is_packed(name: str) -> bool:
    """Standard input and a pipe cannot be read again, and count as plain."""
    if not Path(name).is_file():
        return False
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
