"""Auditing a table, with and without its weight function, beside generating its rule."""

import pytest
from support.measure import best_of, seconds

import certquad

pytestmark = pytest.mark.bench


@pytest.mark.parametrize(
    ("weight", "tower", "most"),
    [
        ("legendre", "2", 5),
        ("legendre", "5", 5),
        ("legendre", "7,8", 5),
        ("legendre", "100", 5),
        ("legendre", "30,31", 5),
        ("legendre", "10,11,22,44", 5),
        ("laguerre", "20", 5),
        ("hermite", "1,2,6,10,16", 5),
        ("jacobi(1/2,3/2)", "10", 5),
        ("beta(1/2,1/2)", "1,2,4,6,12", 5),
        ("legendre", "1,2,4,8,16,32,64,128,256", 2),
    ],
)
def test_audit_beside_generate(benchmark, tmp_path, weight, tower, most):
    path = tmp_path / "table.csv"
    rule = certquad.generate(weight, tower, verify=False)
    rows = zip(*rule[-1].to_strings(33), strict=True)
    path.write_text("node,weight\n" + "".join(f"{x},{w}\n" for x, w in rows))
    assert certquad.audit(path, verify=False).verdict == "correct"

    rounds = 1 if rule[-1].points > 100 else 5
    generating = seconds(lambda: certquad.generate(weight, tower), rounds)
    ratio = best_of(benchmark, lambda: certquad.audit(path), rounds) / generating
    claimed = seconds(lambda: certquad.audit(path, weight), rounds) / generating
    benchmark.extra_info.update({"times generate": ratio, "with --weight": claimed})
    assert max(ratio, claimed) < most
