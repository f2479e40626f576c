"""Bad input, input past each limit, and failed writes: every command as a process under caps."""

import gzip
import json
import os
import resource
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import certquad
from certquad import files

MEMORY, SECONDS = 2 * 2**30, 3  # the kernel ends a command that passes either


def run(line, *, seconds=SECONDS, file_size=None, before="pass", closed=None, **streams):
    def cap():
        caps = {resource.RLIMIT_AS: MEMORY, resource.RLIMIT_CPU: seconds, resource.RLIMIT_CORE: 0}
        for kind, most in (
            caps | ({resource.RLIMIT_FSIZE: file_size} if file_size else {})
        ).items():
            resource.setrlimit(kind, (most, most))
        if closed is not None:
            os.close(closed)

    program = f"import os; {before}; from certquad.cli.main import main; main()"
    return subprocess.run(
        [sys.executable, *["-B"] * bool(file_size), "-c", program, *shlex.split(line)],
        **{
            "stdin": subprocess.DEVNULL,
            "stdout": subprocess.PIPE,
            "stderr": subprocess.PIPE,
            **streams,
        },
        text=True,
        preexec_fn=cap,
        timeout=120,
    )


def assert_one_message(done, status, words):
    assert done.returncode == status, done.stderr
    (message,) = done.stderr.splitlines()
    assert message.startswith("certquad: ")
    assert words in message
    assert len(message) < 500


def mostly_long(cases, every):
    """Each case costs a process, so the default run takes a sample."""
    return [
        pytest.param(*case, marks=[pytest.mark.long] if i % every else [], id=case[0][:70])
        for i, case in enumerate(cases)
    ]


def edited(certificate, edit):
    document = json.loads(certificate.content)
    edit(document)
    return json.dumps(document).encode()


def with_node(certificate, node):
    return edited(certificate, lambda top: top["levels"][0]["formula"][0].update(node=node))


