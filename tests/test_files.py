"""Files are read within the limits, and written whole or not at all."""

import gzip

import pytest
from support.published import command, kronrod

import certquad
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


@pytest.mark.parametrize(
    "line",
    [
        "generate legendre --points 2 -o out.json",
        "generate legendre --points 2 -o out.h",
        "export rule.json -o out.csv",
        "golden rule.json -o out.json",
        "report rule.json -o out.tex",
        "search legendre --max-add 2 --resume out.journal",
    ],
)
def test_a_read_only_file_is_not_replaced(line, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    kronrod().save("rule.json")
    file = tmp_path / line.split()[-1]
    file.write_text("old")
    file.chmod(0o444)
    result = command(*line.split())
    assert result.exit_code == 2 and "read-only" in result.stderr
    with pytest.raises(InputError, match="read-only"):
        kronrod().certificate.save(file)
    assert file.read_text() == "old"


@pytest.mark.parametrize("name", ["rule.rs", "rule.GO", "rule.f", "rule.js.gz", "rule.html"])
def test_a_suffix_that_names_no_format_is_refused(name, tmp_path):
    (path := tmp_path / name).write_text("old")
    result = command("generate", "legendre", "--points", 2, "-o", path)
    assert (result.exit_code, result.stdout) == (2, "") and ".f90" in result.stderr
    for write in (
        kronrod().save,
        lambda path: certquad.export(kronrod(), output=path),
        lambda path: certquad.write_golden(kronrod(), path),
    ):
        with pytest.raises(InputError, match="cannot write"):
            write(path)
    assert path.read_text() == "old"
    certquad.export(kronrod(), "csv", path)
    assert files.read_bytes(path).startswith(b"node,weight")


@pytest.mark.parametrize("name", ["rule", "rule.JSON", "rule.gz", "rule.cert", "beta-0.5-rule"])
def test_the_names_of_a_certificate(name, tmp_path):
    assert command("generate", "legendre", "--points", 2, "-o", tmp_path / name).exit_code == 0
    assert certquad.load(tmp_path / name).tower == (2,)
