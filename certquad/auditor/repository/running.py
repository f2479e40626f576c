"""`audit` on whatever the user names: arrays, a file, a folder or a list of paths."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from certquad import progress
from certquad.auditor.repository.result import FileAudit, RepositoryAudit, UnreadFile
from certquad.auditor.repository.scan import has_long_numbers_outside_prose, scan
from certquad.auditor.repository.settings import Keywords, SettingsFinder, check_keywords
from certquad.auditor.repository.walking import Found, walk
from certquad.errors import CertquadError, InputError, UndecidedError, quoted
from certquad.files import PathLike, check_name
from certquad.workers.running import check_jobs, open_workers

if TYPE_CHECKING:
    from certquad.auditor.auditing import Options
    from certquad.auditor.result import Audit

_NO_CLAIMS = {"fail_on", "digits", "min_digits", "any_mass"}
"""The options that cannot make a table of numbers which would be none without them."""


def audit(
    table: PathLike | Iterable[PathLike] | Sequence[Iterable[object]],
    weight: Any = None,
    *,
    verify: bool = True,
    exclude: str | Iterable[str] = (),
    jobs: int = 1,
    isolated: bool = False,
    **options: Any,
) -> Audit | RepositoryAudit:
    """Find the quadrature tables in files, recognise each, and grade its digits.

    table: a file, "-" for standard input, or the pair (nodes, weights), which give an Audit; or
        a folder or a list of paths, which give a RepositoryAudit.
    weight, interval, density, moments, ...: the weight function, as for `generate`; else inferred.
    rule, add, fixed_nodes, degree: what the tables are claimed to be.
    any_mass: a factor that all weights of a table share is meant.
    fail_on: "wrong" lets imprecise tables pass.
    digits: an imprecise table passes if so many of its significant digits hold.
    min_digits: a table fails unless so many hold, even if it is correct as printed.
    nodes, weights: the names of the arrays to use, where pairing them is ambiguous.
    verify: run the independent verifier on the certificates of the reference values.
    exclude: patterns of files to leave out, in the syntax of .gitignore.
    jobs: the number of processes that share the files.
    isolated: take no settings from pyproject.toml or certquad.toml.

    The result is true if every table passes. Raises InputError if a path does not exist, or if
    a single file or pair holds no table.
    """
    given = given_keywords({"weight": weight, **options})
    check_jobs(jobs)
    if isinstance(table, str | os.PathLike):
        check_name(table)
        if not is_folder(table):
            return audit_one(table, given, verify=verify, isolated=isolated)
        table = [table]
    items: Any = list(table) if isinstance(table, Iterable) else table
    if isinstance(items, list) and all(map(_is_path, items)) and not _is_arrays_as_text(items):
        return audit_paths(items, given, exclude, verify=verify, jobs=jobs, isolated=isolated)
    from certquad.auditor import auditing

    return auditing.audit(items, verify=verify, **given)


def _is_path(item: object) -> bool:
    return isinstance(item, str | os.PathLike)


def _is_arrays_as_text(items: list[Any]) -> bool:
    """Whether these are nothing, or two strings of numbers, which get the message for arrays."""
    return not items or (
        len(items) == 2
        and all(isinstance(item, str) and not item.strip("0123456789+-.,/eE ") for item in items)
        and not any(map(os.path.lexists, items))
    )


def is_folder(path: PathLike) -> bool:
    """Whether the path names a folder; "-" never does."""
    return path != "-" and os.path.isdir(path)  # Path.is_dir can raise


def given_keywords(options: Keywords) -> Keywords:
    """Those that say something, and so outrank the settings."""
    return {
        name: value
        for name, value in options.items()
        if value is not None and not (value is False and name in ("any_mass", "exact_moments"))
    }


def audit_one(path: PathLike, given: Keywords, *, verify: bool, isolated: bool) -> Audit:
    """The audit of one file under its settings. Raises InputError if it holds no table."""
    from certquad.auditor import auditing

    check_name(path)
    if path != "-":
        real = os.path.realpath(path)
        given = SettingsFinder(isolated).of(str(Path(real).parent)).keywords_for(real, given)
    return auditing.audit(path, verify=verify, **given)


def audit_paths(
    paths: Sequence[PathLike],
    given: Keywords,
    exclude: str | Iterable[str] = (),
    *,
    verify: bool = True,
    jobs: int = 1,
    isolated: bool = False,
    is_batch: bool = False,
) -> RepositoryAudit:
    """The audit of all files in the paths. `given` are the keywords of `make_options`.

    The result does not depend on `jobs`. Each process makes and verifies a reference once.
    """
    for path in paths:
        check_name(path)
    if "-" in paths:
        raise InputError("standard input (-) can only be audited alone")
    patterns = [exclude] if isinstance(exclude, str) else list(exclude)
    if not all(isinstance(pattern, str) for pattern in patterns):
        raise InputError(f"--exclude takes patterns of file names, not {quoted(exclude)}")
    check_keywords(given)
    found = walk([os.fspath(path) for path in paths], patterns, SettingsFinder(isolated), is_batch)
    tasks, outcomes, binary_count = _scanned(found, given)
    if tasks:
        jobs, way_out = min(check_jobs(jobs), len(tasks)), "try fewer --jobs"
        with open_workers(partial(_Auditor, verify), jobs, None, way_out) as workers:
            waiting = iter(tasks)
            progress.report("auditing files", 0, len(tasks))
            for done, (i, outcome) in enumerate(workers.run(lambda: next(waiting, None)), 1):
                outcomes[i] = outcome
                progress.report("auditing files", done, len(tasks))
    ordered = [outcomes[i] for i in sorted(outcomes)]
    unread = tuple(each for each in ordered if isinstance(each, UnreadFile))
    files = _distinct(each for each in ordered if isinstance(each, FileAudit))
    return RepositoryAudit(files, len(found), binary_count, unread)


_Outcome = FileAudit | UnreadFile | None


def _scanned(found: list[Found], given: Keywords) -> tuple[list[_Task], dict[int, _Outcome], int]:
    """The files to read, those that cannot be, and the number of binary ones."""
    tasks, binary_count = [], 0
    outcomes: dict[int, _Outcome] = {}
    for i, file in enumerate(found):
        progress.report("scanning files", i, len(found))
        keywords = file.settings.keywords_for(file.real, given)
        is_promised = file.settings.promises_table(file.real)
        if file.error:
            outcomes[i] = UnreadFile(file.name, f"cannot list {file.name}: {file.error}")
            continue
        try:
            is_stream = file.root is None and not Path(file.name).is_file()  # can be read but once
            sight = "worth reading" if is_promised or is_stream else scan(file.name)
        except InputError as error:
            outcomes[i] = UnreadFile(file.name, str(error))
            continue
        if sight == "binary":
            binary_count += 1
            continue
        is_read = sight == "worth reading" or not keywords.keys() <= _NO_CLAIMS
        if is_read or sight == "lone numbers":
            tasks.append(_Task(i, file.name, file.root, keywords, is_promised, is_read))
    return tasks, outcomes, binary_count


def _distinct(files: Iterable[FileAudit]) -> tuple[FileAudit, ...]:
    """A rule that is spread over files, as a_x.txt and a_w.txt, is found from each of them."""
    first: dict[frozenset[str], FileAudit] = {}
    for file in files:
        names = [source.name for source in file.audit.sources] or [file.name]
        first.setdefault(frozenset(map(os.path.realpath, names)), file)
    return tuple(first.values())


class _Auditor:
    """What one process keeps from file to file."""

    def __init__(self, verify: bool) -> None:
        from certquad.auditor.catalogue import Catalogue

        self._catalogue = Catalogue(verify)
        self._options: dict[str, Options] = {}

    def constants(self, name: str) -> Audit:
        """The audit of the file's long numbers, as if none were in a table."""
        from certquad.auditor.constants import with_constants
        from certquad.auditor.result import Audit
        from certquad.sheets.source import load_source

        return with_constants(Audit((), sources=(load_source(name),)), self._catalogue)

    def options(self, keywords: Keywords) -> Options:
        from certquad.auditor.auditing import make_options

        key = repr(keywords)
        if key not in self._options:  # the catalogue knows a weight function by its identity
            self._options[key] = make_options(**keywords)
        return self._options[key]

    def audit(self, name: str, options: Options) -> Audit:
        from certquad.auditor.auditing import audit_file

        return audit_file(name, options, self._catalogue)


