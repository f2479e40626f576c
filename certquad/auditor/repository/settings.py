"""Settings for the audit, from certquad.toml or the [tool.certquad] of pyproject.toml.

The nearest such file, in a file's folder or above it, holds for that file. None is merged with
another.
"""

import difflib
import os
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from certquad.auditor.repository.patterns import Patterns
from certquad.errors import InputError, printable, quoted
from certquad.files import read_bytes
from certquad.limits import Limit

Keywords = Mapping[str, Any]
"""Those of `auditing.make_options`."""

_SIZE = Limit("bytes in a file of settings", 2**20)
_TEXT, _COUNT, _FLAG, _LIST = (str,), (int,), (bool,), (list, str, int)
_WEIGHT_FILES = ("moments", "recurrence", "samples")
_STANDARD = {"fail-on": _TEXT, "digits": _COUNT, "min-digits": _COUNT, "any-mass": _FLAG}
_FORMULA = {"rule": _TEXT, "add": _LIST, "fixed-nodes": _LIST}
_WEIGHT = {
    **dict.fromkeys(("weight", "density", *_WEIGHT_FILES), _TEXT),
    **{"interval": _LIST, "support": _LIST, "exact-moments": _FLAG},
}
_TOP_KEYS = {"exclude": (list,), "claims": (list,), **_STANDARD}
_CLAIM_KEYS = {
    **{"path": (str, list), "degree": _COUNT, "nodes": _TEXT, "weights": _TEXT},
    **_STANDARD,
    **_FORMULA,
    **_WEIGHT,
}
_TYPE_NAMES = {str: "a string", int: "a whole number", bool: "true or false", list: "a list"}


@dataclass(frozen=True)
class PathClaim:
    """The options for some files."""

    paths: Patterns
    named: frozenset[str]
    """The real paths of those files that are named in full. Each must hold a table."""
    keywords: Keywords


@dataclass(frozen=True)
class Settings:
    """What one file of settings says."""

    path: str = ""
    exclude: Patterns = field(default_factory=Patterns)
    keywords: Keywords = field(default_factory=dict)
    claims: tuple[PathClaim, ...] = ()

    def keywords_for(self, real: str, given: Keywords) -> Keywords:
        """The options for one file. A later claim outranks an earlier one, and `given` all."""
        keywords = self.keywords
        for claim in self.claims:
            if claim.paths.covers(real):
                keywords = _overlaid(keywords, claim.keywords)
        return _overlaid(keywords, given) if keywords else given

    def promises_table(self, real: str) -> bool:
        """Whether a claim names this very file."""
        return any(real in claim.named for claim in self.claims)


def _overlaid(below: Keywords, above: Keywords) -> Keywords:
    """A formula or a weight function is replaced whole, as half of each would be neither."""
    groups = [{key.replace("-", "_") for key in keys} for keys in (_FORMULA, _WEIGHT)]
    dropped = {key for group in groups if group & above.keys() for key in group}
    return {key: value for key, value in below.items() if key not in dropped} | dict(above)


class SettingsFinder:
    """Finds the settings of each folder, reading each file once. If `is_isolated`, finds none."""

    def __init__(self, is_isolated: bool) -> None:
        self._is_isolated = is_isolated
        self._known: dict[str, Settings] = {}

    def of(self, folder: str) -> Settings:
        """Those of a real path. Raises InputError if they cannot be used."""
        passed = []
        while folder not in self._known:
            parent = os.path.dirname(folder)
            own = Settings() if self._is_isolated else _settings_in(folder)
            if own is not None or parent == folder:
                self._known[folder] = own or Settings()
            else:
                passed.append(folder)
                folder = parent
        self._known.update(dict.fromkeys(passed, self._known[folder]))
        return self._known[folder]


def _settings_in(folder: str) -> Settings | None:
    own, shared = (os.path.join(folder, name) for name in ("certquad.toml", "pyproject.toml"))
    if os.path.isfile(own):
        return _settings(_parsed(read_bytes(own, _SIZE), own), own, printable(own))
    if os.path.isfile(shared) and os.access(shared, os.R_OK):
        data = read_bytes(shared)
        # One that says nothing to us need not be valid: it may be the input of someone's test.
        if re.search(rb"(?m)^\W*(?:tool\W+)?certquad\W*?[]=.]", data):
            tools = _parsed(data, shared).get("tool")
            if isinstance(tools, dict) and "certquad" in tools:
                return _settings(tools["certquad"], shared, f"{printable(shared)}, [tool.certquad]")
    return None


