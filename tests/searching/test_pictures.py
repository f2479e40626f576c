"""The pictures of a map and of a tree of towers."""

import sys
from dataclasses import replace

import pytest

import certquad
from certquad.searching.marks import MARKS


@pytest.fixture(autouse=True)
def _matplotlib():
    pytest.importorskip("matplotlib")


def test_the_map_colours_each_cell_by_its_outcome():
    figure = certquad.extension_map("normal(0,1)", 4, 5).plot()
    kinds = figure.axes[0].collections[0].get_array()
    assert [MARKS[int(kinds[n - 1, n])].letter for n in (1, 2, 3, 4)] == ["+", "+", "c", "-"]
    assert "non-real nodes" in [text.get_text() for text in figure.legends[0].get_texts()]


def test_the_tree_has_a_dot_for_each_tower_and_a_link_to_its_trunk():
    result = certquad.search("normal(0,1)", max_add=10)
    links, positive, negative = result.plot().axes[0].collections
    assert len(links.get_segments()) == len(result) - 1
    for dots, wanted in ((positive, False), (negative, True)):
        points = [t.points for t in result if bool(t.negative_weights) == wanted]
        assert list(dots.get_offsets()[:, 0]) == points


def test_the_best_tower_is_drawn_with_its_lower_levels():
    axes = certquad.search("legendre", max_add=4, best_for_degree=11).plot().axes[0]
    assert [text.get_text() for text in axes.texts] == ["1", "+2", "+4, degree 11"]


@pytest.mark.parametrize(
    ("name", "magic"), [("a.PNG", b"\x89PNG"), ("a.svg", b"<?xml"), ("a.pdf", b"%PDF")]
)
def test_the_same_bytes_whatever_the_label(tmp_path, name, magic):
    result = certquad.search("legendre", max_add=2)
    result.weight.label = "$\\undefined{$ <b> \x1b[31m 漢"
    contents = set()
    for _ in range(2):
        result.plot(tmp_path / name)
        contents.add((tmp_path / name).read_bytes())
    assert [content[: len(magic)] for content in contents] == [magic]


def test_an_empty_result_is_drawn(tmp_path):
    replace(certquad.search("legendre", depth=0), towers=()).plot(tmp_path / "a.png")
    assert (tmp_path / "a.png").stat().st_size > 1000


def test_without_matplotlib(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(certquad.InputError, match=r"certquad\[plot\]"):
        certquad.search("legendre", depth=0).plot()
