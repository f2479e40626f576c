import io
import zipfile
from fractions import Fraction

import numpy as np
import pytest

from certquad.errors import InputError
from certquad.moments.given import read_column
from certquad.sheets.sheet import sheet_of
from certquad.sheets.source import decode

ROWS = [[Fraction("-0.5"), Fraction("1.25")], [Fraction("0.75"), Fraction("2.5")]]


def table(data, name="table"):
    return sheet_of(decode(data.encode() if isinstance(data, str) else data, name))


def saved(save, *arrays, **named):
    stream = io.BytesIO()
    save(stream, *arrays, **named)
    return stream.getvalue()


@pytest.mark.parametrize(
    "data",
    [
        "a,b\n-0.5,1.25\n0.75,2.5\n",
        "Run 3\n\na;b\r\n-0,5;1,25\r\n\r\n0,75;2,5\r\n",
        'a,b\r"-0,5","1,25"\r"0,75","2,5"',
        "# a b\n -0.5   1.25  # first\n 0.75   2.5\n",
        "a\tb\n-1/2\t5/4\n3/4\t5/2\n",
        '{"a": [-0.5, "0.75"], "b": [1.25, 2.5]}',
        '[{"a": -0.5, "b": 1.25}, {"a": 0.75, "b": 2.5}]',
        '{"a": -0.5, /* , */ "b" : 1.25,} // one a line\n{"a": 0.75, "b": 2.5}',
        saved(np.savez, a=[-0.5, 0.75], b=[1.25, 2.5]),
    ],
    ids=range(9),
)
def test_one_table_in_many_spellings(data):
    found = table(data)
    assert [column.heading for column in found.columns] == ["a", "b"]
    assert [[column.cells[i].value for column in found.columns] for i in (0, 1)] == ROWS
    quick = found.columns[0].quick(1)
    assert quick is None or Fraction(*quick) == ROWS[1][0]


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "shift_jis"]
)
def test_text_encodes_to_its_own_bytes(encoding):
    minus = "–" if encoding == "cp1252" else "−"
    data = f"a,b\n{minus}0.5,1.25\n0.75,2.5\n".encode(encoding)
    found = table(data).columns[0].cells[0]
    assert found.value == Fraction(-1, 2)
    assert found.source.encode(found.source.text) == data


def archive(method):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", method) as file:
        file.writestr("x.npy", saved(np.save, [1.0]))
    return stream.getvalue()


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("a,b\n1.5,2\nx,3\n", "line 3: 'x' is not a number"),
        ("1 2\n3\n", "line 2"),
        ("1,234\t2,345\n", "decimals or thousands"),
        ("a,b\n", "no table"),
        ('{"a": [1, 2', "not JSON"),
        ('{"a": [1, /* 2,\r */\r2\r3]}', "line 4: this is not JSON"),
        ('{"a": [1], "a": [2]}', "appears twice"),
        ("[" * 5000, "levels of nesting"),
        (b"%PDF-1.4", "PDF"),
        ("1\n2\0\n3", "line 2 has a NUL"),
        (saved(np.save, np.array([{}], dtype=object)), "pickled"),
        (saved(np.save, np.zeros(9))[:-8], "cut short"),
        (archive(zipfile.ZIP_BZIP2), "not compressed as NumPy"),
    ],
    ids=range(13),
)
def test_the_cause_is_named(data, message):
    with pytest.raises(InputError, match=message):
        read_column(table(data).columns[0], True)
