"""Check that verified certificates leave no gap in the range of a search.

It reads the verifier's output on standard input, and nothing else. This file needs only the
standard library, and runs wherever it is copied. Exit status: 0 the range is covered, and the
towers printed are all that there are; 1 a step has no verified file; 2 unusable input.
"""

import argparse
import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field

Add = tuple[int, ...]

_VERIFIED = re.compile(
    r"^\S.*: verified \(\d+ checks\)\n"
    r"  (?P<subject>weight function .*\n(?:  fixed nodes .*\n)?)"
    r"(?:  tower (?P<tower>[\d,]+); points (?P<points>[\d,]+); degrees (?P<degrees>[\d,>=]+)\n"
    r"  negative weights (?P<negative>[\d,]+);.*\n)?"
    r"(?:  level \d+: (?:no|any) (?P<refuted>\d+)-point extension .*\n)?"
    r"(?P<hypothesis>  This rests on a hypothesis)?",
    re.MULTILINE | re.ASCII,
)


@dataclass
class Evidence:
    """What the verified files prove. Whatever else the verifier printed counts for nothing."""

    subjects: set[str] = field(default_factory=set)
    towers: dict[Add, tuple[int, str, int]] = field(default_factory=dict)
    """The points, the degree and the negative weights of the last level."""
    refuted: set[Add] = field(default_factory=set)
    hypothesis: bool = False


def read_evidence(output: str) -> Evidence:
    """What the verified claims in the verifier's output prove and refute."""
    evidence = Evidence()
    unfolded = re.sub(r"\n {4,}", " ", output.replace("\r\n", "\n"))  # as `certquad verify` folds
    for claim in _VERIFIED.finditer(unfolded + "\n"):
        evidence.subjects.add(" ".join(claim["subject"].split()))
        evidence.hypothesis |= bool(claim["hypothesis"])
        add = tuple(map(int, claim["tower"].split(","))) if claim["tower"] else ()
        if claim["refuted"]:
            evidence.refuted.add((*add, int(claim["refuted"])))
        if add:
            points, degree, negative = (
                claim[name].split(",")[-1] for name in ("points", "degrees", "negative")
            )
            evidence.towers[add] = int(points), degree, int(negative)
    if evidence.refuted & evidence.towers.keys():
        raise ValueError("the files contradict each other, so their moments differ")
    if len(evidence.subjects) != 1 or "<long>" in min(evidence.subjects):
        found = "; ".join(sorted(evidence.subjects)[:3]) or "none"
        raise ValueError(f"expected verified files of one weight function, and found: {found}")
    return evidence


def walk(
    evidence: Evidence, options: argparse.Namespace, add: Add, steps: Iterable[int]
) -> Iterator[tuple[Add, bool]]:
    """Each step in the range that is not refuted, and whether it is a verified tower."""
    points = evidence.towers[add][0] if add else 0
    for p in steps:
        step = (*add, p)
        if step in evidence.refuted or points + p > options.max_points:
            continue
        if step not in evidence.towers:
            yield step, False
        elif not (options.positive and evidence.towers[step][2]):
            yield step, True
            if len(step) <= options.depth:
                yield from walk(evidence, options, step, range(1, options.max_add + 1))


def starts(text: str) -> list[int]:
    """The numbers of text such as 1,3,7-9, ascending. Raises ValueError."""
    spans = [[int(end) for end in span.split("-", 1)] for span in text.split(",")]
    if not all(span[0] <= span[-1] < 10**6 for span in spans):
        raise ValueError(text)
    return sorted({n for span in spans for n in range(span[0], span[-1] + 1)})


def count(text: str) -> int:
    """A whole number from 0 up. Raises ValueError."""
    if not 0 <= int(text) < 10**6:
        raise ValueError(text)
    return int(text)


def main(arguments: list[str] | None = None) -> int:
    """Check the verdicts on standard input, and return the exit status."""
    parser = argparse.ArgumentParser(prog="completeness", description=__doc__)
    parser.add_argument("--start", type=starts, required=True, help="such as 1, 1-10 or 1,3,7")
    parser.add_argument("--max-add", type=count, required=True)
    parser.add_argument("--depth", type=count, default=sys.maxsize)
    parser.add_argument("--positive", action="store_true")
    parser.add_argument("--max-points", type=count, default=sys.maxsize)
    options = parser.parse_args(arguments)
    try:
        evidence = read_evidence(sys.stdin.read())
    except ValueError as error:
        print(f"completeness: {error!a}", file=sys.stderr)
        return 2
    print(min(evidence.subjects))
    towers = gaps = 0
    for add, verified in walk(evidence, options, (), options.start):
        figures = "points {}, degree {}, negative weights {}"
        text = figures.format(*evidence.towers[add]) if verified else "NO VERIFIED FILE"
        print(f"{','.join(map(str, add))}: {text}")
        towers, gaps = towers + verified, gaps + (not verified)
    if evidence.hypothesis:
        print("This holds for a weight function whose moments are as every file lists them.")
    print(f"incomplete: steps without proof: {gaps}" if gaps else f"complete: towers: {towers}")
    return 1 if gaps else 0


if __name__ == "__main__":
    try:
        try:
            sys.exit(main())
        finally:
            print(end="", flush=True)
            print(end="", flush=True, file=sys.stderr)
    except OSError as error:  # Python would exit 1, which is a verdict
        with suppress(OSError):
            print(f"completeness: cannot write the output: {error}", file=sys.stderr, flush=True)
        os._exit(2)
