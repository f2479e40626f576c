import math
from xml.etree import ElementTree

import pytest
from support.published import hostile, kronrod, labelled, normal, paper, rule

import certquad


def marks(axes):
    return {line.get_label(): line.get_xydata() for line in axes.lines}


def test_nodes_by_level_and_weights_on_a_linear_scale():
    above, below = certquad.plot(paper()).axes
    assert (len(marks(above)["new"]), len(marks(above)["kept"])) == (25, 1 + 3 + 7 + 13)
    assert marks(below)["positive"][:2, 1].tolist() == [1 / 48, 1 / 24]
    assert below.get_legend() is None


def test_negative_weights_are_marked_on_a_log_scale():
    above, below = certquad.plot(normal()).axes
    # Genz and Keister's 19 points have the weight -0.00633722479... at ±2.86127957...
    expected = [[x, math.log10(0.00633722479)] for x in (-2.86127957, 2.86127957)]
    assert marks(below)["negative"].tolist() == [pytest.approx(row) for row in expected]
    assert marks(above)["negative weight"][:, 1].tolist() == [4, 4]
    assert "negative" not in marks(certquad.plot(normal(), level=3).axes[1])


def test_values_beyond_the_range_of_floats():
    below = certquad.plot(rule("lognormal(0,4)", 8, digits=10)).axes[1]
    assert -1000 < marks(below)["positive"][-1, 1] < -400


def test_a_hostile_label_is_not_mathtext_or_markup(tmp_path):
    for source in (hostile(), labelled(kronrod(), r"$\bad{$ --><x a=")):
        certquad.plot(source, tmp_path / "a.svg")
        assert ElementTree.parse(tmp_path / "a.svg").getroot().tag.endswith("svg")


@pytest.mark.long
@pytest.mark.parametrize(
    ("suffix", "magic"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<")]
)
def test_the_same_rule_gives_the_same_file(tmp_path, suffix, magic):
    paths = [tmp_path / f"{name}.{suffix}" for name in "ab"]
    for path in paths:
        certquad.plot(hostile(), path)
    assert paths[0].read_bytes() == paths[1].read_bytes()
    assert paths[0].read_bytes().startswith(magic)


def test_an_unknown_suffix_is_refused(tmp_path):
    with pytest.raises(certquad.InputError, match="png"):
        certquad.plot(paper(), tmp_path / "a.doc")


@pytest.mark.parametrize(("name", "ends"), [("beta(2,50)", (0, 1)), ("jacobi(90,90)", (-1, 1))])
def test_the_whole_of_a_bounded_support_is_shown(name, ends):
    low, high = certquad.plot(rule(name, 3, digits=5)).axes[1].get_xlim()
    assert ends[0] - 0.1 < low < ends[0] and ends[1] < high < ends[1] + 0.1


def test_a_plot_names_its_rule_and_says_what_is_refuted_or_assumed():
    def texts(source):
        return " ".join(text.get_text() for text in certquad.plot(source).texts)

    assert "3-point Gauss rule" in (refuted := texts(rule("hermite", "3,4")))
    assert "no 4-point extension exists" in refuted and "hypothesis" not in refuted
    assert "label not checked" in texts(hostile())
    with pytest.raises(certquad.UndecidedError):
        certquad.plot(labelled(rule("legendre", 2), "vague", mass=["1", "7"]))
