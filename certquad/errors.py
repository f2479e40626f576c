"""The errors that certquad raises, each with its exit status, and the words of messages.

Messages are written with the flags of the commands. A Python caller reads them with keywords.
"""

import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_in_a_command = ContextVar("in_a_command", default=False)
_FLAG = re.compile(r"(?<![^\s(])--([a-z]+(?:-[a-z]+)*)(?:([ =])([^\s;]*[^\s;,.:)]))?")
_SWITCHES = {"exact-moments", "positive", "normalize", "hex", "half", "index", "gmp", "as-printed"}
_CHOICES = ("--arithmetic exact", "--arithmetic ball", "--fail-on wrong", "--fail-on imprecise")
_OTHERWISE = {"no-verify": "verify=False", "raise-limits": "certquad.raised_limits"}


class CertquadError(Exception):
    """Base of every error that certquad raises on purpose.

    `exit_status` is that of a command which it ends.
    """

    exit_status = 2

    def __str__(self) -> str:
        return for_the_caller(super().__str__())


class InputError(CertquadError, ValueError):
    """The input cannot be used. The message names the cause and the place."""

    exit_status = 2


class UndecidedError(CertquadError):
    """Neither proved nor refuted within the limits. The message says what would settle it."""

    exit_status = 3


class RejectedError(CertquadError):
    """The verifier rejected a certificate that was about to be used."""

    exit_status = 1


@contextmanager
def speaking_of_flags(in_a_command: bool = True) -> Iterator[None]:
    """Inside the block, messages keep the flags of the commands."""
    token = _in_a_command.set(in_a_command)
    try:
        yield
    finally:
        _in_a_command.reset(token)


def speaks_of_flags() -> bool:
    """Whether messages keep their flags at present, which worker processes must be told."""
    return _in_a_command.get()


def for_the_caller(message: str) -> str:
    """The message as it is inside a command, and otherwise with keywords for its flags.

    >>> for_the_caller("--add: give --digits 12 or --exact-moments")
    'add: give digits=12 or exact_moments=True'
    """
    return message if speaks_of_flags() else _FLAG.sub(_as_keyword, message)


def _as_keyword(match: re.Match[str]) -> str:
    flag, joint, word = match.groups("")
    keyword, rest = flag.replace("-", "_"), for_the_caller(joint + word)
    if flag in _OTHERWISE:
        return _OTHERWISE[flag] + rest
    if flag in _SWITCHES:
        return f"{keyword}=True{rest}"
    if re.fullmatch(r"[0-9]+|[A-Z]+|['\"].*", word):
        return f"{keyword}={word}"
    if re.match(r"-?[0-9]|-inf|a,b", word) or match[0] in _CHOICES:
        return f'{keyword}="{word}"'
    is_place = match.start() == 0
    return keyword + "=" * (not is_place) + rest


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Issue a warning that names the caller's line: the first one outside certquad."""
    frame, depth = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("certquad."):
        frame, depth = frame.f_back, depth + 1
    warnings.warn(for_the_caller(message), category, stacklevel=depth)


def quoted(text: object, width: int = 60) -> str:
    """A user's text, shortened and with control characters escaped, for a message."""
    try:
        text = str(text)
    except ValueError:  # Python refuses to spell an integer of thousands of digits
        return "a very long number"
    return repr(shortened(text, width))


def shortened(text: str, width: int = 200) -> str:
    """The text, cut to this width with a mark if it is longer."""
    return text if len(text) <= width else text[:width] + "..."


def counted(count: int, noun: str) -> str:
    """Such as "1 node" or "3 nodes"."""
    return f"{count} {noun}{'s' * (count != 1)}"


def printable(text: str) -> str:
    """The text on one line, with nothing in it that a terminal would act on."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)
