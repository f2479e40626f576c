"""Any input gives a Document or an InputError, and sizes past the limits are refused."""

import gzip
import random
from contextlib import suppress
from fractions import Fraction

import numpy as np
import pytest
from support.layouts import LAYOUTS, write

from certquad.auditor.repair.notation import Correction
from certquad.auditor.repair.rewrite import rewrite
from certquad.auditor.source.documents import read_document
from certquad.auditor.source.formats import read_source
from certquad.errors import InputError
from certquad.sheets.sheet import sheet_of
from certquad.sheets.source import decode, text_source

PIECES = [
    *"()[]{}/*-+,;:=&|\\$%#!'\"\n\t .0159edx±^",
    *[
        "(/",
        "/)",
        "::",
        "<-",
        "1e400",
        "nan",
        "inf",
        "sqrt",
        "end",
        "x(",
        "x[",
        "w",
        "data ",
        "if ",
    ],
    *["else", "case ", "\\\\", "\\frac", "0.1234567", "1/0", ":-1", "**", "zeros(3)", "reshape("],
]


@pytest.mark.parametrize(
    ("extension", "text"),
    [
        ("c", "x = " + "{" * 9999),
        ("m", "if a\n" * 9999),
        ("py", "x = " + "-" * 9999 + "1"),
        ("py", "x = [1e999999999, 0.5]"),
        ("csv", "1e99999,1\n" * 999),
        ("m", "a = [0.5 0.25];\n" + "a = [a a 0.1234567];\n" * 99),
        ("f", "      data x /999999999*0.5/"),
    ],
    ids=range(7),
)
def test_past_a_limit(extension, text):
    with pytest.raises(InputError, match=r"past the limit|too deeply"):
        read_source(text_source(text, f"rule.{extension}"))


def test_small_files_that_unpack_to_large_ones(tmp_path):
    np.savez_compressed(tmp_path / "rule.npz", x=np.zeros(3_000_000))
    (tmp_path / "rule.csv.gz").write_bytes(gzip.compress(b"0,0\n" * 5_000_000, 1))
    for path in tmp_path.iterdir():
        with pytest.raises(InputError, match="past the limit"):
            read_document(path)


def test_the_exponent_of_a_damaged_cell_is_not_computed():
    exercise(b"0.25,0.5\n0.33d33333333333w3,0.5\n0.75,0.5\n", "rule.csv")


def mutated(data, rng):
    for _ in range(rng.randint(1, 5)):
        at, other = rng.randrange(len(data) + 1), rng.randrange(len(data) + 1)
        new = rng.choice([b"", rng.choice(PIECES).encode(), data[other : other + 12]])
        data = data[:at] + new + data[at + rng.choice([0, 0, 1, 9]) :]
    return data


def exercise(data, name):
    with suppress(InputError):
        [list(column.cells) for column in sheet_of(decode(data, name)).columns]
    with suppress(InputError):
        numbers = [n for array in read_source(decode(data, name)).arrays for n in array.numbers]
        for number in numbers:
            assert (
                not number.source.encoding
                or number.source.text[number.start : number.end] == number.text
            )
        rewrite([Correction(number, Fraction(-2, 7)) for number in numbers[::2]])


@pytest.mark.parametrize("layout", LAYOUTS)
def test_damaged_files(layout, tmp_path):
    path = write(layout, tmp_path, ["-0.7745967", "0", "7.745967e-01"], ["0.5555556"] * 3)
    rng = random.Random(layout)
    for _ in range(25):
        exercise(mutated(path.read_bytes(), rng), rng.choice([path.name, path.name, "table"]))


@pytest.mark.parametrize("name", ["rule.npy", "rule.npz"])
def test_damaged_numpy_files(name, tmp_path):
    (np.save if name == "rule.npy" else np.savez)(tmp_path / name, np.ones((3, 2)))
    data, rng = (tmp_path / name).read_bytes(), random.Random(name)
    for _ in range(100):
        at = rng.randrange(len(data))
        exercise(data[:at] + rng.randbytes(1) + data[at + 1 :], name)
