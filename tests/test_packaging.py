"""The package as it is installed, away from the checkout."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import certquad

ROOT = Path(__file__).parents[1]


def test_every_public_name_loads():
    for name in certquad.__all__:
        assert type(getattr(certquad, name)) is not type(certquad), name  # not a submodule
    with pytest.raises(AttributeError):
        certquad.no_such_name  # noqa: B018


def test_type_checkers_see_every_public_name():
    stub = (ROOT / "certquad" / "__init__.pyi").read_text()
    assert {*re.findall(r" as (\w+)", stub), "__version__"} == set(certquad.__all__)


@pytest.mark.long
def test_a_built_wheel_holds_the_whole_package_and_works_elsewhere(tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    shutil.copytree(ROOT / "certquad", source / "certquad")
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    pip = [sys.executable, "-m", "pip", "--quiet"]
    subprocess.run([*pip, "wheel", "--no-deps", "-w", tmp_path, source], check=True)
    (wheel,) = tmp_path.glob("*.whl")
    subprocess.run([*pip, "install", "--no-deps", "--target", site, wheel], check=True)

    def contents(top):
        paths = (top / "certquad").rglob("*")
        return {p.relative_to(top) for p in paths if p.is_file() and p.suffix != ".pyc"}

    assert contents(site) == contents(ROOT)
    command = [site / "bin" / "certquad", "generate", "beta(1/2,1/2)", "--add", "1,2,4,6,12"]
    environment = {**os.environ, "PYTHONPATH": str(site)}
    output = subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)
    assert "Verified" in output
