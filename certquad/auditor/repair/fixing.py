"""Writing the mended copy of a file. The input is never touched."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from certquad.auditor.repair.rewrite import Correction, rewrite
from certquad.errors import InputError
from certquad.files import PathLike, write_files
from certquad.sheets.source import Source


@dataclass(frozen=True)
class Fix:
    """What `write_fixed` wrote, and what it left."""

    paths: tuple[Path, ...]
    changed: int
    """How many numbers were changed."""
    left: tuple[tuple[int, str], ...]
    """The line and the reason of each fault that is still there."""

    def to_dict(self) -> dict[str, object]:
        """The `fix` key of `audit --json`."""
        left = [{"line": line, "reason": reason} for line, reason in self.left]
        return {"files": list(map(str, self.paths)), "changed": self.changed, "left": left}


def write_fixed(
    sources: Sequence[Source],
    corrections: Sequence[Correction],
    unmended: Sequence[tuple[int, str]],
    path: PathLike,
) -> Fix:
    """Write the mended copy at `path`. `unmended` are the faults that have no correction."""
    if not sources:
        raise InputError("only a file can be fixed; for arrays, the findings give the right values")
    targets = _targets(sources, Path(path))
    for target in targets.values():
        if any(_is_same_file(target, Path(source.name)) for source in sources):
            raise InputError(f"{target} is the input, which is never changed; name another file")
    # A node that two tables share is found twice.
    distinct = list({correction.number: correction for correction in corrections}.values())
    rewritten = rewrite(distinct)
    write_files({to: rewritten.files.get(source, source.data) for source, to in targets.items()})
    left = [(number.line, reason) for number, reason in rewritten.refused]
    left += unmended
    changed = len(distinct) - len(rewritten.refused)
    return Fix(tuple(targets.values()), changed, tuple(sorted(set(left))))


def _targets(sources: Sequence[Source], path: Path) -> dict[Source, Path]:
    """For a triple such as a_x.txt, a_w.txt, a_r.txt, three files named after `path`."""
    if len(sources) == 1:
        return {sources[0]: path}
    names = [Path(source.name).name for source in sources]
    stem = names[0].rpartition("_")[0]
    endings = [name[len(stem) :] for name in names]
    new = next((path.name.removesuffix(e) for e in endings if path.name.endswith(e)), path.stem)
    return {s: path.parent / (new + e) for s, e in zip(sources, endings, strict=True)}


def _is_same_file(first: Path, second: Path) -> bool:
    try:
        return first.samefile(second)
    except OSError:
        return False
