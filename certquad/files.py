"""Reading files within the limits, and writing them whole or not at all."""

import io
import os
import shutil
import signal
import sys
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from certquad import limits
from certquad.errors import InputError, quoted

PathLike = str | os.PathLike[str]
DRAFT_NAME = ".certquad-*.tmp"
GZIP_MAGIC = b"\x1f\x8b"


def check_name(path: object) -> None:
    """Refuse what cannot be the name of any file."""
    name = os.fspath(path) if isinstance(path, os.PathLike) else path
    try:
        if isinstance(name, str) and name and b"\0" not in os.fsencode(name):
            return
    except UnicodeEncodeError:
        pass
    raise InputError(f"expected the name of a file, not {quoted(path)}")


def suffix_of(path: PathLike) -> str:
    """The suffix that tells the format, in lower case: rule.csv.gz has .csv, and beta-0.5 none."""
    check_name(path)
    suffix = Path(os.fspath(path).removesuffix(".gz")).suffix.lower()
    return "" if suffix[1:2].isdigit() else suffix


def read_bytes(path: PathLike, limit: limits.Limit = limits.FILE_SIZE) -> bytes:
    """The contents of a file, or of standard input for "-", unpacked if gzip-compressed."""
    check_name(path)
    try:
        if path == "-":
            data = _read_at_most(sys.stdin.buffer, limit.value + 1)
        else:
            with Path(path).open("rb") as file:
                limit.check(os.fstat(file.fileno()).st_size, str(path))
                data = _read_at_most(file, limit.value + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    limit.check(len(data), str(path))
    return _unpack(data, path, limit) if data.startswith(GZIP_MAGIC) else data


def _read_at_most(stream: BinaryIO | io.BufferedIOBase, most: int) -> bytes:
    """In pieces, because `read(most)` sets all that memory aside at once."""
    content = io.BytesIO()
    while piece := stream.read(min(most - content.tell(), 2**22)):
        content.write(piece)
    return content.getvalue()


def _unpack(data: bytes, path: PathLike, limit: limits.Limit) -> bytes:
    """Measured before it is kept, so that a small file cannot claim much memory."""
    import gzip

    stream, size = gzip.GzipFile(fileobj=io.BytesIO(data)), 0
    try:
        while piece := stream.read(2**16):
            size += len(piece)
            limit.check(size, str(path))
        stream.seek(0)
        return stream.read(size)
    except (OSError, EOFError, zlib.error):
        raise InputError(f"cannot read {path}: the gzip data is cut or damaged") from None


def write_result(path: PathLike, content: str | bytes) -> None:
    """As `write_file`, and a name that ends in .gz is compressed."""
    check_name(path)
    if os.fspath(path).endswith(".gz"):
        import gzip

        content = gzip.compress(content.encode() if isinstance(content, str) else content, mtime=0)
    write_file(path, content)


def write_file(path: PathLike, content: str | bytes) -> None:
    """Replace the file in one step, so that no failure leaves it half written."""
    write_files({path: content})


def write_files(contents: Mapping[PathLike, str | bytes], *, in_place: bool = False) -> None:
    """Write files that belong together. None is replaced until all are on the disk.

    A file keeps its mode and the symbolic links to it. `in_place` is for the user's own files:
    each also keeps its owner, group and extended attributes, and one with hard links is refused.
    """
    drafts: dict[Path, Path] = {}
    path: PathLike = ""
    try:
        with interrupts_deferred():
            try:
                for path, content in contents.items():
                    data = content.encode() if isinstance(content, str) else content
                    if Path(path).exists() and not Path(path).is_file():
                        Path(path).write_bytes(data)  # a device or a pipe cannot be replaced
                        continue
                    _refuse_read_only(path)
                    target = Path(os.path.realpath(path))
                    drafts[target] = target.with_name(DRAFT_NAME.replace("*", os.urandom(6).hex()))
                    _write_draft(drafts[target], target, data)
                    if in_place:
                        _give_identity(drafts[target], path)
                for path, draft in drafts.items():
                    draft.replace(path)
            finally:
                for draft in drafts.values():
                    draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def check_writable(path: PathLike, inputs: Iterable[PathLike | None] = ()) -> None:
    """Refuse an output path now rather than after a long computation, or if it is an input."""
    check_name(path)
    target = Path(os.path.realpath(path))
    try:
        sources = (Path("/dev/stdin" if source == "-" else source) for source in inputs if source)
        read = [source for source in sources if source.is_file()]
        if target.exists() and any(map(target.samefile, read)):
            raise InputError(f"cannot write {path}: it is also an input")
        if target.is_dir():
            raise InputError(f"cannot write {path}: it is a folder")
        if not Path(path).exists() and not target.parent.is_dir():
            raise InputError(f"cannot write {path}: there is no folder {Path(path).parent}")
        _refuse_read_only(path)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def _refuse_read_only(path: PathLike) -> None:
    """A rename would ask only the folder. Root may write anything, so the mode counts too."""
    file = Path(path)
    if file.is_file() and not (file.stat().st_mode & 0o222 and os.access(file, os.W_OK)):
        raise InputError(f"cannot write {path}: it is read-only")


def _write_draft(draft: Path, target: Path, data: bytes) -> None:
    with draft.open("xb") as file:
        if target.exists():  # at once, as the contents may be private
            shutil.copymode(target, draft)
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def _give_identity(draft: Path, path: PathLike) -> None:
    """Writing into the file itself would keep its hard links, but could leave it half written."""
    old, new = Path(path).stat(), draft.stat()
    if old.st_nlink > 1:
        raise InputError(f"cannot write {path}: its other hard links would keep the old contents")
    if (new.st_uid, new.st_gid) != (old.st_uid, old.st_gid):
        try:
            os.chown(draft, old.st_uid, old.st_gid)
        except OSError:
            raise InputError(f"cannot write {path}: it would lose its owner or group") from None
    shutil.copystat(path, draft)
    os.utime(draft)  # so that a build sees the change


@contextmanager
def interrupts_deferred() -> Iterator[None]:
    """Hold Ctrl-C and SIGTERM back, until the end of a `with` block that must not be cut."""
    caught: list[int] = []
    try:
        before = {
            number: signal.signal(number, lambda number, _: caught.append(number))
            for number in (signal.SIGINT, signal.SIGTERM)
        }
    except ValueError:  # only the main thread handles signals
        before = {}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, signal.SIG_DFL if handler is None else handler)
        for pending in caught:
            signal.raise_signal(pending)
