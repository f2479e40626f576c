"""The file of --resume."""

import pytest

import certquad
from certquad.searching.screening import Screen

REQUEST = {"weight": "legendre", "start": "1-2", "max_add": 10, "depth": 3}


@pytest.fixture
def journal(tmp_path):
    certquad.search(**REQUEST, resume=tmp_path / "journal")
    return tmp_path / "journal"


@pytest.fixture
def decided(monkeypatch):
    """The towers on which steps are tried from now on."""
    towers, decide = [], Screen.decide
    monkeypatch.setattr(Screen, "decide", lambda self, t: towers.append(t) or decide(self, t))
    return towers


def test_a_file_cut_anywhere_loses_only_what_is_cut(journal, decided):
    whole, expected = journal.read_bytes(), certquad.search(**REQUEST).to_dict()
    for length in [*range(whole.index(b"\n"), len(whole), 397), len(whole)]:
        journal.write_bytes(whole[:length])
        decided.clear()
        assert certquad.search(**REQUEST, resume=journal).to_dict() == expected
        lost = set(whole.splitlines()) - set(whole[:length].splitlines())
        assert len(decided) == len(lost)
        assert set(journal.read_bytes().splitlines()) == set(whole.splitlines())


def test_an_altered_line_is_not_believed(journal):
    text = journal.read_text()
    assert "[2,3,5,0,0,true]" in text
    journal.write_text(text.replace("[2,3,5,0,0,true]", "[2,3,7,0,0,true]"))
    assert certquad.search(**REQUEST, resume=journal)[1].degree == 5


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_that_passed_through_an_editor(journal, decided, encoding):
    journal.write_text(journal.read_text(), encoding, newline="\r\n")
    assert certquad.search(**REQUEST, resume=journal).complete
    assert not decided


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"weight": "chebyshev1"}, "weight function"),
        ({"interval": "0,1"}, "support"),
        ({"start": 1}, "--start"),
        ({"max_add": 11}, "--max-add"),
        ({"depth": None}, "--depth"),
        ({"positive": True}, "--positive"),
        ({"best_for_degree": 9}, "--best-for-degree"),
        ({"fixed_nodes": "1"}, "--fixed-nodes"),
    ],
)
def test_a_different_request_is_refused(journal, change, named):
    before = journal.read_bytes()
    with pytest.raises(certquad.InputError, match=f"different request: its {named.lstrip('-')}"):
        certquad.search(**REQUEST | change, resume=journal)
    assert journal.read_bytes() == before


@pytest.mark.parametrize("lasts", [("15", "16"), (f"15.{'0' * 60}", f"15.{'0' * 59}1")])
def test_other_numbers_in_the_same_file_are_a_different_request(tmp_path, lasts):
    path = tmp_path / "moments.txt"
    request = {"moments": path, "support": "-inf,inf", "max_add": 4, "resume": tmp_path / "journal"}
    path.write_text(f"1\n0\n1\n0\n3\n0\n{lasts[0]}\n")
    first = certquad.search(**request)
    assert first.undecided
    assert certquad.search(**request).to_dict() == first.to_dict()
    path.write_text(f"1\n0\n1\n0\n3\n0\n{lasts[1]}\n")
    with pytest.raises(certquad.InputError, match="digest of the moments"):
        certquad.search(**request)


@pytest.mark.parametrize(
    "content", [b"my notes\n", b"[1]", b'{"format": 1}', b"\xff\x00\xfe", b"[" * 10**5], ids=len
)
def test_a_file_of_another_kind_is_left_alone(tmp_path, content):
    (tmp_path / "file").write_bytes(content)
    with pytest.raises(certquad.InputError, match="not the file of a search"):
        certquad.search(**REQUEST, resume=tmp_path / "file")
    assert (tmp_path / "file").read_bytes() == content
