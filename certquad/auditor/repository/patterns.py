"""Patterns of file names, with the syntax and the meaning that they have in .gitignore."""

import os
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from certquad.errors import InputError, quoted

if TYPE_CHECKING:
    from pathspec import GitIgnoreSpec

# pathspec lets a pattern match all that is below a matching folder, so that `!src/` would bring
# back the ignored files in src. A last part that no name has ties each pattern to the path itself.
_FILE, _FOLDER, _EITHER = "/\1f", "/\1d", "/\1?"


@dataclass(frozen=True)
class Patterns:
    """Patterns for the real paths below one folder. False if there are none."""

    prefix: str = ""
    spec: "GitIgnoreSpec | None" = None

    @classmethod
    def of(cls, lines: Iterable[str], folder: str, place: str | None) -> "Patterns":
        """`place` names the option or setting, for the InputError that a bad pattern raises.

        Without it the lines are git's, and a bad one is dropped as git drops it.
        """
        patterns: list[Any] = []
        for line in lines:
            from pathspec import GitIgnoreSpec

            try:
                tied = _tied(re.sub(r"^\./", "/", line) if place else line)
                patterns += GitIgnoreSpec.from_lines(tied).patterns
            except (ValueError, re.error):
                if place is not None:
                    raise InputError(f"{place}: {quoted(line)} is no valid pattern") from None
        return cls(os.path.join(folder, ""), GitIgnoreSpec(patterns)) if patterns else cls()

    def __bool__(self) -> bool:
        return self.spec is not None

    def match(self, path: str, is_folder: bool) -> bool | None:
        """True if the last pattern for this very path is plain, False if it has !, else None."""
        if self.spec is None or not path.startswith(self.prefix):
            return None
        below = path[len(self.prefix) :]
        return self.spec.check_file(below + (_FOLDER if is_folder else _FILE)).include

    def covers(self, path: str, is_folder: bool = False) -> bool:
        """Whether the path matches, or one of the folders that it lies in."""
        while self.spec is not None and len(path) > len(self.prefix):
            if self.match(path, is_folder):
                return True
            path, is_folder = os.path.dirname(path), True
        return False


def _tied(line: str) -> list[str]:
    """The line as a pattern that matches nothing below the paths it matches; none for a comment."""
    line = re.sub(r"(?<!\\) +$", "", line)
    if not line or line.startswith("#"):
        return []
    negation, body = ("!", line[1:]) if line.startswith("!") else ("", line)
    ending, body = (_FOLDER, body[:-1]) if body.endswith("/") else (_EITHER, body)
    if not body or body.endswith("\\"):
        raise ValueError(line)
    body = body if "/" in body else f"**/{body}"
    return [negation + re.sub(r"/\*\*$", "/**/*", body) + ending]