@pytest.fixture(scope="module")
def stock(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stock")
    rule = certquad.generate("normal(0,1)", [1, 2, 6])
    good, stated = rule.certificate, certquad.generate("nakagami(1)", 3).certificate

    def stating(**fields):
        return edited(stated, lambda top: top["weight"]["hypothesis"].update(fields))

    def absurd_hints(top):
        for part in (top, *top["levels"]):
            part["hints"] = dict.fromkeys(part["hints"], 2**40)

    table = certquad.export(rule).encode()
    contents = {
        "rule.json": good.content,
        "golden.json": certquad.write_golden(rule).encode(),
        "table.csv": table,
        "faulty.csv": table.replace(b"4.18495", b"4.18595"),
        "empty": b"",
        "cut.json": good.content[:-200],
        "cut.json.gz": gzip.compress(good.content)[:-200],
        "foreign.json": b'{"format": "other", "version": 1}',
        "binary": bytes(range(256)) * 8,
        "bomb.gz": gzip.compress(b" " * 2**20) * 300,
        "future.json": edited(good, lambda top: top.update(version=3)),
        "deep.json": good.content.replace(b'"meta":', b'"meta":' + b"[" * 100_000),
        "long.json": with_node(good, "1" * 400_001),
        "exponent.json": with_node(good, "1e999999999999"),
        "points.json": edited(good, lambda top: top.update(fixed_nodes=["0"] * 4101)),
        "forged.json": with_node(good, "1/3"),
        "hints.json": edited(stated, absurd_hints),
        "heavy.json": stating(mass="1e99999", label="heavy"),
        "vague.json": stating(mass=["1e-99999", "1e99999"]),
        "label.json": stating(label="\ud800 \x1b[2J $\\frac{ */"),
        "costly.json": stating(label="density exp(-x**2-x**3)*(2+sin(1000*x**2))"),
        "long.txt": b"1\n" + b"1" * 400_001,
        "exponent.txt": b"1\n1e100001\n1\n",
        "expanding.txt": b"1e99999 1e-99999\n" * 200,
        "many.txt": b"1\n" * 50_001,
        "deep.txt": b"[" * 100_000,
    }
    for name, content in contents.items():
        (folder / name).write_bytes(content)
    with (folder / "large").open("wb") as sparse:
        sparse.truncate(256 * 2**20 + 1)
    return folder


@pytest.fixture(autouse=True)
def _stocked(stock, tmp_path):
    (tmp_path / "in").symlink_to(stock)


OPTIONS = [
    ("generate legendre --add 4101", "4,100 points"),
    ("generate legendre --add 4000,4000", "4,100 points"),
    (f"generate legendre --add {'9' * 5000}", "4,100 points"),
    ("generate legendre --add -1", "positive whole number"),
    ("generate legendre --add 3 --digits 20001", "20,000 digits"),
    ("generate legendre --add 3 --digits -1", "positive whole number"),
    ("generate legendre --add 3 --fixed-nodes 1e-400", "400 digits"),
    ("generate legendre --add 3 --interval 0,1e400", "400 digits"),
    ("generate legendre --add 3 --raise-limits 1001", "from 1 to 1000"),
    ("generate legendre --add 3 -o ''", "name of a file"),
    ("generate legendre --add 3 -o missing/rule.json", "no folder"),
    ("search legendre --max-add 4100", "4,100 points"),
    ("search legendre --max-add 0", "at least 1"),
    ("search legendre --start 1-99999999999", "4,100 points"),
    ("search legendre --depth -1", "at least 0"),
    ("search legendre --jobs 1025", "1,024 processes"),
    ("search legendre --jobs 0", "at least 1"),
    (f"search legendre --best-for-degree {10**30}", "too large"),
    ("search legendre --resume in/rule.json", "not the file of a search"),
    ("search legendre --certificates -", "name of a folder"),
    ("map legendre --max-start 4101", "4,100 points"),
    ("map legendre --max-start 4000 --max-add 4000", "4,100 points"),
    ("export in/rule.json --digits 20001", "20,000 digits"),
    ("export in/rule.json --level 4", "from 1 to 3"),
    ("export in/rule.json -o in/rule.json", "also an input"),
    ("report in/rule.json --digits 20001", "20,000 digits"),
    ("report in/rule.json --format html -o in/rule.json", "also an input"),
    ("plot in/rule.json --level -1 -o out.png", "from 1 to 3"),
    ("plot in/rule.json -o -", ".png, .svg or .pdf"),
    ("golden in/rule.json --digits 20001", "20,000 digits"),
    ("golden in/rule.json -o in/rule.json", "also an input"),
    ("compare in/rule.json in/golden.json --digits 20001", "20,000 digits"),
    ("compare in/rule.json in/golden.json --level 4", "from 1 to 3"),
    ("compare in/rule.json in/golden.json --ulps nan", "from 0 up"),
    ("compare in/rule.json in/golden.json --ulps 1e999", "from 0 up"),
    ("compare - -", "standard input"),
    ("verify in/rule.json in/rule.json --golden -", "only once"),
    ("audit in/table.csv --add 4101", "4,100 points"),
    ("audit in/table.csv --degree -1", "at least 0"),
    ("audit in/table.csv --fix in/table.csv", "also an input"),
]
WEIGHTS = [
    ("generate normal(0,1e-400) --add 3", "400 digits"),
    ("generate normal(0,1e99999999999) --add 3", "decimal exponent"),
    ("generate normal(0,1e-399) --add 4000", "characters in a number"),
    ("generate beta(1e300,1e300) --add 4000", "characters in a number"),
    ("generate triangular(0,1e-399,1e399) --add 4000", "characters in a number"),
    ("generate weibull(1,1e399) --add 4000", "characters in a number"),
    ("generate weibull(2,1e399) --add 4000", "decimal exponent"),
    ("generate halfnormal(1e399) --add 4000", "decimal exponent"),
    ("generate weibull(1e-9,1) --add 3", "decimal exponent"),
    ("generate lognormal(0,1e6) --add 3", "decimal exponent"),
    ("generate laguerre(1e6) --add 3", "decimal exponent"),
    ("generate jacobi(2000,2000) --interval 0,1e399 --add 3", "decimal exponent"),
    ("search lognormal(0,1e6)", "decimal exponent"),
    ("map weibull(1e-9,1)", "decimal exponent"),
    ("audit in/table.csv --weight lognormal(0,1e6)", "decimal exponent"),
    ("generate --density 1 --support 0,1e399 --add 4000", "characters in a number"),
    *(
        (f"generate --support 0,1 --add 2 {source}", words)
        for source, words in [
            ("--density exp(1e300*x)", "decimal exponent"),
            ("--density gamma(1e300)", "decimal exponent"),
            ("--density 9**9**9**9", "10,000 in an exponent"),
            ("--density 99**9999", "5,000 digits"),
            (f"--density {'x+' * 2000}x", "4,000 characters"),
            (f"--density {'(' * 50}x{')' * 50}", "more than 40 deep"),
            (f"--density {'tanh(' * 20}x{')' * 20}", "100,000 characters"),
            (f"--density {'+'.join(f'abs(x-{i}/999)' for i in range(210))}", "200 pieces"),
            ("--recurrence in/expanding.txt", "exponents and formulas stand for"),
            ("--moments in/large", "bytes in a file"),
            ("--moments in/long.txt", "characters in a number"),
            ("--moments in/exponent.txt", "decimal exponent"),
            ("--moments in/many.txt", "50,000 entries"),
            ("--moments in/deep.txt", "in/deep.txt"),
            ("--moments in/binary", "in/binary"),
            ("--recurrence in/empty", "in/empty"),
            ("--samples in/long.txt", "characters in a number"),
            ("--samples in", "cannot read"),
        ]
    ),
]
READERS = [
    "verify {}",
    "export {}",
    "report {}",
    "plot {} -o out.svg",
    "golden {}",
    "compare {} in/golden.json",
]
UNUSABLE = {
    "missing": "cannot read",
    "empty": "in/empty",
    "cut.json": "not a whole",
    "cut.json.gz": "cut or damaged",
    "foreign.json": "in/foreign.json",
    "binary": "in/binary",
    "future.json": "version",
    "large": "bytes in a file",
    "bomb.gz": "bytes in a file",
    "deep.json": "nesting",
    "long.json": "characters in a number",
    "exponent.json": "exponent",
    "points.json": "4,100",
}
CERTIFICATES = [
    *((line.format(f"in/{name}"), words) for name, words in UNUSABLE.items() for line in READERS),
    ("verify in/rule.json --golden in/cut.json", "in/cut.json: golden file"),
    ("audit in/large", "bytes in a file"),
    ("audit in/bomb.gz", "bytes in a file"),
    ("audit in/binary", "in/binary"),
]


@pytest.mark.parametrize(("line", "words"), mostly_long([*OPTIONS, *WEIGHTS, *CERTIFICATES], 11))
def test_unusable_input_gets_one_message(line, words):
    done = run(line)
    assert_one_message(done, 2, words)
    assert not done.stdout
    assert [path.name for path in Path().iterdir()] == ["in"]


@pytest.mark.long
@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ("generate beta(1e300,1e300) --add 1,2,4", 1, "adding 4 nodes to 3 is impossible"),
        ("generate beta(1e-399,1e399) --add 1,2", 1, "no other p was tried"),
        ("generate lognormal(0,1e-399) --add 3", 3, "cannot decide"),
        ("generate truncnormal(0,1,1e300,inf) --add 3", 3, "could not be enclosed"),
        ("generate --density 2+sin(1e300*x) --support 0,1 --add 2", 3, "did not converge"),
        ("export in/costly.json --digits 100", 1, "is not the one listed"),
        *((line.format("in/forged.json"), 1, "rejects") for line in READERS[1:]),
    ],
)
def test_extreme_input_inside_the_limits_gets_a_verdict(line, status, words):
    assert_one_message(run(line, seconds=10), status, words)


