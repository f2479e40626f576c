"""Mutation-test the verifier: python tests/mutation/run.py [--all] [WORD]

The tests of tests/verifier run once, which generates the certificates and shows which functions
each test calls. Then, one at a time, a forked copy of the process takes on a mutant and runs the
tests of its module that call the changed function, until one fails. No file is changed.

Exit status 1 means that a mutant survived that survivors.toml does not explain.
"""

import argparse
import gc
import mmap
import os
import resource
import signal
import sys
import time
import tomllib
import warnings
from collections import defaultdict
from pathlib import Path
from types import CodeType, FunctionType

import pytest
from mutants import mutants_of

from certquad import verifier

HERE, FOLDER = Path(__file__).parent, Path(verifier.__file__).parent
MEMORY, BROKEN = 3 * 2**30, 70
TESTS = {
    "__main__": "standalone",
    "arithmetic": "arithmetic",
    "checks": "false_values forgeries form golden hints limits statement",
    "claims": "false_values forgeries form hints limits",
    "clock": "limits",
    "extension": "false_values forgeries hints",
    "fields": "forgeries form golden limits",
    "formula": "algebra false_values forgeries",
    "golden": "golden",
    "hankel": "algebra hints",
    "moments": "forgeries moments",
    "polynomials": "algebra forgeries",
    "statement": "statement",
    "sturm": "algebra",
    "verdict": "statement",
}
"""For each module, the test files that must notice its mutants."""


class Campaign:
    """A pytest plugin that takes over the running of the tests."""

    def __init__(self, mutants):
        self.mutants, self.survivors, self.is_child = mutants, [], False
        self.callers, self.seconds = defaultdict(set), {}
        self.running = memoryview(mmap.mmap(-1, 8)).cast("q")  # shared with the child

    @pytest.hookimpl(tryfirst=True)
    def pytest_collection(self):
        from hypothesis import Phase, settings

        settings.register_profile("unshrunk", settings.default, phases=[Phase.generate])
        settings.load_profile("unshrunk")

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, call):
        if self.is_child and call.excinfo:
            os._exit(1)

    def pytest_runtestloop(self, session):
        self.items = [item for item in session.items if item.path.stem != "test_fuzz"]
        for index in range(len(self.items)):
            self.trace(index)
        if session.testsfailed:
            return True
        print()  # ends the line of dots
        session.config.pluginmanager.unregister(name="terminalreporter")
        self.functions = defaultdict(list)
        for x in gc.get_objects():
            if type(x) is FunctionType and x.__code__.co_filename.startswith(str(FOLDER)):
                self.functions[x.__code__.co_filename, x.__qualname__].append(x)
        gc.freeze()
        inside = [tests for (file, _), tests in self.callers.items() if Path(file).parent == FOLDER]
        if not self.survives(None, None, set().union(*inside)):
            raise RuntimeError("a test fails in a forked process without any mutation")
        killers = defaultdict(list)
        for path, mutant in self.mutants:
            key = str(path), mutant.function
            files = [f"test_{name}" for name in TESTS[path.stem].split()]
            tests = [i for i in self.callers[key] if self.items[i].path.stem in files]
            tests.sort(key=self.seconds.get)
            if self.survives(key, mutant, [*dict.fromkeys(killers[key] + tests)]):
                print(f"survived, line {mutant.line}: {mutant.name}", flush=True)
                self.survivors.append(mutant.name)
            else:
                killers[key].insert(0, self.running[0])
        return True

    def run_test(self, index):
        item = self.items[index]
        item.ihook.pytest_runtest_protocol(item=item, nextitem=None)

    def trace(self, index):
        called, start = set(), time.process_time()
        sys.settrace(lambda frame, *_: called.add(frame.f_code))
        self.run_test(index)
        sys.settrace(None)
        self.seconds[index] = time.process_time() - start
        for code in called:
            self.callers[code.co_filename, code.co_qualname].add(index)

    def survives(self, key, mutant, tests):
        """A test that takes far longer than it did counts as failed: the timer ends the child."""
        if (child := os.fork()) == 0:
            status = BROKEN
            try:
                self.is_child = True
                resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
                if mutant:
                    self.install(key, mutant)
                for index in tests:
                    self.running[0] = index
                    signal.setitimer(signal.ITIMER_VIRTUAL, 0.5 + 3 * self.seconds[index])
                    self.run_test(index)
                status = 0
            finally:
                os._exit(status)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if status == BROKEN:
            raise RuntimeError(f"cannot run the tests on {mutant and mutant.name}")
        return status == 0

    def install(self, key, mutant):
        warnings.simplefilter("ignore", SyntaxWarning)
        codes = {(c.co_qualname, c.co_firstlineno): c for c in _within(mutant.compiled(key[0]))}
        first, *others = self.functions[key]
        for function in (first, *others):
            function.__code__ = codes[key[1], function.__code__.co_firstlineno]


def _within(code):
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _within(constant)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("word", nargs="?", default="", help="only the mutants with it in the name")
    parser.add_argument("--all", action="store_true", help="also run the known survivors")
    options = parser.parse_args()
    groups = tomllib.loads((HERE / "survivors.toml").read_text(encoding="utf-8")).values()
    known = {name for group in groups for name in group["mutants"] if options.word in name}
    mutants = [(path, m) for path in sorted(FOLDER.glob("*.py")) for m in mutants_of(path)]
    mutants = [(path, m) for path, m in mutants if options.word in m.name]
    names = {m.name for _, m in mutants}
    campaign = Campaign([(path, m) for path, m in mutants if options.all or m.name not in known])
    arguments = [
        "-q",
        "--tb=no",
        "-o",
        "console_output_style=classic",
        "--assert=plain",
        "-p",
        "no:cacheprovider",
    ]
    if pytest.main([str(HERE.parent / "verifier"), *arguments], [campaign]):
        sys.exit("the tests fail without any mutation")
    alive = set(campaign.survivors) | (set() if options.all else known & names)
    for name in sorted(known - alive):
        print(f"listed in survivors.toml, but killed or gone: {name}")
    print(f"{len(names - alive)} of {len(names)} mutants killed; {len(alive - known)} unexplained")
    return int(alive != known)


if __name__ == "__main__":
    sys.exit(main())
