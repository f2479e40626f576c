"""The command as a process: signals, terminals, pipes and full disks."""

import os
import resource
import signal
import subprocess
import sys
from pathlib import Path

import pytest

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


def test_a_write_that_fails_midway_leaves_the_old_file(tmp_path):
    (tmp_path / "c.json").write_text("old")
    done = subprocess.run(
        [*SMALL, "-o", "c.json"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        env={**os.environ, "PYTHONDONTWRITEBYTECODE": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)),
    )
    assert (done.returncode, done.stderr) == (2, "certquad: cannot write c.json: File too large\n")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"c.json": "old"}


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_behind_standard_output():
    with Path("/dev/full").open("w") as full:
        done = subprocess.run(SMALL, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2
    assert done.stderr == "certquad: cannot write the output: No space left on device\n"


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