def _parsed(data: bytes, path: str) -> dict[str, Any]:
    try:
        return tomllib.loads(data.decode("utf-8-sig"), parse_float=str)  # 0.1 stays exact
    except (ValueError, RecursionError) as error:
        raise InputError(f"{printable(path)} is not valid TOML: {error}") from None


def _settings(table: object, path: str, place: str) -> Settings:
    keywords, folder = _checked(table, _TOP_KEYS, place), os.path.dirname(path)
    exclude = Patterns.of(_strings(keywords.pop("exclude", []), place), folder, place)
    claims = enumerate(keywords.pop("claims", []), 1)
    check_keywords(keywords, place)
    checked = tuple(_claim(each, folder, f"{place}, claim {i}") for i, each in claims)
    return Settings(path, exclude, keywords, checked)


def _claim(table: object, folder: str, place: str) -> PathClaim:
    keywords = _checked(table, _CLAIM_KEYS, place)
    paths = _strings(keywords.pop("path", []), place)
    if not paths:
        raise InputError(f'{place}: say which files it is for, as in path = "src/gauss.c"')
    for key in _WEIGHT_FILES:
        if key in keywords:
            keywords[key] = os.path.join(folder, keywords[key])
    check_keywords(keywords, place)
    named = set()
    for i, path in enumerate(paths):
        if not re.search(r"[*?[\\]|^!", path):
            real = os.path.normpath(os.path.join(folder, path.lstrip("/")))
            if not os.path.exists(real):
                raise InputError(f"{place}: there is no {quoted(path)}; mend or remove the claim")
            named.add(real)
            paths[i] = (
                "/**" if real == folder else "/" + Path(os.path.relpath(real, folder)).as_posix()
            )
        elif not (path.startswith("!") or _matches_a_file(Patterns.of([path], folder, place))):
            raise InputError(f"{place}: no file matches {quoted(path)}; mend or remove the claim")
    return PathClaim(Patterns.of(paths, folder, place), frozenset(named), keywords)


def _matches_a_file(patterns: Patterns) -> bool:
    """Whether any file matches, be it in this run or not."""
    listing = os.walk(patterns.prefix)
    return any(
        patterns.covers(os.path.join(at, name)) for at, _, names in listing for name in names
    )


def _checked(table: object, types: Mapping[str, tuple[type, ...]], place: str) -> dict[str, Any]:
    """The table, with its keys spelled as keywords."""
    if not isinstance(table, dict):
        raise InputError(f"{place}: expected a table of settings, not {quoted(table)}")
    for key, value in table.items():
        allowed = types.get(key.replace("_", "-"))
        if allowed is None:
            close = difflib.get_close_matches(key[:40], types, n=1)
            advice = f"did you mean {close[0]}?" if close else f"there are {', '.join(types)}"
            if key in _CLAIM_KEYS and key not in ("claims", "exclude"):
                advice = "it belongs in [[claims]], with a path"
            raise InputError(f"{place}: there is no setting {quoted(key)}; {advice}")
        if type(value) not in allowed:
            raise InputError(f"{place}: {key} takes {_TYPE_NAMES[allowed[0]]}, not {quoted(value)}")
    return {key.replace("-", "_"): value for key, value in table.items()}


def _strings(value: str | list[Any], place: str) -> list[str]:
    items = [value] if isinstance(value, str) else list(value)
    if not all(isinstance(item, str) and item and "\0" not in item for item in items):
        raise InputError(f"{place}: expected patterns of file names, not {quoted(value)}")
    return items


def check_keywords(keywords: Keywords, place: str | None = None) -> None:
    """Refuse bad options now, although no file may turn out to need them."""
    if all(item in (("fail_on", "wrong"), ("fail_on", "imprecise")) for item in keywords.items()):
        return
    from certquad.auditor.auditing import make_options

    try:
        make_options(**keywords)
    except InputError as error:
        if place is None:
            raise
        raise InputError(f"{place}: {error}") from None
