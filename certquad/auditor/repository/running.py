"""`audit` on whatever the user names: arrays, a file, a folder or a list of paths."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from certquad import progress
from certquad.auditor.repository.result import FileAudit, RepositoryAudit, UnreadFile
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

    The result is true if every table passes. Raises InputError if a named file cannot be read,
    or if a single file or pair holds no table.
    """
    given = given_keywords({"weight": weight, **options})
    check_jobs(jobs)
    if isinstance(table, str | os.PathLike):
        check_name(table)
        if not is_folder(table):
            return audit_one(table, given, verify=verify, isolated=isolated)[0]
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


def audit_one(
    path: PathLike, given: Keywords, *, verify: bool, isolated: bool
) -> tuple[Audit, str]:
    """The audit of one file, and the path of its settings. Raises InputError if it has no table."""
    from certquad.auditor import auditing

    check_name(path)
    real = os.path.realpath(path)
    settings = SettingsFinder(isolated or path == "-").of(os.path.dirname(real))
    return auditing.audit(path, verify=verify, **settings.keywords_for(real, given)), settings.path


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
    outcomes: dict[str, _Outcome] = {}
    for i, file in enumerate(found.files.values()):
        progress.report("scanning files", i, len(found.files))
        outcomes[file.real] = _first_look(file, given, is_batch)
    chosen = [found.files[real] for real, sight in outcomes.items() if sight == "worth reading"]
    if chosen:
        tasks = (partial(_read, file, given) for file in chosen)
        jobs, way_out = min(check_jobs(jobs), len(chosen)), "try fewer --jobs"
        with open_workers(partial(_Auditor, verify), jobs, None, way_out) as workers:
            progress.report("auditing files", 0, len(chosen))
            for done, (real, outcome) in enumerate(workers.run(lambda: next(tasks, None)), 1):
                outcomes[real] = outcome
                progress.report("auditing files", done, len(chosen))
    unread = {real: each for real, each in outcomes.items() if isinstance(each, UnreadFile)}
    named = [each.reason for real, each in unread.items() if found.files[real].root in (None, real)]
    if named and not is_batch:
        raise InputError("\n".join(named))
    excluded = Counter(found.excluded.values())
    return RepositoryAudit(
        files=_distinct(each for each in outcomes.values() if isinstance(each, FileAudit)),
        file_count=len(outcomes),
        binary_count=sum(each == "binary" for each in outcomes.values()),
        unread=tuple(unread.values()),
        excluded_count=excluded.total(),
        settings={os.path.relpath(path): excluded[path] for path in sorted(found.settings)},
        notes=tuple(found.notes),
    )


_Outcome = FileAudit | UnreadFile | str
"""What became of a file. A string is what the scan says of it."""


def _first_look(file: Found, given: Keywords, is_batch: bool) -> _Outcome:
    """The scan decides only for a file that the user neither named nor claims anything of."""
    from certquad.auditor.identify.scan import scan

    if file.error:
        return UnreadFile(file.name, f"cannot read {file.name}: {file.error}")
    is_named = file.root is None and not (is_batch and os.path.isfile(file.name))
    if is_named or file.settings.promises_table(file.real):
        return "worth reading"
    try:
        sight = scan(file.name)
    except InputError as error:
        return UnreadFile(file.name, str(error))
    is_claimed = not file.settings.keywords_for(file.real, given).keys() <= _NO_CLAIMS
    return "worth reading" if is_claimed and sight == "no table" else sight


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

        self.catalogue = Catalogue(verify)
        self.options: dict[str, Options] = {}  # the catalogue knows a weight function by identity


def _read(file: Found, given: Keywords, auditor: _Auditor) -> tuple[str, _Outcome]:
    """Audit one file. Nothing that goes wrong with it ends the run, but a rejected reference."""
    from certquad.auditor.auditing import audit_file, make_options
    from certquad.auditor.identify.table import Skipped
    from certquad.auditor.result import Audit

    keywords = file.settings.keywords_for(file.real, given)
    if (key := repr(keywords)) not in auditor.options:  # bad ones are no fault of this file
        auditor.options[key] = make_options(**keywords)
    is_promised = file.settings.promises_table(file.real)
    try:
        _check_links(file)
        result = audit_file(file.name, auditor.options[key], auditor.catalogue)
    except UndecidedError as error:
        reason = str(error)
    except InputError as error:
        if not is_promised:
            return file.real, UnreadFile(file.name, str(error))
        reason = f"a claim names this file, but: {error}"
    except CertquadError:
        raise
    except Exception as error:  # a fault of ours, which must neither pass nor hide the rest
        reason = f"the audit failed with {quoted(repr(error), 200)}"
    else:
        if result.has_table:
            return file.real, FileAudit.of(file.name, result)
        if not is_promised:
            bare = FileAudit.of(file.name, replace(result, sources=()))  # its text is let go
            return file.real, bare if result.accounted or result.skipped else "no table"
        reason = "a claim names this file, but no table was found in it"
    return file.real, FileAudit(file.name, Audit((), (Skipped("", 1, reason, suspect=True),)), 0)


def _check_links(file: Found) -> None:
    """The other files of its rule are read too, and must not lead out of the named folder."""
    from certquad.auditor.source.printed.rule_files import triple_of

    for part in triple_of(file.name):
        if file.root and not part.resolve().is_relative_to(file.root):
            raise InputError(f"{file.name} goes with {part}, a link out of the folder")
