"""`certquad audit`."""

from __future__ import annotations

import os
import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from certquad import files
from certquad.auditor.repository import formats
from certquad.auditor.repository.listing import project_of
from certquad.auditor.repository.result import FileAudit, RepositoryAudit
from certquad.auditor.repository.running import audit_one, audit_paths, given_keywords, is_folder
from certquad.cli.options import json_option, weight_files, weight_options
from certquad.cli.terminal import echo_json, progress_bar
from certquad.errors import InputError, counted, printable
from certquad.workers.running import check_jobs

if TYPE_CHECKING:
    from collections.abc import Iterable

    from certquad.auditor.repair.fix import Fix
    from certquad.auditor.result import Audit

_LEVEL_COLOURS = {"error": "red", "warning": "yellow", "note": "cyan"}
_VERDICT_COLOURS = {"correct": "green", "consistent": "green", "undecided": "yellow"}
_VERDICT = re.compile(r"(?m)^(\S.*: )(correct|consistent|undecided|imprecise|wrong)\b")
_MARKS = re.compile(r"(?m)^ +\^[ ^]*$")


@click.command("audit", short_help="Check the quadrature tables in files or a whole repository.")
@click.argument("paths", nargs=-1, required=True, metavar="PATH...")
@click.option("--weight", metavar="WEIGHT", help="The claimed weight function; else inferred.")
@weight_options
@click.option("--rule", metavar="NAME", help="The claimed rule, such as gauss, lobatto or kronrod.")
@click.option("--add", metavar="P,P,...", help="The claimed tower.")
@click.option("--fixed-nodes", metavar="X,X,...", help="The tower's fixed nodes.")
@click.option("--degree", type=int, metavar="D", help="The claimed degree of exactness.")
@click.option("--any-mass", is_flag=True, help="A factor that all weights share is meant.")
@click.option("--nodes", metavar="ARRAY", help="The array or column that has the nodes.")
@click.option("--weights", metavar="ARRAY", help="The array or column that has the weights.")
@click.option(
    "--fail-on",
    type=click.Choice(["wrong", "imprecise"]),
    help="With wrong, noise in the last digits passes. By default imprecise.",
)
@click.option("--digits", type=int, metavar="N", help="Pass an imprecise table if N digits hold.")
@click.option("--min-digits", type=int, metavar="N", help="Fail a table unless N digits hold.")
@click.option("--exclude", multiple=True, metavar="GLOB", help="Leave out files, as .gitignore.")
@click.option("--isolated", is_flag=True, help="Ignore pyproject.toml and certquad.toml.")
@click.option(
    "--batch",
    is_flag=True,
    help="For hooks: treat files as if found in a folder, even a single one.",
)
@click.option("--jobs", type=int, default=1, metavar="J", help="Share files among J processes.")
@click.option("--fix", metavar="OUT", help="Write a corrected copy of one file.")
@click.option("--diff", is_flag=True, help="Print the repairs as a patch for git apply.")
@click.option("--fix-in-place", is_flag=True, help="Make the repairs in the files themselves.")
@click.option(
    "--format",
    "output_format",
    type=click.Choice(["full", "concise", "github", "sarif"]),
    help="The form of the report. By default full.",
)
@json_option
@click.option("--all", "in_full", is_flag=True, help="List every finding and table, not the worst.")
@click.option("--list-unread", is_flag=True, help="List the files that could not be read.")
@click.option("--no-verify", is_flag=True, help="Do not run the verifier on the reference values.")
def command(
    *,
    paths: tuple[str, ...],
    exclude: tuple[str, ...],
    isolated: bool,
    batch: bool,
    jobs: int,
    fix: str | None,
    diff: bool,
    fix_in_place: bool,
    output_format: str | None,
    as_json: bool,
    in_full: bool,
    list_unread: bool,
    no_verify: bool,
    **request: Any,
) -> None:
    """Say which rules the files hold, how many digits are good, and what to correct.

    A PATH is a folder, a source or data file, or - for standard input. The status is 0 if every
    table passes, 1 if one is wrong or imprecise, and 3 if one is undecided, whether or not it is
    then repaired. A single file with no table gives 2, as does a named one that cannot be read.

    \b
      certquad audit dqk21.f
      certquad audit table.csv --weight hermite --rule gauss
      certquad audit gauss.c --fix gauss_fixed.c
      certquad audit . --fail-on wrong --format concise
    """
    is_single = len(paths) == 1 and not (is_folder(paths[0]) or batch)
    _at_most_one({"--json": as_json, "--format": output_format, "--diff": diff})
    _at_most_one({"--fix": fix is not None, "--diff": diff, "--fix-in-place": fix_in_place})
    if (diff or fix_in_place) and "-" in paths:
        raise InputError("standard input cannot be patched; --fix OUT writes a corrected copy")
    if fix is not None:
        _check_copy(fix, [*paths, *weight_files(request)], is_single)
    check_jobs(jobs)
    given = given_keywords(request)
    with progress_bar():
        if is_single:
            single, settings = audit_one(paths[0], given, verify=not no_verify, isolated=isolated)
            result = RepositoryAudit((FileAudit.of(single.sources[0].name, single),), 1)
        else:
            result = audit_paths(
                paths,
                given,
                exclude,
                verify=not no_verify,
                jobs=jobs,
                isolated=isolated,
                is_batch=batch,
            )
    copy = None if fix is None else single.fix(fix)
    if diff:
        _print_patch(result, paths)
    elif as_json:
        document = single.to_dict() if is_single else result.to_dict()
        echo_json(document | ({"fix": copy.to_dict()} if copy else {}))
    elif output_format not in (None, "full"):
        _print_messages(result, paths, output_format, in_full)
    elif is_single:
        _print_report(single, in_full)
    else:
        _print_reports(result, in_full)
    if not is_single:
        is_aside = diff or as_json or output_format not in (None, "full")
        _print_counts(result, list_unread, is_aside)
    elif settings:
        _tell(f"settings: {os.path.relpath(settings)}")
    if copy:
        _tell(f"wrote {', '.join(map(str, copy.paths))}, with {_numbers(copy.changed)} changed")
        for line, reason in copy.left:
            _tell(f"line {line} is not fixed: {reason}")
    if fix_in_place:
        _repair(result)
    click.get_current_context().exit(result.exit_status)


