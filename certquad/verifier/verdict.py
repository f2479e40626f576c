"""What the verifier answers, and the ways in which a check ends early."""

from dataclasses import dataclass, field


class MalformedError(ValueError):
    """The file is not a certificate or golden file of a known format, or is past a limit."""


class RejectedError(Exception):
    """A claim is proved false, or breaks a rule of the format."""


class UndecidedError(Exception):
    """A ball is too wide to prove or refute a claim."""


def require(condition: bool, complaint: str) -> None:
    """Reject the certificate unless the condition holds."""
    if not condition:
        raise RejectedError(complaint)


def undecided_unless(condition: bool, obstacle: str) -> None:
    """Give up, without rejecting, unless the condition holds."""
    if not condition:
        raise UndecidedError(obstacle)


@dataclass(frozen=True)
class Check:
    """One clause that was proved."""

    place: str
    name: str
    finding: str


@dataclass(frozen=True)
class Verdict:
    """True only if every claim is proved. `status` is "verified", "rejected" or "undecided"."""

    status: str
    reason: str = ""
    claim: tuple[str, ...] = ()
    """What the certificate says, as the verifier read it."""
    checks: tuple[Check, ...] = field(default=(), repr=False)
    hypothesis: str = ""
    """What the verdict rests on besides the checks; empty for a named family."""
    label: str = ""
    """What is known of a hypothesis's label. The verifier itself never checks one."""
    mass: str = ""
    """That of a named family, which only the generator knows. A hypothesis's is in `claim`."""
    integers: str = ""
    """The type of integers that the caller lent, such as "gmpy2.mpz"; empty for Python's own."""

    @property
    def exit_status(self) -> int:
        """0 verified, 1 rejected, 3 undecided."""
        return {"verified": 0, "rejected": 1, "undecided": 3}[self.status]

    def __bool__(self) -> bool:
        return self.status == "verified"

    def __str__(self) -> str:
        heading = self.status + (f" ({len(self.checks)} checks)" if self else f": {self.reason}")
        claim = self.claim if self else [f"claimed: {line}" for line in self.claim]
        label = (self.label or "label not checked") if self.hypothesis else ""
        mass = f"mass {self.mass}, by the generator" if self.mass else ""
        lent = f"This rests on the integers of {self.integers} too." if self.integers else ""
        return "\n  ".join(filter(None, [heading, *claim, mass, self.hypothesis, label, lent]))
