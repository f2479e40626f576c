"""The cost of checking a rule in Coq, beside that of the proofs which every file carries."""

import shutil
from pathlib import Path

import pytest
from support.measure import process_cost

import certquad

pytestmark = pytest.mark.bench


@pytest.mark.skipif(shutil.which("coqc") is None, reason="needs coqc")
def test_patterson_63_costs_at_most_three_times_the_library(benchmark, tmp_path):
    text = certquad.export(Path(__file__).parents[2] / "proofs/gauss-patterson-63.json.gz", "coq")
    (tmp_path / "Rule.v").write_text(text)
    (tmp_path / "Library.v").write_text(text[: text.index("(** * The witnesses")] + "End Proofs.")

    def cost(name):
        return process_cost([shutil.which("coqc"), str(tmp_path / name)])[0]

    library = cost("Library.v")
    whole = benchmark.pedantic(cost, ["Rule.v"], rounds=1)
    benchmark.extra_info.update(seconds=whole, library=library, ratio=whole / library)
    assert whole <= 3 * library
