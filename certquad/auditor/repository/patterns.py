"""Patterns of file names, in the syntax of .gitignore."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from certquad.errors import InputError, quoted

if TYPE_CHECKING:
    from pathspec import GitIgnoreSpec


@dataclass(frozen=True)
class Patterns:
    """Patterns for the real paths below one folder."""

    prefix: str = ""
    spec: "GitIgnoreSpec | None" = None

    @classmethod
    def of(cls, lines: Sequence[str], folder: str, place: str) -> "Patterns":
        """`place` names the option or setting, for the InputError that a bad pattern raises."""
        if not lines:
            return cls()
        from pathspec import GitIgnoreSpec

        spec = GitIgnoreSpec([])
        for line in lines:
            try:
                spec += GitIgnoreSpec.from_lines([re.sub(r"^(!?)\./", r"\1/", line)])
            except (ValueError, re.error):
                raise InputError(f"{place}: {quoted(line)} is no valid pattern") from None
        return cls(os.path.join(folder, ""), spec)

    def covers(self, path: str, is_folder: bool = False) -> bool:
        """Whether the path matches, or one of the folders that it lies in."""
        if self.spec is None or not path.startswith(self.prefix):
            return False
        return self.spec.match_file(path[len(self.prefix) :] + "/" * is_folder)
