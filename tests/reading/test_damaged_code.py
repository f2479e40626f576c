"""A slip of the hand in a list never makes its array vanish, nor pass for a sound one."""

import re

import pytest

from certquad.auditor.source.formats import read_source
from certquad.sheets.source import text_source

LISTS = {
    "c": "double a[] = {@};",
    "cpp": "void f() { a << @; }",
    "java": "double[] a = {@};",
    "py": "a = (@)",
    "pyi": "a = np.array([@])",
    "rs": "let a = vec![@];",
    "go": "var a = []float64{@}",
    "jl": "a = [@]",
    "R": "a <- c(@)",
    "m": "a = [@];",
    "f90": "a = [@]",
    "f": "      data a /@/",
}
ROWS = {
    "c": ("double a[][2] = {@};", "{%s}"),
    "cpp": ("std::vector<Point> a = {@};", "Point(%s)"),
    "py": ("a = [@]", "(%s)"),
    "js": ("const a = [@];", "[%s]"),
}
COLUMNS = [
    ["5.0/9.0", "8.0/9.0", "5.0/9.0"],
    ["-0.861136", "-0.339981", "0.339981", "0.861136"],
    ["-0.577350", "0.577350"],
    ["0.577350", "-0.577350"],
    ["0.25", "0.75"],
]
SLIPS = {
    "lost comma": (",", ""),
    "doubled comma": (",", ",,"),
    "doubled point": (r"\.", ".."),
    "second point": (r"(?<=\.[0-9])(?=[0-9])", "."),
    "letter inside": (r"(?<=\.[0-9])(?=[0-9])", "O"),
    "letter first": (r"[0-9](?=\.)", "O"),
}


def damaged(text, slip):
    pattern, new = SLIPS[slip]
    return [text[: m.start()] + new + text[m.end() :] for m in re.finditer(pattern, text)]


def is_noticed(extension, text, sizes):
    document = read_source(text_source(text + "\n", f"rule.{extension}"))
    arrays = [array for array in document.arrays if array.name.partition("[")[0] == "a"]
    is_marked = any(each.kind == "not followed" for a in arrays for each in a.assumptions)
    is_listed = any(each.name == "a" and each.is_damaged for each in document.unread)
    return is_listed or (is_marked and [len(array.numbers) for array in arrays] == sizes)


@pytest.mark.parametrize(
    ("extension", "slip"),  # in MATLAB and Julia, blanks part entries too
    [(x, slip) for x in LISTS for slip in SLIPS if x not in ("m", "jl") or slip != "lost comma"],
)
def test_a_list(extension, slip):
    for column in COLUMNS[extension == "f" :]:  # DATA takes no quotients
        for text in damaged(", ".join(column), slip):
            assert is_noticed(extension, LISTS[extension].replace("@", text), [len(column)]), text


@pytest.mark.parametrize("slip", SLIPS)
@pytest.mark.parametrize("extension", ROWS)
def test_rows(extension, slip):
    table, row = ROWS[extension]
    rows = ("0.555556, -0.774597", "0.888889, 0.0", "0.555556, 0.774597")
    for text in damaged(", ".join(row % each for each in rows), slip):
        assert is_noticed(extension, table.replace("@", text), [3, 3]), text


def test_numbered_constants():
    assert is_noticed("c", "double a1 = -0.57O35, a2 = 0.577350;", [2])


def test_a_difference_is_calculated():
    text = "double a[] = {0.5 -0.288675, 0.788675 - 0.577350, 0.788675-0.577350};"
    (array,) = read_source(text_source(text, "rule.c")).arrays
    assert not array.assumptions
    assert [float(number.value) for number in array.numbers] == [0.211325] * 3
