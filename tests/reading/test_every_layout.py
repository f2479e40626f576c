"""Whatever is written in a layout is read back with its digits, and can be mended in place."""

from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.layouts import LAYOUTS, write

from certquad.auditor.repair.notation import Correction
from certquad.auditor.repair.rewrite import rewrite
from certquad.auditor.source.documents import read_document

GAUSS_3 = (
    ["-0.774596669241483377", "0", "0.774596669241483377"],
    ["0.555555555555555556", "0.888888888888888889", "0.555555555555555556"],
)
RULES = [
    GAUSS_3,
    (["0"], ["2.0000000000"]),
    (["-0.5773502692", "0.5773502692"], ["1.0000000000", "1.0000000000"]),
    (["5.857864376e-01", "3.414213562e+00"], ["8.535533906e-01", "1.464466094e-01"]),
    (["-1.00000", "0", "1.00000"], ["0.333333", "1.33333", "0.333333"]),
]


def columns(path):
    """The nodes and the weights."""
    document = read_document(path)
    assert not document.unread
    first, second = document.arrays
    return (second, first) if first.role == "weight" or first.name == "w" else (first, second)


def assert_holds(path, nodes, weights):
    for array, printed in zip(columns(path), (nodes, weights), strict=True):
        assert [n.value for n in array.numbers] == [Fraction(text) for text in printed]
        units = [Fraction(10) ** Decimal(text).as_tuple().exponent for text in printed]
        assert [n.unit for n in array.numbers] == units
        for number in array.numbers:
            assert number.source.text[number.start : number.end] == number.text
            assert number.text.splitlines()[0] in number.source.line_text(number.line)
            assert not (number.stored and number.stored.is_narrowed)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_small_rules_are_read_back(layout, tmp_path):
    for nodes, weights in RULES:
        assert_holds(write(layout, tmp_path, nodes, weights), nodes, weights)


@pytest.mark.parametrize("layout", sorted(set(LAYOUTS) - {"triple"}))
def test_the_contents_tell_the_layout_without_a_file_name(layout, tmp_path):
    assert_holds(write(layout, tmp_path, *GAUSS_3).rename(tmp_path / "table"), *GAUSS_3)


@st.composite
def tables(draw):
    rng = draw(st.randoms(use_true_random=True))
    size, places, form = rng.randint(1, 12), rng.randint(5, 70), rng.choice("fe")

    def number(sign):
        digits = rng.randrange(10**places, 10 ** (places + 1))
        return f"{Decimal(f'{sign}{digits}e{rng.randint(-12, 1) - places}'):{form}}"

    nodes = sorted((number(rng.choice(["", "-"])) for _ in range(size)), key=Fraction)
    return nodes, [number("") for _ in range(size)], rng


@pytest.mark.parametrize("layout", LAYOUTS)
@settings(max_examples=4, deadline=None)
@given(table=tables())
def test_a_changed_digit_is_restored_byte_for_byte(layout, table, tmp_path_factory):
    *printed, rng = table
    if len(printed[0]) == 2:  # such a square of random numbers can be read in two ways
        printed = RULES[3]
    good = write(layout, tmp_path_factory.mktemp("good"), *printed)
    assert_holds(good, *printed)
    column, row = rng.randrange(2), rng.randrange(len(printed[0]))
    right = printed[column][row]
    at = rng.choice([i for i, c in enumerate(right.partition("e")[0]) if c.isdigit()])
    damaged = [list(numbers) for numbers in printed]
    digit = rng.choice([d for d in "0123456789" if d != right[at]])
    damaged[column][row] = right[:at] + digit + right[at + 1 :]
    bad = write(layout, tmp_path_factory.mktemp("bad"), *damaged)
    number = columns(bad)[column].numbers[row]
    result = rewrite([Correction(number, Fraction(right))])
    name = "rule_w.txt" if layout == "triple" and column else good.name
    assert result.files == {number.source: good.with_name(name).read_bytes()}
    assert not result.left
