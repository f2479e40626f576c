"""The file of --resume: the request on its first line, then one line for each piece of work.

Each later line starts with a checksum that covers the first line too. One that fails it, such as
the line that a kill cut short, is dropped, and its work is done again.
"""

import hashlib
import json
import os
from collections.abc import Iterable, Iterator
from dataclasses import astuple
from pathlib import Path
from typing import Any

from certquad import files, limits
from certquad.certificate import Reason
from certquad.errors import InputError, UndecidedError, quoted
from certquad.moments.weight import WeightFunction
from certquad.numerics.rationals import fraction_text
from certquad.searching.outcomes import Add, Expansion, FoundTower, Outcome, Undecided, spans_text
from certquad.searching.request import Request

FORMAT = "certquad-search-journal"
_READ_SINCE = "0.1.0"
"""The first release whose journals this one can go on from. Raise it if the records change."""
_SAMPLED_MOMENTS = 32


class Journal:
    """The work that is done. Without a path it starts empty and keeps nothing."""

    def __init__(self, request: Request, path: files.PathLike | None) -> None:
        self._path, self._heading = path, ""
        self._records: list[dict[str, Any]] = []
        if path is None:
            return
        files.check_writable(path)
        if str(path) == "-" or (Path(path).exists() and not Path(path).is_file()):
            raise InputError(f"--resume {path}: this must be an ordinary file")
        identity = _identity(request)
        self._heading = json.dumps({"format": FORMAT, "request": identity})
        content = files.read_bytes(path) if Path(path).exists() else b""
        text = content.decode(json.detect_encoding(content), errors="replace")
        if lines := [line.strip() for line in text.splitlines() if line.strip()]:
            _require_same(lines[0], identity, path)
        sound = [line for line in lines[1:] if line == self._signed(line.partition(" ")[2])]
        self._records = [json.loads(line.partition(" ")[2]) for line in sound]
        files.write_file(path, "".join(f"{line}\n" for line in (self._heading, *sound)))

    def expansions(self) -> dict[Add, Expansion]:
        """Those that the file held when it was opened."""
        found = (_read_expansion(record) for record in self._records if "grown" in record)
        return {expansion.add: expansion for expansion in found}

    def record_expansions(self, expansions: Iterable[Expansion]) -> None:
        self._append(map(_write_expansion, expansions))

    def certified(self) -> set[str]:
        """The digests of the sets of certificates that had been written by then."""
        return {record["certified"] for record in self._records if "certified" in record}

    def record_certified(self, digest: str) -> None:
        self._append([{"certified": digest}])

    def _signed(self, text: str) -> str:
        signed = (self._heading + text).encode(errors="replace")
        return f"{hashlib.sha256(signed).hexdigest()[:16]} {text}"

    def _append(self, records: Iterable[dict[str, Any]]) -> None:
        if self._path is None:
            return
        lines = (self._signed(json.dumps(record, separators=(",", ":"))) for record in records)
        try:
            with Path(self._path).open("ab") as file:
                file.write("".join(f"{line}\n" for line in lines).encode())
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise InputError(f"cannot write {self._path}: {error.strerror}") from None


def _identity(request: Request) -> dict[str, Any]:
    """All that the outcomes depend on, under the names that the user knows."""
    return {
        "certquad version": _READ_SINCE,
        "weight function": request.weight.label,
        "support": request.weight.support.spelled(fraction_text),
        "--fixed-nodes": ",".join(map(fraction_text, request.fixed_nodes)),
        "--start": spans_text(request.starts),
        "--max-add": request.max_add,
        "--depth": request.depth,
        "--positive": request.positive,
        "--best-for-degree": request.best_for_degree,
        "--raise-limits": limits.limit_factor(),
        "digest of the moments": _digest_of_moments(request),
    }


def _digest_of_moments(request: Request) -> str:
    """A label may name a file, whose numbers can change. Of an endless list, the first count."""
    steps = request.max_add if request.depth is None else request.depth
    points = len(request.fixed_nodes) + request.starts[-1] + steps * request.max_add
    count = min(request.weight.moment_count or _SAMPLED_MOMENTS, 2 * points + 3)
    while True:
        try:
            texts = [fraction_text(request.weight.centre), *_moment_texts(request.weight, count)]
        except (InputError, UndecidedError):  # the search cannot use these moments either
            count -= 1
        else:
            return hashlib.sha256(" ".join(texts).encode()).hexdigest()[:32]


def _moment_texts(weight: WeightFunction, count: int) -> Iterator[str]:
    if count == 0:
        return
    if weight.is_exact:
        yield from map(str, weight.exact_moments(count))
        return
    for moment in weight.ball_moments(count, 128 if weight.is_refinable else 4096):
        yield moment.str(20, radius=False) if weight.is_refinable else moment.str(1200)


def _require_same(heading: str, identity: dict[str, Any], path: files.PathLike) -> None:
    try:
        document = json.loads(heading)
        theirs = dict(document["request"]) if document["format"] == FORMAT else None
    except (ValueError, TypeError, KeyError, RecursionError):
        theirs = None
    if theirs is None:
        raise InputError(f"--resume {path}: this is not the file of a search; name a new file")
    for name, ours in identity.items():
        if theirs.get(name) != ours:
            raise InputError(
                f"--resume {path}: this file is of a different request: its "
                f"{name.lstrip('-')} is {quoted(theirs.get(name))}, not {quoted(ours)}; "
                "name a new file"
            )


def _write_expansion(expansion: Expansion) -> dict[str, Any]:
    record: dict[str, Any] = {"grown": expansion.add, "towers": [], "refuted": {}, "undecided": {}}
    for p, outcome in expansion.outcomes.items():
        if isinstance(outcome, FoundTower):
            record["towers"].append([p, *astuple(outcome)[1:]])
        elif isinstance(outcome, Undecided):
            record["undecided"].setdefault(outcome.reason, []).append(p)
        else:
            record["refuted"].setdefault(outcome.value, []).append(p)
    return record


def _read_expansion(record: dict[str, Any]) -> Expansion:
    add = tuple(record["grown"])
    outcomes: dict[int, Outcome] = {
        p: FoundTower((*add, p), *figures) for p, *figures in record["towers"]
    }
    for reason, steps in record["refuted"].items():
        outcomes |= dict.fromkeys(steps, Reason(reason))
    for reason, steps in record["undecided"].items():
        outcomes |= {p: Undecided((*add, p), reason) for p in steps}
    return Expansion(add, dict(sorted(outcomes.items())))
