"""How the time and memory of the whole commands grow with the points, digits and file."""

import sys

import pytest
from support.measure import process_cost

pytestmark = pytest.mark.bench
CERTQUAD = [sys.executable, "-m", "certquad"]


def costs(benchmark, folder, requests):
    """For each pair of points and digits: the seconds and MiB to generate, and to verify."""
    rows = []

    def measure():
        for points, digits in requests:
            tower = ",".join(str(2**k) for k in range(points.bit_length()))
            path = folder / f"{points}-{digits}.json"
            options = ["--add", tower, "--digits", str(digits), "--no-verify", "-o", path]
            made = process_cost([*CERTQUAD, "generate", "legendre", *options])
            rows.append((*made, *process_cost([*CERTQUAD, "verify", path])))
            figures = "generate {:.2f} s {:.0f} MiB, verify {:.2f} s {:.0f} MiB".format(*rows[-1])
            benchmark.extra_info[f"{points}x{digits}"] = f"{figures}, {path.stat().st_size} bytes"

    benchmark.pedantic(measure)
    return rows


def test_twice_the_points(benchmark, tmp_path):
    """There are n² products of numbers of O(n) bits, so no cost need grow faster than n⁴."""
    *_, before, after = costs(benchmark, tmp_path, [(n, 50) for n in (63, 127, 255, 511)])
    assert all(b < 16 * a for a, b in zip(before, after, strict=True))


def test_ten_times_the_digits(benchmark, tmp_path):
    """Schoolbook products take 100 times as long, and nothing need take 10 times the memory."""
    *_, before, after = costs(benchmark, tmp_path, [(63, digits) for digits in (50, 500, 5000)])
    assert all(b < k * a for a, b, k in zip(before, after, (100, 10, 100, 10), strict=True))


def test_ten_times_the_file_to_audit(benchmark, tmp_path):
    routine = """
    double f{0}(double a, double b) {{
        static const double x[3] = {{-0.7745966692414834, 0.0, 0.7745966692414834}};
        static const double w[3] = {{0.5555555555555556, 0.8888888888888888, 0.5555555555555556}};
    {1}    return a;
    }}
    """
    rows = []

    def measure():
        for count in (50, 500):
            path, work = tmp_path / f"{count}.c", "    a = a * b + g(a, b); /* other work */\n" * 40
            path.write_text("".join(routine.format(i, work) for i in range(count)))
            rows.append(process_cost([*CERTQUAD, "audit", path]))
            figures = "{:.2f} s {:.0f} MiB".format(*rows[-1])
            benchmark.extra_info[f"{path.stat().st_size} bytes"] = figures

    benchmark.pedantic(measure)
    assert all(b < 12 * a for a, b in zip(*rows, strict=True))
