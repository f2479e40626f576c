"""Input past a limit is refused at once, and no small file takes much time or memory."""

import gzip
import subprocess
import sys
import time
from contextvars import Context
from pathlib import Path

import pytest
from support.certificates import (
    answer,
    certificate,
    changed,
    encoded,
    generated,
    hypothesis_of,
)

from certquad import limits, verifier
from certquad.verifier import clock, fields

SLOW_NUMBERS = ["1", *["1e-100000"] * 8000]


def nested(depth):
    return [nested(depth - 1)] if depth > 1 else []


def test_the_limits_are_those_of_the_package():
    for name in ("FILE_SIZE", "NESTING", "NUMBER_LENGTH", "EXPONENT", "POINTS", "DIGITS"):
        assert getattr(fields, name) == getattr(limits, name).default


@pytest.mark.parametrize(
    ("path", "most", "too_much", "what"),
    [
        ("meta.x", nested(62), nested(63), "64 levels of nesting"),
        ("meta.x", "1" * 400_000, "1" * 400_001, "400,000 characters in a number"),
        ("meta.x", "1e100000", "1e100001", "100,000 in a decimal exponent"),
        ("meta.x", "1e-100000", "1e-100001", "100,000 in a decimal exponent"),
        ("meta.x", ["-1.5e+100000"], ["-1.5e+100001"], "100,000 in a decimal exponent"),
        ("meta.x", ["1e-000000100000"], ["1e-000000100001"], "100,000 in a decimal exponent"),
        (
            "meta.x",
            ["0." + "1" * 399_998],
            ["0." + "1" * 399_999],
            "400,000 characters in a number",
        ),
        ("meta.x", [0] * 8201, [0] * 8202, "8,201 entries in a list"),
        ("levels.1.add", 4098, 4099, "4,100 points in a formula"),
        ("levels.1.add", -4098, -4099, "4,100 points in a formula"),
        ("levels.1.digits", 20_100, 20_101, "20,000 digits"),
        ("levels.1.digits", -20_100, -20_101, "20,000 digits"),
    ],
    ids=lambda x: str(x)[:20],
)
def test_each_limit_is_sharp_and_can_be_raised(path, most, too_much, what):
    assert "limit" not in answer(changed("fixed", {path: most}))
    document = changed("fixed", {path: too_much})
    assert answer(document).endswith(f"past the limit of {what}; --raise-limits lifts it")
    assert "limit" not in answer(document, limit_factor=2)


def test_no_exponent_past_the_limit_is_short_enough_to_be_skipped():
    assert fields._LONG_EXPONENT.search(f"1e{fields.EXPONENT + 1}")


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        ({"levels.1.formula.2.node": ["0", "1e-100001"]}, "levels[1].formula[2].node[1]"),
        ({"meta.x": [0, {"7": [0] * 8202}]}, "meta.x[1].7"),
        ({"meta.x": nested(63)}, "meta.x" + "[0]" * 62),
        ({"é\n" + "k" * 50: "1e100001"}, "\\xe9\\n" + "k" * 38),
    ],
    ids=["number", "list", "nesting", "odd key"],
)
def test_a_limit_names_its_place(changes, place):
    assert answer(changed("exact", changes)).startswith(f"unusable: {place}: past the limit")


def test_a_refuted_step_counts_towards_the_points():
    assert "4,100 points" in answer(changed("no solution", {"refutation.add": 4100}))


def test_a_bare_number_has_100_digits_at_most():
    assert answer(changed("exact", {"meta.x": 10**99})) == "verified"
    assert "limit of 100 digits" in answer(changed("exact", {"meta.x": 10**100}))


def test_nesting_too_deep_for_the_json_parser():
    assert answer(b"[" * 200_000) == "unusable: past the limit of 64 levels of nesting"


@pytest.mark.parametrize("mark", [b",", b"[", b"{"])
def test_too_many_values_are_refused_before_they_are_parsed(mark):
    assert "500,000 values in a file" in answer(mark * 500_001)


