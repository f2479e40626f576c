"""A damaged cell never makes a table vanish or lose a row, and sparse columns are no damage."""

import json
import re
from itertools import product

import numpy as np
import openpyxl
import pytest

from certquad.auditor.source.documents import read_document
from certquad.auditor.source.formats import read_source
from certquad.errors import InputError
from certquad.sheets.numpy_files import approx_blocks
from certquad.sheets.source import text_source

RULES = {
    "two": [["-0.5773502692", "1"], ["0.5773502692", "1"]],
    "three": [["-0.7745967", "0.5555556"], ["0", "0.8888889"], ["0.7745967", "0.5555556"]],
    "lobatto": [
        ["1", "0.1"],
        ["0.6546537", "0.5444444"],
        ["0.0", "0.7111111"],
        ["-0.6546537", "0.5444444"],
        ["-1", "0.1"],
    ],
}
DAMAGES = ["", "0.34O78", "O.34785", "0..3478", "0.34.78", "#DIV/0!", "n/a", "oops", "-"]


def lines(rows, separator, start="", end=""):
    return "".join(f"{start}{separator.join(row)}{end}\n" for row in rows)


def indexed(rows):
    first = 0 if rows[0][0] == "node" else 1
    return [[str(i or "i"), *row] for i, row in enumerate(rows, first)]


def markdown(rows):
    rows = rows if rows[0][0] == "node" else [["", ""], *rows]
    return lines([rows[0], ["---", "---"], *rows[1:]], " | ", "| ", " |")


def latex(rows):
    return "\\begin{tabular}{cc}\n" + lines(rows, " & ", end=r" \\ \hline") + "\\end{tabular}\n"


def as_json(rows, shape):
    """Numbers are bare, a blank is null, and other text is a string."""
    text = json.dumps(shape([[cell or None for cell in row] for row in rows]))
    return re.sub(r'"(-?[0-9]+(?:\.[0-9]+)?)"', r"\1", text)


TEXTS = {
    "commas.csv": lambda rows: lines(rows, ","),
    "tabs.tsv": lambda rows: lines(rows, "\t"),
    "semicolons.csv": lambda rows: lines(rows, ";").replace(".", ","),
    "indexed.csv": lambda rows: lines(indexed(rows), ","),
    "blanks.txt": lambda rows: lines(rows, "  "),
    "indexed.txt": lambda rows: lines(indexed(rows), "  "),
    "table.md": markdown,
    "table.tex": latex,
    "table.html": lambda rows: f"<table>{lines(rows, '<td>', '<tr><td>')}</table>",
}
HEADED = {
    "across.csv": lambda rows: lines(zip(["node", "weight"], *rows, strict=True), ","),
    "pairs.json": lambda rows: as_json(rows, list),
    "records.json": lambda rows: as_json(rows, lambda t: [{"x": x, "w": w} for x, w in t]),
    "lists.json": lambda rows: as_json(
        rows, lambda t: dict(zip("xw", zip(*t, strict=True), strict=True))
    ),
}


def read(name, text):
    return read_source(text_source(text, name))


def cells(document):
    return [[float(n.value) if n.finite else None for n in a.numbers] for a in document.arrays]


def columns(rows, holes=()):
    return [[None if (i, j) in holes else float(r[j]) for i, r in enumerate(rows)] for j in (0, 1)]


def with_cell(rows, i, j, text):
    return [[text if (a, b) == (i, j) else c for b, c in enumerate(r)] for a, r in enumerate(rows)]


def assert_nan_in_place(name, write, rows, damages):
    assert cells(read(name, write(rows))) == columns(rows)
    for i, j, text in product(range(len(rows)), (0, 1), damages):
        printed = write(with_cell(rows, i, j, text))
        document = read(name, printed)
        assert cells(document) == columns(rows, [(i, j)]), printed
        nan = document.arrays[j].numbers[i]
        assert nan.text == printed[nan.start : nan.end]
        assert nan.text.replace(",", ".") in (text, text.strip("-"))
        assert nan.line == printed.count("\n", 0, nan.start) + 1


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("name", TEXTS)
def test_under_headings(name, rule):
    damages = DAMAGES[1:-1] if name.endswith("txt") else DAMAGES
    heading = ["node", "weight"]
    assert_nan_in_place(name, lambda rows: TEXTS[name]([heading, *rows]), RULES[rule], damages)


@pytest.mark.parametrize("rule", ["three", "lobatto"])
@pytest.mark.parametrize("name", TEXTS)
def test_without_headings(name, rule):
    damages = DAMAGES[1:-2] if name.endswith("txt") else DAMAGES
    assert_nan_in_place(name, TEXTS[name], RULES[rule], damages)


@pytest.mark.parametrize("rule", ["three", "lobatto"])
@pytest.mark.parametrize("name", HEADED)
def test_in_rows_and_in_json(name, rule):
    assert_nan_in_place(name, HEADED[name], RULES[rule], DAMAGES[:-2])


