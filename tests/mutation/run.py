"""Mutation-test the verifier: python tests/mutation/run.py [--all] [WORD ...]

Each module of the verifier has an entry, modules/MODULE.toml, with these keys:

    tests        the files of tests/verifier that must notice its mutants
    calculates   whether its terms, factors and constants are mutated too
    survivors    groups of the mutants that no test kills, each with `why` they are harmless

Those tests run once, which generates the certificates and shows which functions each test calls.
Then, one at a time, a forked copy of the process takes on a mutant and runs the tests that call the
changed function, until one fails. No source file is changed. The test that killed each mutant is
remembered in .pytest_cache, and the next run tries it first.

Exit status 1 means that the survivors are not exactly those that the entries explain.
"""

import argparse
import gc
import json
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
KILLERS = HERE.parents[1] / ".pytest_cache" / "killers.json"


class Campaign:
    """A pytest plugin that takes over the running of the tests."""

    def __init__(self, mutants, entries, killers):
        self.mutants, self.entries, self.killers = mutants, entries, killers
        self.survivors, self.is_child = [], False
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
        self.items = session.items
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
        deadly, index_of = defaultdict(list), {x.nodeid: i for i, x in enumerate(self.items)}
        for path, mutant in self.mutants:
            key, files = (str(path), mutant.function), self.entries[path.stem]["tests"]
            tests = [i for i in self.callers[key] if self.items[i].path.stem in files]
            last_time = [i for i in tests if i == index_of.get(self.killers.get(mutant.name))]
            tests = [*last_time, *deadly[key], *sorted(tests, key=self.seconds.get)]
            if self.survives(key, mutant, [*dict.fromkeys(tests)]):
                print(f"survived, line {mutant.line}: {mutant.name}", flush=True)
                self.survivors.append(mutant.name)
            else:
                deadly[key].insert(0, self.running[0])
                self.killers[mutant.name] = self.items[self.running[0]].nodeid
        if not self.survives(None, None, set().union(*deadly.values())):
            raise RuntimeError("a test fails in a forked process without any mutation")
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


def entry_of(path):
    entry = HERE / "modules" / f"{path.stem}.toml"
    if not entry.exists():
        sys.exit(f"{path.name} has no entry: write {entry}")
    return tomllib.loads(entry.read_text(encoding="utf-8"))


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "words", nargs="*", default=[""], help="only mutants whose name starts so, such as sturm."
    )
    parser.add_argument("--all", action="store_true", help="also run the known survivors")
    options = parser.parse_args()
    words = tuple(options.words)
    paths = [
        path
        for path in sorted(FOLDER.glob("*.py"))
        if path.stem != "__init__" and any(path.stem.startswith(w.partition(".")[0]) for w in words)
    ]
    entries = {path.stem: entry_of(path) for path in paths}
    groups = [group for entry in entries.values() for group in entry.get("survivors", [])]
    known = {name for group in groups for name in group["mutants"] if name.startswith(words)}
    mutants = [
        (path, mutant)
        for path in paths
        for mutant in mutants_of(path, entries[path.stem]["calculates"])
        if mutant.name.startswith(words)
    ]
    if not mutants:
        sys.exit(f"no mutant's name starts with {' or '.join(words)}")
    names = {m.name for _, m in mutants}
    killers = json.loads(KILLERS.read_bytes()) if KILLERS.exists() else {}
    tried = [(path, m) for path, m in mutants if options.all or m.name not in known]
    campaign = Campaign(tried, entries, killers)
    files = sorted({name for entry in entries.values() for name in entry["tests"]})
    arguments = [str(HERE.parent / "verifier" / f"{name}.py") for name in files]
    arguments += ["-q", "--tb=no", "-o", "console_output_style=classic", "--assert=plain"]
    if pytest.main([*arguments, "-p", "no:cacheprovider"], [campaign]):
        sys.exit("the tests fail without any mutation")
    KILLERS.parent.mkdir(exist_ok=True)
    KILLERS.write_text(json.dumps(killers), encoding="utf-8")
    alive = set(campaign.survivors) | (set() if options.all else known & names)
    for name in sorted(known - alive):
        print(f"listed as a survivor, but killed or gone: {name}")
    print(f"{len(names - alive)} of {len(names)} mutants killed; {len(alive - known)} unexplained")
    return int(alive != known)


if __name__ == "__main__":
    sys.exit(main())
