"""From the paths that the user names to the files to audit, each with its settings."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from certquad.auditor.repository.listing import list_folder
from certquad.auditor.repository.patterns import Patterns
from certquad.auditor.repository.settings import Settings, SettingsFinder
from certquad.errors import InputError, printable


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
    error: str = ""


@dataclass
class Walk:
    """The files of a run by their real paths, in the order of the paths and then of the names."""

    files: dict[str, Found] = field(default_factory=dict)
    excluded: dict[str, str] = field(default_factory=dict)
    """Those that are left out, each with the file of settings that says so, or "" for --exclude."""
    settings: set[str] = field(default_factory=set)
    """The files of settings that held for some file."""
    notes: list[str] = field(default_factory=list)


def walk(
    paths: Sequence[str], exclude: Sequence[str], finder: SettingsFinder, is_batch: bool
) -> Walk:
    """The files in the paths. Raises InputError if a path does not exist.

    The patterns of `exclude` start from the current folder, and also from each named one. A named
    path is audited although the settings exclude it, unless `is_batch` puts it under them.
    """
    result, here = Walk(), os.path.realpath(os.curdir)
    for name in paths:
        try:
            os.stat(name)
        except OSError as error:
            raise InputError(f"cannot read {printable(name)}: {error.strerror}") from None
        real, is_folder = os.path.realpath(name), os.path.isdir(name)
        home = real if is_folder else os.path.dirname(real)
        settings = finder.of(home)
        given = [Patterns.of(exclude, base, "--exclude") for base in {here, home}]
        is_exempt = not is_batch and settings.exclude.covers(real, is_folder)
        files = [Found(name, real, settings)]
        if is_folder:
            listing = list_folder(real)
            files = [*_below(name, real, listing.files, finder, given)]
            result.notes += (
                f"git did not list {os.path.relpath(folder)} ({reason}), so none of it is ignored"
                for folder, reason in listing.git_failures.items()
            )
        for file in files:
            own, is_unlisted = file.settings, bool(file.error)
            if any(patterns.covers(file.real, is_unlisted) for patterns in given):
                result.excluded[file.real] = ""
                continue
            result.settings.add(own.path)
            if not (is_exempt and own is settings) and own.exclude.covers(file.real, is_unlisted):
                result.excluded[file.real] = own.path
            elif file.root is None or file.real not in result.files:
                result.files[file.real] = file
    result.excluded = {real: by for real, by in result.excluded.items() if real not in result.files}
    result.settings.discard("")
    return result


def _below(
    name: str, root: str, files: dict[str, str], finder: SettingsFinder, given: list[Patterns]
) -> Iterator[Found]:
    """Those of each folder, and then those of its subfolders."""
    known = {root: finder.of(root)}

    def settings_of(folder: str) -> Settings:
        """Those in an excluded folder are not read: they can neither fail nor bring it back."""
        if folder not in known:
            outer = settings_of(os.path.dirname(folder))
            excluding = given if outer.exclude.covers(root, True) else [*given, outer.exclude]
            is_excluded = any(patterns.covers(folder, True) for patterns in excluding)
            known[folder] = outer if is_excluded else finder.of(folder)
        return known[folder]

    prefix = "" if Path(name) == Path() else os.path.join(name, "")
    start = len(os.path.join(root, ""))
    for real in sorted(files, key=lambda path: (os.path.dirname(path).split(os.sep), path)):
        folder = root if real == root else os.path.dirname(real)
        yield Found(prefix + real[start:] or name, real, settings_of(folder), root, files[real])