def test_a_file_too_large(monkeypatch):
    content = encoded(certificate("exact"))
    monkeypatch.setattr(fields, "FILE_SIZE", len(content))
    assert answer(content) == "verified"
    assert "bytes in a file" in answer(content + b" ")


@pytest.mark.parametrize("past", [{"levels.1.G.0": "1e999999"}, {"levels.1.add": 10**9}])
def test_a_limit_is_found_before_any_number_is_converted(past, monkeypatch):
    monkeypatch.delattr(fields.Field, "_number_and_place")
    assert "past the limit" in answer(changed("exact", past))


class Meter:
    """Stands for the processor's clock or the peak memory: 0 at the start, and then `amount`."""

    def __init__(self, amount):
        self.readings = iter([7])
        self.amount = 7 + amount

    def __call__(self):
        return next(self.readings, self.amount)


@pytest.mark.parametrize(
    ("seconds", "padding", "factor", "status"),
    [
        (10, 0, 1, "verified"),
        (11, 0, 1, "undecided"),
        (21, 0, 2, "verified"),
        (22, 0, 2, "undecided"),
        (14, 2000, 1, "verified"),
    ],
)
def test_the_time_allowed_grows_with_the_compressed_file(
    monkeypatch, seconds, padding, factor, status
):
    """The certificate alone earns 1 s. Blanks earn nothing, and 2000 unlike numbers do."""
    noise = [k**3 % 9973 for k in range(padding)]
    content = encoded(changed("exact", {"meta.noise": noise})) + b" " * 5000
    monkeypatch.setattr(time, "thread_time_ns", Meter(seconds * 10**9))
    assert answer(content, limit_factor=factor).startswith(status)


@pytest.mark.parametrize(("seconds", "status"), [(10 + 50 + 24, "verified"), (85, "undecided")])
def test_a_large_file_earns_more_than_its_share(monkeypatch, seconds, status):
    content = encoded(certificate("exact"))
    monkeypatch.setattr(clock.zlib, "compress", lambda *_: bytes(50 * 500))
    monkeypatch.setattr(time, "thread_time_ns", Meter(seconds * 10**9))
    assert answer(content).startswith(status)


def test_a_tiny_file_has_ten_seconds_and_a_golden_file_earns_more(monkeypatch):
    document, noise = certificate("redundant"), str([k**3 % 9973 for k in range(2000)])
    golden = {
        "format": "certquad-golden",
        "version": 1,
        "source": noise,
        "weight": "",
        "levels": [],
    }
    golden["refutation"] = {"add": 1, "reason": "redundant"}
    for held_against, status in ((None, "undecided"), (golden, "verified")):
        monkeypatch.setattr(time, "thread_time_ns", Meter(10 * 10**9))
        assert answer(document, held_against).startswith(status)


@pytest.mark.parametrize(
    ("memory", "factor", "expected"),
    [(2**30, 1, "verified"), (2**30 + 1, 1, "undecided: this takes too much"), (2**31, 2, "veri")],
)
def test_the_memory_allowed(monkeypatch, memory, factor, expected):
    document = certificate("exact")
    monkeypatch.setattr(clock, "_peak_memory", Meter(memory))
    assert answer(document, limit_factor=factor).startswith(expected)


def test_the_peak_memory_is_in_bytes():
    assert 2**23 < clock._peak_memory() < 2**35


def test_reading_alone_is_bounded_too(monkeypatch):
    content = encoded(certificate("exact"))
    monkeypatch.setattr(clock, "_peak_memory", Meter(2**40))
    with pytest.raises(verifier.MalformedError, match="too much memory"):
        Context().run(verifier.check_form, content)  # with no allowance left from earlier


def test_running_out_of_memory_is_undecided():
    def report(*_):
        raise MemoryError

    verdict = verifier.verify(encoded(certificate("exact")), report=report)
    assert (verdict.status, verdict.reason) == ("undecided", "out of memory")


