"""From the paths that the user names to the files in them."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from certquad.auditor.repository.patterns import Patterns
from certquad.auditor.repository.settings import Settings, SettingsFinder
from certquad.errors import InputError, printable

_NEVER_ENTERED = {".git", ".hg", ".svn", "__pycache__", "node_modules"}
_VIRTUAL_ENVIRONMENT = "pyvenv.cfg"


@dataclass(frozen=True, slots=True)
class Found:
    """A file to look at, or a folder that could not be listed."""

    name: str
    """As the user would type it: the path that was named, and the way down from it."""
    real: str
    """The absolute path, with no link in it."""
    settings: Settings
    root: str | None = None
    """The real path of the named folder that it was found in; None if it was named itself."""
    error: str | None = None


def walk(
    paths: Sequence[str], exclude: Sequence[str], finder: SettingsFinder, is_batch: bool
) -> list[Found]:
    """Each file once, in the order of the paths and then of the names.

    The patterns of `exclude` start from the current folder, and also from each named one.
    Below a named folder, links and whatever is no regular file are passed over. A named path is
    audited although git or the settings ignore it, unless `is_batch` puts it under the settings.
    Raises InputError if a path does not exist.
    """
    here = os.path.realpath(os.curdir)
    found: dict[str, Found] = {}
    for name in paths:
        try:
            os.stat(name)
        except OSError as error:
            raise InputError(f"cannot read {printable(name)}: {error.strerror}") from None
        real, is_folder = os.path.realpath(name), os.path.isdir(name)
        home = real if is_folder else os.path.dirname(real)
        settings = finder.of(home)
        excluded = [Patterns.of(exclude, base, "--exclude") for base in (here, home)]
        if any(patterns.covers(real, is_folder) for patterns in excluded):
            continue
        if is_batch and settings.exclude.covers(real, is_folder):
            continue
        if is_folder:
            walker = _Walker(real, excluded if exclude else [], finder)
            files = walker.files(_prefix(name), real, _inherited(real, here))
        else:
            files = iter([Found(name, real, settings)])
        for file in files:
            found.setdefault(file.real, file)
    return list(found.values())


def _prefix(folder: str) -> str:
    return "" if Path(folder) == Path() else os.path.join(folder, "")


@dataclass(frozen=True)
class _Walker:
    root: str
    excluded: list[Patterns]
    finder: SettingsFinder

    def files(self, prefix: str, top: str, inherited: list[Patterns]) -> Iterator[Found]:
        """Those of each folder, and then those of its subfolders."""
        waiting = [(prefix, top, inherited)]
        while waiting:
            prefix, folder, ignored = waiting.pop()
            settings = self.finder.of(folder)
            try:
                with os.scandir(folder) as listing:
                    entries = {entry.name: entry for entry in listing}
            except OSError as error:
                yield Found(prefix or os.curdir, folder, settings, self.root, error.strerror)
                continue
            if folder != top and _VIRTUAL_ENVIRONMENT in entries:
                continue
            if ".git" in entries:  # a repository of its own, as a submodule is
                ignored = []
            if ".git" in entries or ".gitignore" in entries:
                ignored = [*_ignore_files(folder), *ignored]
            excluded = self.excluded
            if settings.exclude and not settings.exclude.covers(self.root, is_folder=True):
                excluded = [*excluded, settings.exclude]
            below = []
            for name, entry in sorted(entries.items()):
                is_folder = entry.is_dir(follow_symlinks=False)
                if (
                    name in _NEVER_ENTERED
                    or not (is_folder or entry.is_file(follow_symlinks=False))
                    or _is_ignored(ignored, entry.path, is_folder)
                    or any(patterns.match(entry.path, is_folder) for patterns in excluded)
                ):
                    continue
                if is_folder:
                    below.append((prefix + name + os.sep, entry.path, ignored))
                else:
                    yield Found(prefix + name, entry.path, settings, self.root)
            waiting += reversed(below)


def _is_ignored(ignored: Iterable[Patterns], path: str, is_folder: bool) -> bool:
    """As git decides: the nearest file with a pattern for the path has the last word."""
    for patterns in ignored:
        if (answer := patterns.match(path, is_folder)) is not None:
            return answer
    return False


def _ignore_files(folder: str) -> Iterator[Patterns]:
    for file in (Path(folder, ".gitignore"), Path(folder, ".git", "info", "exclude")):
        try:
            if file.is_file() and not file.is_symlink():
                text = os.fsdecode(file.read_bytes()).removeprefix("\ufeff")
                yield Patterns.of(text.replace("\r\n", "\n").split("\n"), folder, None)
        except OSError:  # git too goes on without it
            continue


def _inherited(folder: str, here: str) -> list[Patterns]:
    """What the folders above ignore, nearest first, up to the repository's top or else to `here`.

    Nothing, if they ignore this very folder: the user has asked for it all the same.
    """
    parents = [str(parent) for parent in Path(folder).parents]
    top = next((p for p in parents if os.path.exists(os.path.join(p, ".git"))), here)
    if top not in parents:
        return []
    above = parents[: parents.index(top) + 1]
    ignored = [patterns for parent in above for patterns in _ignore_files(parent)]
    is_ignored = any(_is_ignored(ignored, each, is_folder=True) for each in (folder, *above))
    return [] if is_ignored else ignored