@pytest.mark.long
@pytest.mark.parametrize("name", ["hints", "heavy", "vague", "label"])
@pytest.mark.parametrize("line", [*READERS[:-1], "compare {0} {0}"])
def test_a_true_certificate_with_hostile_parts_is_still_served(line, name):
    done = run(line.format(f"in/{name}.json"), seconds=15)
    is_digitless = name == "vague" and line.startswith("compare")  # its mass agrees with any
    assert done.returncode == (3 if is_digitless else 0) and "\x1b" not in done.stdout
    assert done.stderr == "" or (name in ("vague", "hints") and "rest on the label" in done.stderr)


def test_the_flag_lifts_a_limit():
    line = "generate normal(0,1e-400) --add 1"
    assert (run(line).returncode, run(f"{line} --raise-limits 2").returncode) == (2, 0)


def test_redirected_standard_input_is_not_overwritten():
    with Path("in/rule.json").open() as source:
        assert_one_message(run("golden - -o in/rule.json", stdin=source), 2, "also an input")


@pytest.mark.parametrize(
    ("line", "closed", "words"),
    [("export -", 0, "cannot read"), ("export in/rule.json --format npz", 1, "cannot write")],
)
def test_a_closed_standard_stream(line, closed, words):
    assert_one_message(run(line, closed=closed), 2, words)