def refuted(moments, add, arithmetic="exact", centre="0", **step):
    weight = {**hypothesis_of(moments), "centre": centre}
    step = {"add": add, "arithmetic": arithmetic, "reason": "no solution", **step}
    return changed("redundant", {"weight": weight, "fixed_nodes": [], "refutation": step})


def anti_diagonal(p, **options):
    """A regular system of size p that is solved at once, by G = s^p."""
    moments = [1] + [0] * (2 * p - 1)
    moments[p] = 1
    G, sturm = ["0"] * p + ["1"], {"variations": [0, 0], "roots": 0}
    return refuted(moments, p, reason="non-real nodes", G=G, sturm=sturm, **options)


COSTLY = {
    "numbers that are short to write": lambda: refuted(["1", *["1e-100000"] * 8200], 4100),
    "a vast common denominator": lambda: refuted([1, "1/" + "7" * 399_000, *[1] * 8198], 4100),
    "a vast power of the centre": lambda: anti_diagonal(500, arithmetic="ball", centre="1e-99999"),
    "a vast shift": lambda: anti_diagonal(2000, centre="1e-99999"),
    "a dense system": lambda: refuted(
        [1, *(k * k % 7 + 1 for k in range(8199))], 4100, "ball", hints={"dense": True}
    ),
    "a vast parameter": lambda: changed(
        "exact",
        {"weight.parameters.0": "1e99999", "weight.moments": ["1", *[["-1", "1"]] * 8000]},
    ),
    "many fixed nodes": lambda: {
        **refuted([1] * 8000, 1),
        "fixed_nodes": [f"{k}e9999" for k in range(200)],
    },
    "a fixed polynomial with a long Sturm chain": lambda: {
        **refuted([1] * 8000, 1),
        "version": 2,
        "fixed_roots": {
            "polynomial": [f"{k % 7 + 1}e{k % 5 * 999}" for k in range(4000)],
            "real_roots": [],
            "left_out": [],
        },
    },
    "a gamma function of a long argument": lambda: changed(
        generated("gengamma(2,3/2)", "2"),
        {"weight.parameters": ["1." + "0" * 40_000 + "1", "1/60", "0", "1"]},
    ),
    "a hint of a million bits": lambda: changed(
        generated("legendre", "20", arithmetic="ball"),
        {"levels.0.hints": {"precision": 10**6}, "levels.0.formula.0.weight": "0"},
    ),
}
PAST_A_LIMIT = {
    "a gzip bomb": lambda: gzip.compress(b" " * 2**20) * 2000,
    "empty lists": lambda: gzip.compress(b"[") + gzip.compress(b"[]," * 2**18) * 300,
    "slow numbers first": lambda: encoded(refuted([*SLOW_NUMBERS, "1e999999"], 1)),
}


def run_capped(content, folder, seconds):
    """The verifier as a process, which is killed past 2 GB or so much processor time."""
    (folder / "file").write_bytes(content)
    command = f'ulimit -v 2000000 && ulimit -t {seconds} && exec "$0" -S -B -m verifier "$1"'
    return subprocess.run(
        ["sh", "-c", command, sys.executable, folder / "file"],
        cwd=Path(verifier.__file__).parents[1],
        capture_output=True,
        text=True,
        check=False,
    )


@pytest.mark.parametrize("name", PAST_A_LIMIT)
def test_input_past_a_limit_under_a_cap(name, tmp_path):
    result = run_capped(PAST_A_LIMIT[name](), tmp_path, 3)
    assert result.returncode == 2 and "past the limit" in result.stderr


@pytest.mark.long
@pytest.mark.parametrize("name", COSTLY)
def test_a_small_costly_file_ends_under_a_cap(name, tmp_path):
    result = run_capped(encoded(COSTLY[name]()), tmp_path, 30)
    assert (result.returncode, result.stderr) in [(1, ""), (3, "")]
    assert "out of memory" not in result.stdout
