"""Files are read within the limits, and written whole or not at all."""

import gzip

import pytest

from certquad import InputError, files, limits


def test_none_of_a_set_is_replaced_if_one_cannot_be_written(tmp_path):
    (tmp_path / "a").write_text("old")
    with pytest.raises(InputError, match="cannot write"):
        files.write_files({tmp_path / "a": "new", tmp_path / "missing" / "b": "new"})
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a": "old"}


def test_a_link_and_the_permissions_survive(tmp_path):
    (tmp_path / "file").write_text("old")
    (tmp_path / "file").chmod(0o640)
    (tmp_path / "link").symlink_to("file")
    files.write_file(tmp_path / "link", "new")
    assert (tmp_path / "link").is_symlink()
    assert (tmp_path / "file").read_text() == "new"
    assert (tmp_path / "file").stat().st_mode & 0o777 == 0o640


def test_an_input_is_not_overwritten(tmp_path):
    (tmp_path / "data").write_text("1")
    with pytest.raises(InputError, match="also an input"):
        files.check_writable(tmp_path / "." / "data", [None, tmp_path / "data"])


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_size_limit_counts_unpacked_bytes(tmp_path, pack):
    (tmp_path / "f").write_bytes(pack(b"0" * 1001))
    assert files.read_bytes(tmp_path / "f", limits.Limit("bytes", 1001)) == b"0" * 1001
    with pytest.raises(InputError, match="past the limit of 1,000 bytes"):
        files.read_bytes(tmp_path / "f", limits.Limit("bytes", 1000))