WRITERS = [
    ("golden in/rule.json -o out", "out"),
    ("generate legendre --add 3 -o out", "out"),
    ("export in/rule.json -o out", "out"),
    ("export in/rule.json --format burkardt -o out", "out_x.txt"),
    ("report in/rule.json -o out.tex", "out.tex"),
    ("plot in/rule.json -o out.svg", "out.svg"),
    ("audit in/faulty.csv --fix out", "out"),
    ("search legendre --max-add 2 --certificates .", "1.json"),
    ("search legendre --max-add 2 -o out.svg", "out.svg"),
    ("map legendre --max-start 2 --max-add 2 -o out.svg", "out.svg"),
]


def folder_contents():
    return {path.name: path.read_bytes() for path in Path().iterdir() if path.is_file()}


def signal_while_writing(number):
    return f"os.fsync = lambda _: os.kill(os.getpid(), {int(number)})"


@pytest.mark.parametrize(("line", "name"), mostly_long(WRITERS, 10))
def test_a_full_disk_or_a_kill_leaves_the_old_file_or_the_whole_new_one(line, name):
    assert run(line, seconds=60).returncode in (0, 1)  # matplotlib may have to list the fonts
    whole = folder_contents()
    for written in whole:
        Path(written).unlink()
    Path(name).write_text("old")

    assert_one_message(run(line, seconds=15, file_size=100), 2, "File too large")
    assert folder_contents() == {name: b"old"}

    killed = run(line, seconds=15, before=signal_while_writing(signal.SIGKILL))
    assert killed.returncode == -signal.SIGKILL
    for draft in Path().glob(files.DRAFT_NAME):
        draft.unlink()
    assert folder_contents() == {name: b"old"}

    ended = run(line, seconds=15, before=signal_while_writing(signal.SIGTERM))
    assert ended.returncode == -signal.SIGTERM
    assert (name, whole[name]) in folder_contents().items() <= whole.items()


@pytest.mark.long
def test_a_search_goes_on_after_a_full_disk_cut_its_journal():
    line = "search legendre --max-add 20 --json"
    assert_one_message(run(f"{line} --resume journal", file_size=600), 2, "File too large")
    assert run(f"{line} --resume journal").stdout == run(line).stdout != ""


PRINTERS = [
    ("generate legendre --add 3",),
    ("generate legendre --add 3 -o -",),
    ("verify in/rule.json",),
    ("audit in/table.csv",),
    ("search legendre --max-add 2",),
    ("map legendre --max-start 2 --max-add 2",),
    ("export in/rule.json",),
    ("export in/rule.json --format npz",),
    ("report in/rule.json --format latex",),
    ("golden in/rule.json",),
    ("compare in/rule.json in/golden.json",),
    ("--help",),
    ("--version",),
    ("verify --help",),
]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize("line", mostly_long(PRINTERS, 11))
def test_a_closed_pipe_or_a_full_disk_behind_standard_output(line):
    reader, writer = os.pipe()
    os.close(reader)
    done = run(line, stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (128 + signal.SIGPIPE, "")
    with Path("/dev/full").open("w") as full:
        assert_one_message(run(line, stdout=full), 2, "No space left")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize(
    ("line", "status"),
    mostly_long(
        [
            ("verify in/missing", 2),
            ("generate --no-such-option", 2),
            ("generate laguerre --add 1,2", 1),
            ("generate lognormal(0,1e-399) --add 3", 3),
            ("generate laguerre --add 40 --digits 5 -o out.csv --json", 0),
            ("audit in/table.csv --fix out.csv", 0),
        ],
        5,
    ),
)
def test_a_full_standard_error_leaves_the_status(line, status):
    with Path("/dev/full").open("w") as full:
        assert run(line, seconds=10, stderr=full).returncode == status
        assert run(line, seconds=10, stderr=full, stdout=full).returncode in (2, status)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize("buffering", ["", "1"])
@pytest.mark.parametrize(
    "line",
    ["certquad.verifier in/rule.json", "certquad.searching.completeness --start 1 --max-add 0"],
)
def test_the_scripts_that_run_alone_give_no_verdict_for_a_full_disk(line, buffering):
    verdict = str(certquad.verify("in/rule.json"))
    with Path("/dev/full").open("w") as full:
        for errors in (subprocess.PIPE, full):
            done = subprocess.run(
                [sys.executable, "-m", *line.split()],
                input=f"rule.json: {verdict}\n",
                stdout=full,
                stderr=errors,
                text=True,
                env={**os.environ, "PYTHONUNBUFFERED": buffering},
            )
            assert done.returncode == 2
            assert errors is full or done.stderr.endswith("No space left on device\n")
