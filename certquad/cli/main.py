"""The `certquad` command: it finds the subcommands, and turns errors into exit statuses."""

import atexit
import codecs
import gc
import io
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

import click

from certquad import limits
from certquad.errors import CertquadError, printable, speaking_of_flags
from certquad.version import VERSION

# Each is the `command` of the module of its name, which loads only when it is needed.
COMMANDS = [
    "generate",
    "verify",
    "audit",
    "search",
    "map",
    "export",
    "report",
    "plot",
    "compare",
    "golden",
]
_PLAIN = str.maketrans(
    {"\N{EN DASH}": "-", "\N{MINUS SIGN}": "-", "\N{MULTIPLICATION SIGN}": "x", "±": "+/-"}
    | {"²": "^2", "é": "e", "π": "pi", "Γ": "Gamma", "√": "sqrt ", "∫": "integral of"}
)


def _raise_limits(context: click.Context, _: click.Parameter, factor: int | None) -> None:
    if factor is not None:
        context.with_resource(limits.raised_limits(factor))


_LIMITS_OPTION = click.Option(
    ["--raise-limits"],
    type=int,
    metavar="FACTOR",
    callback=_raise_limits,
    expose_value=False,
    is_eager=True,
    help="Multiply the limits on input size and work by this factor.",
)


def _discard_output() -> None:
    """Without this, Python tries the failed write again as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)


@contextmanager
def _errors_as_statuses() -> Iterator[None]:
    try:
        try:
            yield
        finally:
            sys.stdout.flush()
        return
    except CertquadError as error:
        message, status = str(error), error.exit_status
    except MemoryError:
        message, status = "out of memory; ask for fewer points or digits", 3
    except BrokenPipeError:  # the reader has left, as `head` does; end like any filter
        _discard_output()
        raise click.exceptions.Exit(141) from None
    except OSError as error:  # files have messages of their own, so this is standard output
        message, status = f"cannot write the output: {error.strerror or error}", 2
        _discard_output()
    lines = "\n".join(map(printable, message.split("\n")))
    click.echo(f"certquad: {'undecided: ' * (status == 3)}{lines}", err=True)
    raise click.exceptions.Exit(status)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return COMMANDS

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            import difflib

            close = difflib.get_close_matches(cmd_name[:40], COMMANDS, n=1)
            if close and not ctx.resilient_parsing:
                ctx.fail(f"No such command {cmd_name!r}. Did you mean {close[0]}?")
            return None
        command: click.Command = import_module(f"certquad.cli.{cmd_name}").command
        if _LIMITS_OPTION not in command.params:
            command.params.append(_LIMITS_OPTION)
        return command

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with _errors_as_statuses():  # --help and --version print from here
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        ctx.with_resource(speaking_of_flags())
        with _errors_as_statuses():
            return super().invoke(ctx)


@click.group(
    cls=_Commands, params=[_LIMITS_OPTION], context_settings={"help_option_names": ["-h", "--help"]}
)
@click.version_option(VERSION, prog_name="certquad")
def cli() -> None:
    """Nested quadrature rules with proofs: generate, verify, publish and audit them.

    \b
    Exit status:  0 it holds             2 the input cannot be used
                  1 it is proved false   3 undecided within the limits
    """


def _plain_spelling(error: UnicodeError) -> tuple[str, int]:
    """For a terminal that lacks a character: our own signs in ASCII, and any other escaped."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    text = error.object[error.start : error.end].translate(_PLAIN)
    return text.encode("ascii", "backslashreplace").decode(), error.end


class _Messages(io.FileIO):
    """Standard error. A message that cannot be written is dropped, and the exit status stands."""

    def write(self, data: Any, /) -> int:
        try:
            return super().write(data)
        except OSError:
            return len(data)


def _prepare_streams() -> None:
    # Python makes a closed stream None. One opened the wrong way round fails as a closed one does.
    if sys.stdin is None:
        sys.stdin = os.fdopen(os.open(os.devnull, os.O_WRONLY), "r")
    if sys.stdout is None:
        sys.stdout = os.fdopen(os.open(os.devnull, os.O_RDONLY), "w")
    if (own := sys.__stderr__) is not None and sys.stderr is own and not own.isatty():
        messages = _Messages(own.fileno(), "w", closefd=False)
        sys.stderr = io.TextIOWrapper(messages, own.encoding, write_through=True)
    codecs.register_error("certquad", _plain_spelling)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="certquad")


def main() -> None:
    """Run the command line, and exit with its status."""
    # Python would deliver Ctrl-C only after the running FLINT call, which can take minutes.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # our matrices are too small to share out
    atexit.register(gc.freeze)  # the last collection would walk all that an audit has kept
    _prepare_streams()
    cli(prog_name="certquad")