def _needs_reading(constants: Audit) -> bool:
    """Whether a number is faulty, or is a constant of a rule and may be in a table after all."""
    source = constants.sources[0]
    may_be_used = constants.accounted and has_long_numbers_outside_prose(source.text, source.name)
    return bool(constants.constants or may_be_used)


@dataclass(frozen=True)
class _Task:
    """One file to read. Nothing that goes wrong with it ends the run, but a rejected reference."""

    place: int
    name: str
    root: str | None
    keywords: Keywords
    is_promised: bool
    is_read: bool
    """If false, its long numbers decide whether it is read."""

    def __call__(self, auditor: _Auditor) -> tuple[int, _Outcome]:
        return self.place, self._outcome(auditor)

    def _outcome(self, auditor: _Auditor) -> _Outcome:
        options = auditor.options(self.keywords)  # bad ones are no fault of this file
        try:
            result = None if self.is_read else auditor.constants(self.name)
            if result is None or _needs_reading(result):
                self._check_links()
                result = auditor.audit(self.name, options)
        except UndecidedError as error:
            return self._undecided(str(error))
        except InputError as error:
            if self.is_promised:
                return self._undecided(f"a claim names this file, but: {error}")
            return UnreadFile(self.name, str(error))
        except CertquadError:
            raise
        except Exception as error:  # a fault of ours, which must neither pass nor hide the rest
            return self._undecided(f"the audit failed with {quoted(repr(error), 200)}")
        if result.has_table:
            return FileAudit.of(self.name, result)
        if self.is_promised:
            return self._undecided("a claim names this file, but no table was found in it")
        bare = replace(result, skipped=(), sources=())  # of its constants, only the count is kept
        return FileAudit.of(self.name, bare) if result.accounted else None

    def _check_links(self) -> None:
        from certquad.auditor.source.printed.rule_files import triple_of

        for part in triple_of(self.name) if self.root else ():
            if not part.resolve().is_relative_to(self.root or ""):
                raise InputError(f"{self.name} goes with {part}, a link out of the folder")

    def _undecided(self, reason: str) -> FileAudit:
        from certquad.auditor.identify.table import Skipped
        from certquad.auditor.result import Audit

        return FileAudit(self.name, Audit((), (Skipped("", 1, reason, suspect=True),)), 0)
