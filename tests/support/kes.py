"""Running the programs of kes, the peer, from the folder that CERTQUAD_KES names."""

import os
import resource
import subprocess
import tempfile
from pathlib import Path

import pytest


def seconds(program, *arguments):
    """The processor time of one run on one thread. Skips the test if the program is absent."""
    folder = os.environ.get("CERTQUAD_KES")
    if not folder or not Path(folder, program).exists():
        pytest.skip(f"set CERTQUAD_KES to a folder that holds {program}")
    command = [Path(folder, program).resolve(), *map(str, arguments)]
    environment = {**os.environ, "OMP_NUM_THREADS": "1"}
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    with tempfile.TemporaryDirectory() as scratch:
        subprocess.run(command, cwd=scratch, env=environment, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
