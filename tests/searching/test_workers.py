"""Processes and clusters give the output of one job, whatever is killed on the way."""

import json
import multiprocessing
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from contextlib import ExitStack, contextmanager, suppress

import psutil
import pytest

import certquad
from certquad.searching import exploring
from certquad.searching.screening import Screen
from certquad.workers import cluster as cluster_pool
from certquad.workers import pools

SEARCH = [
    sys.executable,
    "-m",
    "certquad",
    "search",
    "legendre",
    "--start=1-12",
    "--max-add=44",
    "--json",
]
OLD_DASK = """
import distributed.versions as v
v.get_package_info = lambda names, f=v.get_package_info: f(names) | {"distributed": "2021.1.0"}
"""
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@contextmanager
def running(*command):
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition, seconds=120):
    due = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < due
        time.sleep(0.01)


@contextmanager
def midway(journal, *options):
    """A search that has recorded some new work, and has more to do."""

    def lines():
        return journal.read_bytes().count(b"\n") if journal.exists() else 0

    before = lines()
    with running(*SEARCH, "--resume", journal, *options) as search:
        wait_until(lambda: lines() > before + 20 or search.poll() is not None)
        assert search.poll() is None
        yield search


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


@pytest.fixture(scope="module")
def expected():
    return subprocess.check_output(SEARCH)


@pytest.fixture
def cluster(tmp_path):
    """The address of a scheduler, the scheduler, and its two workers."""
    dask, card = [sys.executable, "-m", "dask"], tmp_path / "scheduler.json"
    with ExitStack() as stack:
        options = ["--port", "0", "--scheduler-file", card]
        scheduler = stack.enter_context(running(*dask, "scheduler", *LOOPBACK, *options))
        wait_until(lambda: card.exists() and card.read_text().endswith("}"))
        address = json.loads(card.read_text())["address"]
        worker = [*dask, "worker", address, *LOOPBACK, "--nthreads", "1", "--no-nanny"]
        workers = [stack.enter_context(running(*worker)) for _ in range(2)]
        from distributed import Client

        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, scheduler, workers


@pytest.mark.parametrize("options", [{}, {"best_for_degree": 45}, {"positive": True}])
def test_two_jobs_and_the_smallest_tasks_change_nothing(monkeypatch, options):
    alone = certquad.search("legendre", "1-3", 16, **options).to_dict()
    monkeypatch.setattr(exploring, "TASK_SECONDS", 0)
    assert certquad.search("legendre", "1-3", 16, jobs=2, **options).to_dict() == alone
    assert not multiprocessing.active_children()


@pytest.mark.parametrize("weight", ["laguerre", "halfnormal(1)"])
def test_two_jobs_write_the_same_certificates(tmp_path, weight):
    written = []
    for jobs in (1, 2):
        folder = tmp_path / str(jobs)
        certquad.search(weight, max_add=5, certificates=folder, verify=False, jobs=jobs)
        written.append({path.name: path.read_bytes() for path in folder.iterdir()})
    assert written[0] == written[1] != {}


@pytest.mark.skipif(multiprocessing.get_all_start_methods()[0] != "fork", reason="needs fork")
def test_a_task_that_kills_every_worker_is_given_up(monkeypatch):
    monkeypatch.setattr(Screen, "decide", lambda *_: os._exit(1))
    with pytest.raises(certquad.UndecidedError, match="keep dying"):
        certquad.search("legendre", jobs=2)
    assert not multiprocessing.active_children()


