"""A file for every verdict of a search: a certificate for a tower, a refutation for a refusal."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path

from certquad import files, progress
from certquad.certificate.verdicts import require_verified
from certquad.errors import InputError, RejectedError, UndecidedError
from certquad.searching.building import Builder
from certquad.searching.journal import Journal
from certquad.searching.outcomes import Add, Expansion, FoundTower, Outcome, Undecided, tower_text
from certquad.searching.screening import Screen
from certquad.workers.running import Workers

DIGITS = 20
"""What the node and weight enclosures guarantee. `generate` gives more, of any tower."""
_STEPS_IN_A_TASK = 16


@dataclass(frozen=True)
class _Job:
    """Some decided steps on one tower."""

    tower: FoundTower
    outcomes: dict[int, Outcome]

    def file_name(self, p: int) -> str:
        """1-2-6.json for a tower, and 1-2-no-4.json for a refutation."""
        last = str(p) if isinstance(self.outcomes[p], FoundTower) else f"no-{p}"
        return "-".join([*map(str, self.tower.add), last]) + ".json"


def prepare_folder(folder: files.PathLike, resuming: bool) -> None:
    """Make the folder now rather than fail after a long search."""
    files.check_name(folder)
    if folder == "-":
        raise InputError("--certificates needs the name of a folder, and - is standard output")
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
        for draft in Path(folder).glob(files.DRAFT_NAME) if resuming else ():
            draft.unlink()  # left by `files.write_files` when the search was killed
    except OSError as error:
        cause = "it is a file" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f"cannot make the folder {folder}: {cause}") from None


def write_certificates(
    grown: Sequence[tuple[FoundTower, Expansion]],
    folder: files.PathLike,
    verify: bool,
    workers: Workers[Screen],
    journal: Journal,
) -> list[Undecided]:
    """Write the files that are not yet there. Returns the steps for which there can be none."""
    jobs = [job for tower, expansion in grown for job in _jobs(tower, expansion)]
    total, written = sum(len(job.outcomes) for job in jobs), journal.certified()
    jobs = [
        job for job in jobs if not written or _digest_on_disk(job, folder, verify) not in written
    ]
    left = sum(len(job.outcomes) for job in jobs)
    tasks = (partial(_certify, job, verify) for job in jobs)
    missing: list[Undecided] = []
    for contents, failures in workers.run(lambda: next(tasks, None)):
        files.write_files({Path(folder, name): content for name, content in contents.items()})
        if not failures:
            journal.record_certified(_digest(contents, verify))
        missing += failures
        left -= len(contents) + len(failures)
        progress.report("certificates", total - left, total)
    return missing


def _jobs(tower: FoundTower, expansion: Expansion) -> Iterable[_Job]:
    decided = (pair for pair in expansion.outcomes.items() if not isinstance(pair[1], Undecided))
    while outcomes := dict(islice(decided, _STEPS_IN_A_TASK)):
        yield _Job(tower, outcomes)


def _digest(contents: Mapping[str, bytes], verified: bool) -> str:
    digest = hashlib.sha256(bytes([verified]))
    for name, content in contents.items():
        digest.update(name.encode() + content)
    return digest.hexdigest()[:32]


def _digest_on_disk(job: _Job, folder: files.PathLike, verified: bool) -> str | None:
    try:
        names = map(job.file_name, job.outcomes)
        return _digest({name: files.read_bytes(Path(folder, name)) for name in names}, verified)
    except InputError:
        return None


def _certify(job: _Job, verify: bool, screen: Screen) -> tuple[dict[str, bytes], list[Undecided]]:
    builder, contents, failures = Builder(screen.request, job.tower, DIGITS), {}, []
    for p, screened in job.outcomes.items():
        add = (*job.tower.add, p)
        try:
            built, grown = builder.grow(p)
            _require_agreement(add, screened, built)
            certificate = grown.certificate()
            if verify:
                require_verified(certificate, job.file_name(p))
            contents[job.file_name(p)] = certificate.content
        except (InputError, UndecidedError) as error:
            failures.append(Undecided(add, f"decided, but it has no certificate: {error}"))
    return contents, failures


def _require_agreement(add: Add, screened: Outcome, built: Outcome) -> None:
    """A step may fail for several reasons, and a certificate may only bound a degree."""
    if not (isinstance(screened, FoundTower) and isinstance(built, FoundTower)):
        agree = type(screened) is type(built)
    elif screened.degree_is_exact and built.degree_is_exact:
        agree = screened == built
    else:
        agree = screened.negative_weights == built.negative_weights
    if not agree:
        raise RejectedError(
            f"the search and the certificate disagree on {tower_text(add)}: "
            f"{screened} against {built}; this is a fault in certquad"
        )
