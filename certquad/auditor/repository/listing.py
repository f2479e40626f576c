"""The files in a folder: in a repository those that git tracks or would add, and else all.

Paths are real ones. Links, and whatever is no regular file, are passed over. Where git cannot
give a whole list the folder is walked, so that a failure of git loses no file.
"""

import os
import re
import stat
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

_FOREIGN_FOLDERS = {".git", ".hg", ".svn", "__pycache__", "node_modules"}
_GIT_SECONDS = 60
"""Git lists a million files in seconds, but waits for ever on a .gitignore that is a pipe."""
_HOOK_VARIABLES = {"GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR"}
"""Git sets these for a hook. They would hold for every other repository too."""


@dataclass
class Listing:
    """What lies below one folder."""

    files: dict[str, str] = field(default_factory=dict)
    """Each path, with "" or else the reason why it cannot be looked at."""
    git_failures: dict[str, str] = field(default_factory=dict)
    """The folders that were walked because git did not list them, each with the reason."""


def repository_of(path: str) -> str | None:
    """The root of the nearest repository that holds a real path."""
    folders = (path, *map(str, Path(path).parents))
    return next((folder for folder in folders if _is_root(folder)), None)


def project_of(path: str) -> str | None:
    """As `repository_of`, but from a submodule it goes on to the repository that lists it."""
    root = repository_of(path)
    outer = root and repository_of(os.path.dirname(root))
    if not (root and outer and outer != root):
        return root
    modules = Path(outer, ".gitmodules")
    if not (modules.is_file() and os.access(modules, os.R_OK)):
        return root
    paths = re.findall(r'(?m)^\s*path\s*=\s*"?(.*?)"?\s*$', os.fsdecode(modules.read_bytes()))
    return project_of(outer) if Path(root).relative_to(outer).as_posix() in paths else root


def list_folder(top: str) -> Listing:
    """The files below a folder that the user named, even if git ignores that folder."""
    listing, waiting = Listing(), [top]
    while waiting:
        folder, paths = waiting.pop(), None
        if root := repository_of(top) if folder == top else _is_root(folder) and folder:
            try:
                paths = _listed_by_git(folder, root)
            except (OSError, subprocess.SubprocessError) as error:
                listing.git_failures[folder] = str(error)
        try:
            paths = paths or [os.path.join(folder, name) for name in _own_names(folder)]
        except OSError as error:
            listing.files[folder] = error.strerror or str(error)
        for path in paths or ():
            try:
                mode = os.lstat(path).st_mode
            except (FileNotFoundError, NotADirectoryError):  # tracked, but deleted
                continue
            except OSError as error:
                listing.files[path] = error.strerror or str(error)
                continue
            if stat.S_ISREG(mode):
                listing.files[path] = ""
            elif stat.S_ISDIR(mode) and not _is_foreign(path):  # git lists a submodule as one name
                waiting.append(path)
    return listing


def _is_root(folder: str) -> bool:
    return os.path.exists(os.path.join(folder, ".git"))


def _own_names(folder: str) -> Iterator[str]:
    return (name for name in os.listdir(folder) if name != ".git")


def _is_foreign(folder: str) -> bool:
    """Whether it is a tool's store or a virtual environment."""
    is_environment = os.path.exists(os.path.join(folder, "pyvenv.cfg"))
    return is_environment or os.path.basename(folder) in _FOREIGN_FOLDERS


def _listed_by_git(folder: str, root: str) -> list[str]:
    """The tracked paths, and the others that git does not ignore; none if it ignores the folder."""
    if folder != root and _git(folder, root, "check-ignore", "--no-index", "."):
        return []

    @cache
    def is_entered(parent: str, is_tracked: bool) -> bool:
        if parent == folder:
            return True
        is_own = parent.startswith(folder) and os.path.realpath(parent) == parent  # so no link
        is_wanted = is_own and (is_tracked or not _is_foreign(parent))
        return is_wanted and is_entered(os.path.dirname(parent), is_tracked)

    lines = _git(folder, root, "ls-files", "-z", "-t", "-co", "--exclude-standard").split("\0")
    tags = {os.path.normpath(os.path.join(folder, line[2:])): line[0] for line in lines if line}
    tags.pop(folder, None)  # a submodule that is not checked out lists itself
    return [path for path, tag in tags.items() if is_entered(os.path.dirname(path), tag != "?")]


def _git(folder: str, root: str, *arguments: str) -> str:
    """What a command prints. The repository's configuration cannot make it run a program."""
    environment = {name: text for name, text in os.environ.items() if name not in _HOOK_VARIABLES}
    environment |= {
        "GIT_WORK_TREE": root,
        "GIT_CEILING_DIRECTORIES": os.path.dirname(root),
        "GIT_ALLOW_PROTOCOL": "",  # a partial clone would fetch what it lacks
        "LC_ALL": "C",
    }
    done = subprocess.run(
        ["git", "-C", folder, "-c", "core.fsmonitor=", *arguments],
        env=environment,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        timeout=_GIT_SECONDS,
    )
    # Status 1 is the "no" of check-ignore. Of a folder that it cannot open, git only warns.
    if done.returncode not in (0, 1) or b"could not open directory" in done.stderr:
        raise subprocess.SubprocessError(os.fsdecode(done.stderr).partition("\n")[0])
    return os.fsdecode(done.stdout)