@pytest.mark.parametrize("rule", ["three", "lobatto"])
@pytest.mark.parametrize("name", ["commas.csv", "blanks.txt", "indexed.txt", "table.tex"])
def test_a_row_with_a_cell_too_few_or_too_many(name, rule):
    rows = RULES[rule]
    for i, (x, w) in enumerate(rows):
        for odd in ([x], [w], [x, w, "0.25"]):
            table = [*rows[:i], odd, *rows[i + 1 :]]
            printed = TEXTS[name](table)
            assert cells(read(name, printed)) == columns(rows, [(i, 0), (i, 1)]), printed
            printed = TEXTS[name]([["node", "weight"], *table])
            document = read(name, printed)
            assert not document.arrays and document.unread[0].is_damaged, printed


def test_a_short_row_after_its_point_count():
    text = "n x w\n3 -0.7746 0.5556\n3 0.8889\n3 0.7746 0.5556\n"
    assert [(each.line, each.is_damaged) for each in read("a.txt", text).unread] == [(3, True)]


def test_a_word_in_the_only_row():
    assert cells(read("a.csv", "node,weight\n0.57735,oops\n")) == [[0.57735], [None]]


def test_json_rows_that_lack_a_cell():
    rows = RULES["three"]
    pairs = as_json([rows[0], rows[1][1:], rows[2]], list)
    assert cells(read("a.json", pairs)) == columns(rows, [(1, 0), (1, 1)])
    records = HEADED["records.json"](rows).replace('"x": 0, ', "")
    assert cells(read("a.json", records)) == columns(rows, [(1, 0)])
    bare = HEADED["lists.json"](rows).replace("0.8888889", "0.88O8889")
    assert cells(read("a.json", bare)) == columns(rows, [(1, 1)])


def test_a_blank_at_the_end_of_a_workbook_row(tmp_path):
    book = openpyxl.Workbook()
    for row in (["node", "weight"], [-0.7746, 0.5556], [0], [0.7746, 0.5556]):
        book.active.append(row)
    book.save(tmp_path / "rule.xlsx")
    assert cells(read_document(tmp_path / "rule.xlsx"))[1] == [0.5556, None, 0.5556]


def test_the_first_line_of_a_triple(tmp_path):
    (tmp_path / "lag_x.txt").write_text("0.58S8\n3.4142\n")
    (tmp_path / "lag_w.txt").write_text("0.8536\n0.1464\n")
    assert cells(read_document(tmp_path / "lag_w.txt")) == [[None, 3.4142], [0.8536, 0.1464]]
    (tmp_path / "lag_x.txt").write_text("3.4142\n")
    assert read_document(tmp_path / "lag_w.txt").unread[0].is_damaged


KRONROD = ["0.96049,0.10466,", "0.77460,0.26849,0.55556", "0.43424,0.40140,", "0,0.45092,0.88889"]


@pytest.mark.parametrize("separator", [",", "  "])
@pytest.mark.parametrize("heading", [[], ["x,wk,wg"]])
def test_gauss_weights_beside_those_of_kronrod(separator, heading):
    text = "\n".join([*heading, *KRONROD]).replace(",", separator)
    assert cells(read("a.txt", text))[2] == [0.55556, 0.88889]
    x, _, gauss = cells(read("a.txt", text.replace("0.43424", "0.4E424x")))
    assert (x, gauss) == ([0.96049, 0.7746, None, 0], [0.55556, 0.88889])


def test_rules_side_by_side():
    text = "x,w,x,w\n-0.57735,1.0,-0.7746,0.5556\n0.57735,1.0,0,0.8889\n,,0.7746,0.5556\n"
    assert [*map(len, cells(read("a.csv", text)))] == [2, 2, 3, 3]


@pytest.mark.parametrize("title", ["Gauss 3", "alpha 0.5", "n 3", "3 points", "3", "Level 1"])
def test_a_title_is_no_damaged_row(title):
    text = f"{title}\n{lines(RULES['three'], ' ')}error: 1.234567e-9\n"
    assert cells(read("a.txt", text)) == columns(RULES["three"])


def test_results_with_a_hole_are_no_damaged_rule():
    document = read("a.tex", latex([["estimate", "error"], ["2.34", "0.007"], ["2.35", r"6.5\X"]]))
    assert not document.unread and "node" not in [array.role for array in document.arrays]


@pytest.mark.parametrize(("cell", "kinds"), [(r"\wzero", ["not followed"]), ("0.88O9", [])])
def test_a_macro_is_not_known_to_be_damage(cell, kinds):
    _, weights = read("a.tex", latex(with_cell(RULES["three"], 1, 1, cell))).arrays
    assert [each.kind for each in weights.assumptions] == kinds


def test_numpy_files_as_floats(tmp_path):
    records = np.array([(1, 0.5)], dtype=[("i", "i4"), ("w", ">f4")])
    np.savez(tmp_path / "a.npz", a=np.eye(2, 3), b=records, c=["1/4", "x"], d=[1j], e=3.0)
    blocks = approx_blocks((tmp_path / "a.npz").read_bytes(), "a.npz")
    np.testing.assert_equal(blocks, [np.eye(2, 3), [1], [0.5], [0.25, np.nan]])
    assert all(block.dtype == np.float64 for block in blocks)
    np.save(tmp_path / "a.npy", np.array([{}], dtype=object))
    with pytest.raises(InputError, match="pickled"):
        approx_blocks((tmp_path / "a.npy").read_bytes(), "a.npy")