def test_a_scheduler_that_is_not_there(monkeypatch):
    monkeypatch.setattr(cluster_pool, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(certquad.InputError, match="cannot connect"):
            certquad.search("legendre", scheduler=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")


def assert_one_line_and_status_2(address, words):
    done = subprocess.run(
        [*SEARCH, "--scheduler", address], capture_output=True, text=True, timeout=120
    )
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1), done.stderr
    assert words in done.stderr


@pytest.mark.long
@pytest.mark.parametrize(
    "answer", [b"", b"HTTP/1.1 400 Bad Request\r\n\r\n", bytes(64)], ids=range(3)
)
def test_a_server_that_is_no_scheduler(answer):
    with socket.create_server(("127.0.0.1", 0)) as server, ExitStack() as connections:

        def serve():
            with suppress(OSError):
                for _ in range(1000):
                    connections.enter_context(server.accept()[0]).sendall(answer)

        threading.Thread(target=serve, daemon=True).start()
        address = f"tcp://127.0.0.1:{server.getsockname()[1]}"
        assert_one_line_and_status_2(address, "cannot connect")


@pytest.mark.long
@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("import certquad.version as v; v.VERSION = '0.0.1'", "does not have certquad"),
        ("import sys; sys.modules['certquad'] = None", "does not have certquad"),
        (OLD_DASK, "distributed '2021.1.0'"),
        ("def dask_setup(s): s.handlers['register-client'] = lambda **_: 1 / 0", "cannot connect"),
    ],
)
def test_a_scheduler_of_another_version(tmp_path, change, words):
    (tmp_path / "other.py").write_text(change)
    card = tmp_path / "scheduler.json"
    options = ["--port", "0", "--scheduler-file", card, "--preload", tmp_path / "other.py"]
    with running(sys.executable, "-m", "dask", "scheduler", *LOOPBACK, *options):
        wait_until(lambda: card.exists() and card.read_text().endswith("}"))
        assert_one_line_and_status_2(json.loads(card.read_text())["address"], words)


@pytest.mark.long
@pytest.mark.parametrize("method", ["spawn", "forkserver"])
@pytest.mark.parametrize("guard", ["True", "__name__ == '__main__'"])
def test_a_missing_main_guard_is_named(tmp_path, method, guard):
    (tmp_path / "script.py").write_text(
        f"import multiprocessing, certquad\n"
        f"multiprocessing.set_start_method({method!r}, force=True)\n"
        f"if {guard}:\n"
        f"    print(len(certquad.search('legendre', max_add=2, jobs=2)))\n"
    )
    done = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True)
    if guard == "True":
        assert done.stderr.count("Traceback") == 1 and '__name__ == "__main__"' in done.stderr
    else:
        assert (done.stdout, done.stderr) == ("2\n", "")


@pytest.mark.long
def test_a_local_worker_is_killed(tmp_path, expected):
    with midway(tmp_path / "journal", "--jobs=2") as search:
        psutil.Process(search.pid).children(recursive=True)[-1].kill()
        assert search.communicate()[0] == expected
        assert search.returncode == 0


@pytest.mark.long
def test_the_search_is_killed_and_resumed(tmp_path, expected):
    journal = tmp_path / "journal"
    for number, jobs in ((signal.SIGKILL, 2), (signal.SIGINT, 2), (signal.SIGTERM, 1)):
        with midway(journal, f"--jobs={jobs}") as search:
            workers = psutil.Process(search.pid).children(recursive=True)
            assert bool(workers) == (jobs > 1)
            search.send_signal(number)
            assert search.wait() == -number
            wait_until(lambda workers=workers: all(map(is_gone, workers)), 10)
    assert subprocess.check_output([*SEARCH, "--resume", journal]) == expected


@pytest.mark.long
def test_a_cluster_whose_search_worker_and_scheduler_are_killed(tmp_path, expected, cluster):
    address, scheduler, workers = cluster
    with midway(tmp_path / "journal", "--scheduler", address) as search:
        search.kill()
    with midway(tmp_path / "journal", "--scheduler", address) as search:
        workers[0].kill()
        assert search.communicate()[0] == expected
        assert search.returncode == 0

    result = certquad.search("laguerre", max_add=4, scheduler=address, certificates=tmp_path / "c")
    assert len(list(tmp_path.glob("c/*"))) == len(result) + result.refuted

    with midway(tmp_path / "second", "--scheduler", address) as search:
        scheduler.kill()
        assert search.wait(90) == 3
    assert subprocess.check_output([*SEARCH, "--resume", tmp_path / "second"]) == expected


def test_on_windows_more_jobs_than_its_executor_takes(monkeypatch):
    """The executor's own check sees the platform too, and raises ValueError past 61."""
    with monkeypatch.context() as windows:
        windows.setattr(sys, "platform", "win32")
        pool = pools.ProcessPool(200)
    assert pool.slots() == 61
    pool.close()
