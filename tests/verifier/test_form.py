"""Files that are not certificates, and the spelling of numbers."""

from fractions import Fraction

import pytest
from support.certificates import REMOVED, answer, at, certificate, changed, encoded, paths

from certquad.verifier import MalformedError, check_form
from certquad.verifier.fields import Field

OPTIONAL = {"meta", "hints", "G", "sturm"}


def form_of(document):
    try:
        check_form(encoded(document))
    except MalformedError as error:
        return str(error)
    return "sound"


@pytest.mark.parametrize("name", ["outside", "enclosed", "scaled"])
def test_no_key_is_missing_unknown_or_of_another_type(name):
    document = certificate(name)
    assert form_of(document) == "sound"
    assert "'extra' does not belong here" in form_of({**document, "extra": 1})
    for path in paths(document):
        *parents, key = path.split(".")
        if {"meta", "hints", "2", "3", "4", "5"} & set(parents):
            continue
        value = at(document, path)
        if isinstance(value, dict) and key not in ("meta", "hints"):
            assert "does not belong" in form_of(changed(document, {f"{path}.extra": 1})), path
        is_optional = key in ("meta", "hints") or (parents == ["refutation"] and key in OPTIONAL)
        if not key.isdigit() and not is_optional:
            assert form_of(changed(document, {path: REMOVED})) != "sound", path
        for other in (True, 1.0):
            assert form_of(changed(document, {path: other})) != "sound", path


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"version": 3}, "this verifier reads format version 1 or 2 only"),
        ({"version": 0}, "this verifier reads format version 1 or 2 only"),
        ({"version": REMOVED}, "this verifier reads format version 1 or 2 only"),
        ({"format": "certquad-golden"}, "not a certquad-certificate file"),
        ({"levels.1.arithmetic": "float"}, "levels[1].arithmetic: expected one of ['exact', 'ba"),
        ({"levels.0.G.0": ["1", "2", "3"]}, "levels[0].G[0]: expected a list of 2"),
        ({"levels.0.G.0": ["2", "1"]}, "levels[0].G[0]: the ends are reversed"),
        ({"weight.support": ["inf", "-inf"]}, "weight.support[0]: 'inf' is not a number"),
        ({"weight.hypothesis": {"label": "", "mass": "1"}}, "weight: 'family' does not belong"),
        ({"levels.0.sturm": None}, "levels[0].sturm: expected an object"),
        ({"levels.0.add": REMOVED}, "levels[0]: 'add' is missing"),
    ],
)
def test_the_complaint_names_the_place(changes, complaint):
    assert form_of(changed("exact", changes)).startswith(complaint)


def test_a_pair_of_equal_ends_is_a_point():
    assert answer(changed("exact", {"weight.moments.0": ["1", "1.0"]})) == "verified"


@pytest.mark.parametrize("content", [b"", b"[]", b"1", b"null", b"\xff\xff\xff", b"node,weight\n"])
def test_a_foreign_file(content):
    assert answer(content).startswith("unusable: not a")


def test_a_cut_file():
    content = encoded(certificate("no solution"))
    assert all(answer(content[:k]).startswith("unusable") for k in range(0, len(content), 7))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_again_by_an_editor(encoding):
    assert answer(encoded(certificate("exact")).decode().encode(encoding)) == "verified"


@pytest.mark.parametrize("text", ["-0", "007", "-6/04", "0.10", "1e3", "-1.25e-02", "1e+0"])
def test_a_number_means_what_it_means_to_python(text):
    assert Field(text, "", 1).number() == Fraction(text)


def test_a_number_longer_than_python_reads():
    assert Field("12345" * 1001, "", 1).number() == 12345 * (10**5005 - 1) // (10**5 - 1)


@pytest.mark.parametrize(
    "text",
    ["", "1/0", "1/-2", "+1", " 1", "1\n", "1_0", "١", ".5", "5.", "1E3", "1.5/2", "nan", "0x1"],
)
def test_other_spellings_are_refused(text):
    with pytest.raises(MalformedError, match="is not a number"):
        Field(text, "", 1).number()


def test_a_text_that_spells_a_known_pair_is_still_no_number():
    pair, again, text = Field([["1", "2"], ["1", "2"], "['1', '2']"], "", 1).items()
    assert pair.interval() == (1, 2)
    assert again.interval() is pair.interval()
    with pytest.raises(MalformedError, match=r"\[2\]: .* is not a number"):
        text.interval()
