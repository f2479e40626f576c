"""Tables in text, markup and data files."""

from fractions import Fraction

import numpy as np
import pytest

from certquad.auditor.source.documents import document_from_arrays, read_document
from certquad.auditor.source.formats import read_source
from certquad.errors import InputError
from certquad.sheets.source import text_source

TWO = [[-0.57735, 0.57735], [1, 1]]
THREE = [[-0.7746, 0, 0.7746], [0.55556, 0.88889, 0.55556]]
ROWS_2, ROWS_3 = "-0.57735 1.0\n0.57735 1.0\n", "-0.7746 0.55556\n0 0.88889\n0.7746 0.55556\n"


def read(text):
    return read_source(text_source(text, "table"))


def values(document):
    return [[float(number.value) for number in array.numbers] for array in document.arrays]


@pytest.mark.parametrize(
    "text",
    [
        ROWS_3.replace("\n", "\n\n", 1),
        ROWS_3.replace("\n", "\n# the centre\n", 1),
        "Gauss rule 3, mass 2.0\nx w\n" + ROWS_3 + "Sum 2.00001\n",
        ",0,1\n0,-0.7746,0.55556\n1,0,0.88889\n2,0.7746,0.55556\n",
        "-0.7746 0 0.7746\n0.55556 0.88889 0.55556\n",
        "x = -0.7746, w = 0.55556\nx = 0, w = 0.88889\nx = 0.7746, w = 0.55556\n",
        "[[-0.7746  0.55556]\n [ 0.      0.88889]\n [ 0.7746  0.55556]]\n",
        "n | a | b | c | d | e | f\n-|-|-\n3 | -0.7746 | 0 | 0.7746 | 0.55556 | 0.88889 | 0.55556",
        r"$-0{,}7746$ & \num{0.55556} \\ % 0.1 & 0.2" + "\n" + r"0 & 0.888\,89 \\ .7746 & .55556",
    ],
)
def test_one_rule(text):
    assert values(read(text)) == THREE


@pytest.mark.parametrize(
    "text",
    [
        ROWS_2 + "\n" + ROWS_3,
        "2\n" + ROWS_2 + "3\n" + ROWS_3,
        "2-point rule\n" + ROWS_2.replace(".0", "") + "3-point rule\n" + ROWS_3,
        "2 " + ROWS_2 + "3 " + ROWS_3,
        "n = 2\n" + ROWS_2 + "# n = 3\n" + ROWS_3,
        "".join(f"{i} {row}\n" for t in (ROWS_2, ROWS_3) for i, row in enumerate(t.splitlines())),
    ],
)
def test_two_rules(text):
    document = read(text)
    assert values(document) == TWO + THREE
    assert document.arrays[0].group == document.arrays[1].group != document.arrays[2].group


def test_whole_numbers_are_kept_where_they_are_the_nodes():
    assert values(read("0,0.25\n1,1.5\n2,0.25\n")) == [[0, 1, 2], [0.25, 1.5, 0.25]]


def test_closed_forms_beside_the_decimals_of_some_rules():
    document = read(
        r"""n & $x_{iq}$ & $w_{iq}$ & $x_{iq}$ (approx) & $w_{iq}$ (approx) \\ \hline
        2 & $\pm\sqrt{1/3}$ & 2/2 & $\pm$0.577 35 & 1 \\ \hline
        3 & ? & ? & $\pm$0.774 6 & 0.555 56 \\ & & & 0 & 0.888 89 \\"""
    )
    assert [array.role for array in document.arrays] == ["node", "weight"] * 3
    assert values(document)[2:] == [[0.57735], [1], [0.7746, 0], [0.55556, 0.88889]]


def test_the_handbook():
    text = "n=2   ±x     w      w*exp(x^2)\n0.70710 67812   (-1)8.86226 92545   1.46114 11827\n"
    x, w, scaled = read(text).arrays
    assert (x.role, w.role, scaled.role) == ("node", "weight", "other")
    assert x.numbers[0].plus_minus
    assert w.numbers[0].value == Fraction("0.88622692545")


def test_a_block_of_another_width_is_another_table():
    for gap in ("\n", "# Gauss\n", ""):
        document = read(f"x w\n{ROWS_3}{gap}0.25\n0.75\n")
        assert values(document) == [*THREE, [0.25, 0.75]]
        assert [array.role for array in document.arrays] == ["node", "weight", None]


@pytest.mark.parametrize("pair", [r"\Big( \Big)", r"\bigl[ \bigr]", r"\Biggl( \Biggr)"])
def test_sized_brackets_are_brackets(pair):
    left, right = pair.split()
    assert values(read(rf"${left}1+2{right}/4$ & 0.5 \\ 0.25 & 0.5")) == [[0.75, 0.25], [0.5] * 2]


def test_a_column_of_counts_is_no_array():
    assert not read("| Rules | Points |\n|--|--|\n| Gauss | 128, 61, 32 |\n| Radau | 8 |\n").arrays


def test_hexadecimal_cells():
    assert values(read("x,w\n-0x1.8p-1,0x1p+0\n0x1.8p-2,0x1p+0\n")) == [[-0.75, 0.375], [1, 1]]


def test_a_triple_is_found_from_any_of_its_files(tmp_path):
    for letter, text in {
        "x": "0.5858\n3.4142\n",
        "w": "0.8536\n0.1464\n",
        "r": "0\n1e30\n",
    }.items():
        (tmp_path / f"lag_{letter}.txt").write_text(text)
    document = read_document(tmp_path / "lag_r.txt")
    assert values(document) == [[0.5858, 3.4142], [0.8536, 0.1464]]
    assert document.arrays[0].interval == (0, None)


def test_tasmanian_lists_weights_first():
    text = "description: two\nlevels: 2\n1 1 2 3\n2.0 0.0 1.0\n-0.57735 1.0 0.57735"
    document = read(text)
    assert values(document) == [[2], [0], TWO[1], TWO[0]]
    assert [(array.role, array.degree) for array in document.arrays[2:]] == [
        ("weight", 3),
        ("node", 3),
    ]
    with pytest.raises(InputError, match="ends within level 1"):
        read(text[:-8])


def test_both_barycentric_coordinates_are_read():
    text = "--\ndomain: interval\norder: 2\n--\n0.75 0.25 | 0.5\n0.25 0.75 | 0.5\n"
    assert values(read(text)) == [[0.75, 0.25], [0.25, 0.75], [0.5, 0.5]]


@pytest.mark.parametrize("rule", [TWO, THREE])
@pytest.mark.parametrize("turn", [np.array, np.transpose])
def test_a_matrix_in_either_direction(rule, turn, tmp_path):
    np.save(tmp_path / "rule.npy", turn(rule))
    assert values(read_document(tmp_path / "rule.npy")) == rule


def test_arrays_from_python():
    document = document_from_arrays(np.array(TWO[0]), ["1.0", Fraction(1)])
    assert values(document) == TWO
    assert [array.role for array in document.arrays] == ["node", "weight"]
