"""The errors that certquad raises, each with its exit status, and the words of messages."""


class CertquadError(Exception):
    """Base of every error that certquad raises on purpose."""

    exit_status = 2


class InputError(CertquadError, ValueError):
    """The input cannot be used. The message names the cause and the place."""

    exit_status = 2


class UndecidedError(CertquadError):
    """Neither proved nor refuted within the limits. The message says what would settle it."""

    exit_status = 3


class RejectedError(CertquadError):
    """The verifier rejected a certificate that was about to be used."""

    exit_status = 1


def quoted(text: object, width: int = 60) -> str:
    """A user's text, shortened and with control characters escaped, for a message."""
    try:
        text = str(text)
    except ValueError:  # Python refuses to spell an integer of thousands of digits
        return "a very long number"
    return repr(shortened(text, width))


def shortened(text: str, width: int = 200) -> str:
    return text if len(text) <= width else text[:width] + "..."


def counted(count: int, noun: str) -> str:
    """Such as "1 node" or "3 nodes"."""
    return f"{count} {noun}{'s' * (count != 1)}"


def printable(text: str) -> str:
    """The text on one line, with nothing in it that a terminal would act on."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)
