"""Saving matplotlib figures, the same bytes for the same figure. matplotlib is an extra."""

import io
import warnings
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from certquad import files
from certquad.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

NEEDS_MATPLOTLIB = "needs matplotlib, the extra certquad[plot]: pip install matplotlib"
_UNDATED: dict[str, dict[str, Any]] = {
    "png": {},
    "svg": {"Date": None, "Creator": None, "Format": None, "Type": None},
    "pdf": {"CreationDate": None},
}


def has_matplotlib() -> bool:
    """Whether it is installed. This does not import it."""
    return find_spec("matplotlib") is not None


def check_picture(
    path: files.PathLike | None, inputs: Iterable[files.PathLike | None] = ()
) -> None:
    """Refuse now, rather than after long work, what would keep a picture from being made."""
    if not has_matplotlib():
        raise InputError(f"a picture {NEEDS_MATPLOTLIB}")
    if path is not None:
        files.check_writable(path, inputs)
        if _kind(path) not in _UNDATED:
            raise InputError(f"cannot write {path}: end the name in .png, .svg or .pdf")


def saved(figure: "Figure", path: files.PathLike | None) -> "Figure":
    """The figure, after writing it to a path that `check_picture` has passed."""
    if path is not None:
        files.write_file(path, image_of(figure, _kind(path)))
    return figure


def image_of(figure: "Figure", kind: str) -> bytes:
    """The figure as a "png", "svg" or "pdf" file that holds no date."""
    import matplotlib

    buffer = io.BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": "certquad"}), warnings.catch_warnings():
        # A user's label may have any character.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(buffer, format=kind, dpi=130, metadata=_UNDATED[kind])
    return buffer.getvalue()


def _kind(path: files.PathLike) -> str:
    return Path(path).suffix.lower().lstrip(".")
