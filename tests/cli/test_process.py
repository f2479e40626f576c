"""The command as a process: signals, terminals, pipes and locales."""

import os
import signal
import subprocess
import sys

import pytest

import certquad

CERTQUAD = [sys.executable, "-m", "certquad"]
SMALL = [*CERTQUAD, "generate", "legendre", "--add", "1,2,4"]


def test_a_terminal_gets_a_progress_bar_and_ctrl_c_leaves_the_old_file(tmp_path):
    (tmp_path / "c.json").write_text("old")
    ours, theirs = os.openpty()
    tower = ",".join(str(2**k) for k in range(11))
    command = [*CERTQUAD, "generate", "legendre", "--add", tower, "-o", "c.json"]
    environment = {**os.environ, "TERM": "xterm"}
    with subprocess.Popen(command, cwd=tmp_path, stderr=theirs, env=environment) as child:
        os.close(theirs)
        shown = b""
        try:
            while b"level" not in shown:
                shown += os.read(ours, 4096)
            child.send_signal(signal.SIGINT)
            assert child.wait(10) == -signal.SIGINT
        finally:
            child.kill()
            os.close(ours)
    assert shown.rfind(b"\x1b[?25h") > shown.rfind(b"\x1b[?25l")  # the cursor is left visible
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"c.json": "old"}


def test_a_closed_pipe_ends_quietly_after_the_certificate_is_saved(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*SMALL, "-o", tmp_path / "c"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (128 + signal.SIGPIPE, b"")
    assert (
        subprocess.run([*CERTQUAD, "verify", tmp_path / "c"], capture_output=True).returncode == 0
    )


def test_the_papers_example_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "certquad", "generate", "beta(1/2,1/2)"]
    done = subprocess.run([*command, "--add", "1,2,4,6,12"], capture_output=True, text=True)
    loaded = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "flint" in loaded
    assert not loaded & {"numpy", "sympy", "rich", "matplotlib", "mpmath", "pygments"}


@pytest.mark.parametrize("encoding", ["latin-1", "cp437"])
def test_a_terminal_without_unicode_gets_plain_signs(tmp_path, encoding):
    certquad.export(certquad.generate("normal(0,1)", [1, 2, 6]), output=tmp_path / "t.csv")
    environment = {**os.environ, "PYTHONIOENCODING": encoding}
    done = subprocess.run(
        [*CERTQUAD, "audit", tmp_path / "t.csv"], capture_output=True, env=environment
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert b"\\u" not in done.stdout
    assert b"Genz-Keister" in done.stdout
