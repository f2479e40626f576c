"""Seeded property tests, and under CI=true no skipped test without a listed reason."""

import os

import pytest
from hypothesis import HealthCheck, settings

ALLOWED_SKIPS = {
    "needs fork": "the test changes a worker by inheritance, and Python 3.14 does not fork",
    "could not import 'Tasmanian'": "no wheel; pip compiles it for minutes, and loses its links",
}

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def _failed_if_skipped(report):
    if report.skipped and os.environ.get("CI") == "true" and not hasattr(report, "wasxfail"):
        reason = report.longrepr[2].removeprefix("Skipped: ")
        if not reason.startswith(tuple(ALLOWED_SKIPS)):
            report.outcome = "failed"
            report.longrepr = f"skipped for a reason that is not in ALLOWED_SKIPS: {reason}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _failed_if_skipped((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _failed_if_skipped((yield))
