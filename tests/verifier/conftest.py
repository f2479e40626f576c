import pytest

from certquad.verifier.clock import allow_time_for


@pytest.fixture(autouse=True)
def fresh_allowance():
    """For the tests that call the inside of the verifier."""
    allow_time_for(b"", 1)