def _at_most_one(options: dict[str, object]) -> None:
    if len(given := [flag for flag, value in options.items() if value]) > 1:
        raise InputError(f"{given[0]} and {given[1]} exclude each other")


def _check_copy(copy: str, inputs: list[str | None], is_single: bool) -> None:
    if not is_single:
        raise InputError("--fix copies one file; for several, use --diff or --fix-in-place")
    if copy == "-":
        raise InputError("--fix needs the name of a file; the report goes to standard output")
    files.check_writable(copy, inputs)


def _echo(text: str, *, err: bool = False) -> None:
    """Colours reach only a terminal, and not one that asks for none (no-color.org)."""
    click.echo(text, err=err, color=False if os.environ.get("NO_COLOR") else None)


def _tell(text: str) -> None:
    click.echo(f"certquad: {printable(text)}", err=True)


def _numbers(count: int) -> str:
    return counted(count, "number")


def _print_report(audit: Audit, in_full: bool) -> None:
    from certquad.auditor.report import report

    def coloured(match: re.Match[str]) -> str:
        return match[1] + click.style(match[2], fg=_VERDICT_COLOURS.get(match[2], "red"), bold=True)

    text = _VERDICT.sub(coloured, report(audit, in_full=in_full))
    _echo(_MARKS.sub(lambda match: click.style(match[0], fg="red"), text))


def _print_reports(result: RepositoryAudit, in_full: bool) -> None:
    for file in result.files:
        audit = file.audit if in_full else file.reported
        if audit.has_table or audit.skipped:
            _echo(click.style(formats.shown(file.name), bold=True, underline=True))
            _print_report(audit, in_full)
            click.echo()


def _print_messages(
    result: RepositoryAudit, paths: tuple[str, ...], output_format: str | None, in_full: bool
) -> None:
    root = project_of(os.path.commonpath([os.path.realpath(path) for path in paths]))
    if output_format == "sarif":
        from certquad.auditor.repository.sarif import sarif

        echo_json(sarif(result, root, in_full))
        return
    for message in (each for file in result.files for each in formats.messages(file, in_full)):
        if output_format == "github":
            click.echo(formats.github(message, root))
        else:
            place, kind, text = formats.concise(message)
            kind = click.style(kind, fg=_LEVEL_COLOURS[message.level], bold=True)
            _echo(f"{click.style(place, bold=True)}: {kind}: {text}")


def _print_counts(result: RepositoryAudit, list_unread: bool, is_aside: bool) -> None:
    """Beside output that is meant for a program, they go to standard error."""
    for file in result.unread if list_unread else ():
        reason = printable(file.reason.partition("\n")[0])
        click.echo(f"{formats.shown(file.name)}: unread: {reason}", err=is_aside)
    advice = "; --list-unread lists the unread" * bool(result.unread and not list_unread)
    colour = {0: "green", 1: "red", 3: "yellow"}[result.exit_status]
    _echo(click.style(result.summary(), fg=colour) + advice, err=is_aside)


def _fixes(result: RepositoryAudit) -> Iterable[tuple[str, Fix]]:
    """Those that change something, by the name of the file. The faults that stay are told."""
    for file in result.files:
        fix = file.reported.repair()
        for line, reason in fix.left:
            _tell(f"{file.name}, line {line} is not fixed: {reason}")
        if fix.files:
            yield file.name, fix


def _patch_base(fixes: list[Fix], paths: tuple[str, ...]) -> Path:
    """The folder in which the patch applies: the current one, if it holds every file."""
    here = Path.cwd().resolve()
    changed = [Path(source.name).resolve() for fix in fixes for source in fix.files]
    if all(file.is_relative_to(here) for file in changed):
        return here
    folders = [Path(path).resolve() for path in paths if is_folder(path)]
    return Path(os.path.commonpath([*folders, *(file.parent for file in changed)]))


def _print_patch(result: RepositoryAudit, paths: tuple[str, ...]) -> None:
    fixes = []
    for name, fix in _fixes(result):
        if fix.is_text:
            fixes.append(fix)
        else:
            _tell(f"{name} is not text, and not in the patch; --fix-in-place repairs it")
    base = _patch_base(fixes, paths)
    for line in (line for fix in fixes for line in fix.patch(base)):
        if sys.stdout.isatty():  # for the eye, where the bytes of a file must not act
            text = printable(line.decode(errors="replace").rstrip("\r\n").expandtabs())
            _echo(click.style(text, fg={"-": "red", "+": "green", "@": "cyan"}.get(text[:1])))
        else:
            click.echo(line, nl=False)
    if not base.samefile(os.curdir):
        _tell(f"the patch applies in {base}")


def _repair(result: RepositoryAudit) -> None:
    """A file that cannot be written does not keep the others from their repairs."""
    failures = []
    for name, fix in _fixes(result):
        try:
            fix.write_in_place()
            _tell(f"changed {_numbers(fix.changed)} in {name}")
        except InputError as error:
            failures.append(str(error))
    if failures:
        raise InputError("\n".join(failures))
