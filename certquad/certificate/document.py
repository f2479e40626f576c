"""A whole certificate: its claims, its text and its file."""

import hashlib
import json
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property

from certquad import files, limits, verifier
from certquad.certificate import encoding
from certquad.certificate.model import FixedRoots, Level, Refutation, WeightClaim
from certquad.errors import InputError, quoted
from certquad.numerics.rationals import fraction_text
from certquad.version import VERSION

FORMAT = "certquad-certificate"


@dataclass(frozen=True, repr=False)
class Certificate:
    """The claims about one rule, and about the step that fails after it, if any.

    Holding one proves nothing; `certquad.verify` does.
    """

    weight: WeightClaim
    fixed_nodes: tuple[Fraction, ...]
    levels: tuple[Level, ...]
    refutation: Refutation | None
    digits: int
    """The digits that were asked for. The enclosures guarantee a few more."""
    fixed_roots: FixedRoots | None = None
    """Further fixed nodes, beside the rational `fixed_nodes`."""
    _source: bytes | None = field(default=None, init=False, compare=False)

    @property
    def tower(self) -> tuple[int, ...]:
        """The steps that exist."""
        return tuple(level.add for level in self.levels)

    @property
    def format_version(self) -> int:
        """The lowest version of the format that holds every claim, which is the one written."""
        return max(self.weight.format_version, 2 if self.fixed_roots else 1)

    @property
    def fixed_count(self) -> int:
        """The number of fixed nodes of both kinds."""
        roots = self.fixed_roots
        return len(self.fixed_nodes) + (len(roots.real_roots) - len(roots.left_out) if roots else 0)

    def up_to(self, level: int) -> "Certificate":
        """The certificate of the first so many levels."""
        if level == len(self.levels) and self.refutation is None:
            return self
        levels = self.levels[:level]
        used = max((kept.moments_used for kept in levels), default=1)
        return replace(self, weight=self.weight.up_to(used), levels=levels, refutation=None)

    def to_json(self) -> str:
        """The text of the certificate."""
        return self.content.decode(json.detect_encoding(self.content))

    @cached_property
    def content(self) -> bytes:
        """The bytes of the certificate, uncompressed. A loaded one keeps those of its file."""
        if self._source is not None:
            return self._source
        document = {
            "format": FORMAT,
            "version": self.format_version,
            "meta": {"tool": f"certquad {VERSION}"},
            "hints": {"digits": self.digits},
            "weight": encoding.write_weight(self.weight),
            "fixed_nodes": [fraction_text(x) for x in self.fixed_nodes],
            **encoding.write_fixed_roots(self.fixed_roots),
            "tower": list(self.tower),
            "levels": [encoding.write_level(level) for level in self.levels],
            "refutation": self.refutation and encoding.write_refutation(self.refutation),
        }
        return (encoding.layout(document) + "\n").encode()

    @property
    def sha256(self) -> str:
        """The SHA-256 of the uncompressed file, in hexadecimal."""
        return hashlib.sha256(self.content).hexdigest()

    def save(self, path: files.PathLike) -> None:
        """Write the file, whole or not at all. A name that ends in .gz is compressed."""
        files.write_result(path, self.content)

    @classmethod
    def load(cls, path: files.PathLike) -> "Certificate":
        """Read a file, compressed or not. This checks its form, not its claims."""
        return cls.from_json(files.read_bytes(path), str(path))

    @classmethod
    def from_json(cls, text: str | bytes, name: str = "certificate") -> "Certificate":
        """Read the text of a certificate. This checks its form, not its claims."""
        if not isinstance(text, str | bytes):
            raise InputError(f"expected the text of a certificate, not {quoted(text)}")
        content = text.encode(errors="replace") if isinstance(text, str) else text
        try:
            verifier.check_form(content, limits.limit_factor())
        except verifier.MalformedError as error:
            raise InputError(f"{name}: {error}") from None
        data = json.loads(content)
        levels = tuple(map(encoding.read_level, data["levels"]))
        guaranteed = min((level.digits for level in levels), default=limits.DIGITS.value)
        certificate = cls(
            weight=encoding.read_weight(data["weight"]),
            fixed_nodes=tuple(map(encoding.read_number, data["fixed_nodes"])),
            levels=levels,
            refutation=data["refutation"] and encoding.read_refutation(data["refutation"]),
            digits=max(1, min(encoding.read_hint(data, "digits") or guaranteed, guaranteed)),
            fixed_roots=encoding.read_fixed_roots(data),
        )
        object.__setattr__(certificate, "_source", content)
        return certificate

    def __repr__(self) -> str:
        refuted = f", {self.refutation.add} refuted" if self.refutation else ""
        name = self.weight.family or self.weight.label
        return f"<Certificate of {name!r}, tower {list(self.tower)}{refuted}>"
