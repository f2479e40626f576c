import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the ratios are for one core


def pytest_terminal_summary(terminalreporter, config):
    """Print the ratios that each benchmark recorded."""
    session = getattr(config, "_benchmarksession", None)
    for benchmark in session.benchmarks if session else ():
        figures = (
            f"{name} {value:.3g}" if isinstance(value, float) else f"{name} {value}"
            for name, value in benchmark.extra_info.items()
        )
        terminalreporter.write_line(f"{benchmark.name}: {'; '.join(figures)}")
