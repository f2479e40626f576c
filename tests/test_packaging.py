"""The package as it is installed, away from the checkout."""

import ast
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tomllib
from pathlib import Path

import pytest

import certquad

ROOT = Path(__file__).parents[1]
UNTRACKED = (
    ".git*",
    "build",
    "dist",
    "*.egg-info",
    ".venv",
    ".*_cache",
    ".hypothesis",
    ".benchmarks",
    "__pycache__",
)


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


@pytest.mark.long
def test_the_sdist_holds_all_that_the_tests_and_the_manual_need(tmp_path):
    source = tmp_path / "source"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(*UNTRACKED))
    wanted = {str(path.relative_to(source)) for path in source.rglob("*") if path.is_file()}
    build = [sys.executable, "-m", "build", "--sdist", "--outdir", tmp_path, source]
    subprocess.run(build, check=True, capture_output=True)
    with tarfile.open(*tmp_path.glob("*.tar.gz")) as archive:
        assert wanted - {name.partition("/")[2] for name in archive.getnames()} == set()


@pytest.mark.long
def test_every_import_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]

    def modules(*requirements):
        names = {re.match(r"[\w-]+", line)[0] for lines in requirements for line in lines}
        return {name.removeprefix("python-").replace("-", "_") for name in names}

    def imports(folder):
        texts = (
            path.read_text("utf-8")
            for path in (ROOT / folder).rglob("*.py")
            if "cases" not in path.parts
        )
        nodes = [node for text in texts for node in ast.walk(ast.parse(text))]
        names = {alias.name for n in nodes if isinstance(n, ast.Import) for alias in n.names}
        names |= {n.module for n in nodes if isinstance(n, ast.ImportFrom) and not n.level}
        return {name.split(".")[0] for name in names} - sys.stdlib_module_names - {"certquad"}

    assert modules(project["dependencies"]) <= imports("certquad")
    declared = modules(project["dependencies"], *extras.values()) | {"distributed", "markdown_it"}
    own = {path.stem for path in (ROOT / "tests").rglob("*")}
    assert (imports("certquad") | imports("tests")) - own - declared == set()


@pytest.mark.parametrize(("reason", "status"), [("needs fork", 0), ("needs luck", 1)])
def test_a_skip_fails_in_ci_unless_its_reason_is_listed(tmp_path, reason, status):
    shutil.copy(ROOT / "tests" / "conftest.py", tmp_path)
    (tmp_path / "test_it.py").write_text(f"import pytest\ndef test(): pytest.skip({reason!r})")
    environment = {**os.environ, "CI": "true", "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    command = [sys.executable, "-m", "pytest"]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True)
    assert done.returncode == status
