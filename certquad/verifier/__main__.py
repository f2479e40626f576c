"""Verify certificates. Exit status: 0 verified, 1 rejected, 2 unusable input, 3 undecided."""

import argparse
import gzip
import io
import os
import signal
import sys
import zlib
from contextlib import suppress
from pathlib import Path

from .checks import verify
from .fields import FILE_SIZE
from .verdict import MalformedError


def read(path: str, limit_factor: int) -> bytes:
    """The file, unpacked if gzip-compressed. Reading stops once it is past the limit."""
    with Path(path).open("rb") as file:
        stream = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file
        content = io.BytesIO()
        while content.tell() <= FILE_SIZE * limit_factor and (piece := stream.read(2**20)):
            content.write(piece)
        return content.getvalue()


def main() -> int:
    """Print a verdict for each file. Of their statuses, the first of 1, 2 and 3 is returned."""
    parser = argparse.ArgumentParser(prog="verifier", description=__doc__)
    parser.add_argument("certificates", nargs="+", metavar="FILE")
    parser.add_argument("--golden", metavar="FILE", help="also compare with this golden file")
    parser.add_argument("--raise-limits", type=int, default=1, metavar="FACTOR")
    options = parser.parse_args()
    factor, statuses = max(options.raise_limits, 1), set()
    for path in options.certificates:
        try:
            golden = None if options.golden is None else read(options.golden, factor)
            verdict = verify(read(path, factor), golden, factor)
        except (MalformedError, OSError, EOFError, zlib.error, MemoryError) as error:
            print(f"{path!a}: {str(error) or 'out of memory'}", file=sys.stderr)
            statuses.add(2)
        else:
            print(f"{path!a}: {verdict}")
            statuses.add(verdict.exit_status)
    return next((status for status in (1, 2, 3) if status in statuses), 0)


if __name__ == "__main__":
    for name in {"SIGINT", "SIGPIPE"} & set(dir(signal)):
        signal.signal(getattr(signal, name), signal.SIG_DFL)
    try:
        try:
            sys.exit(main())
        finally:
            print(end="", flush=True)
            print(end="", flush=True, file=sys.stderr)
    except OSError as error:  # Python would exit 1, which is a verdict
        with suppress(OSError):
            print(f"verifier: cannot write the output: {error}", file=sys.stderr, flush=True)
        os._exit(2)
