"""A certified rule audits as correct in any layout, and one changed digit is found and mended."""

from decimal import Decimal
from functools import cache

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from support import layouts

import certquad

RULES = [
    ("legendre", "3", ""),
    ("legendre", "8", ""),
    ("legendre", "7,8", ""),
    ("legendre", "1,2,4,8", ""),
    ("legendre", "4", "-1,1"),
    ("legendre", "4", "-1"),
    ("uniform(0,1)", "6", ""),
    ("hermite", "1,2,6", ""),
    ("normal(0,1)", "7", ""),
    ("laguerre", "5", ""),
    ("beta(1/2,1/2)", "1,2,4,6", ""),
    ("jacobi(1,0)", "6", ""),
]
TEXT_FORMATS = {
    "csv": "csv",
    "json": "json",
    "c": "h",
    "fortran": "f90",
    "python": "py",
    "julia": "jl",
    "matlab": "m",
    "latex": "tex",
    "markdown": "md",
}


@cache
def rule_of(weight, tower, fixed):
    return certquad.generate(weight, tower, fixed_nodes=fixed)


def check_round_trip(folder, data):
    formula = rule_of(*data.draw(st.sampled_from(RULES)))[-1]
    layout = data.draw(st.sampled_from(sorted(layouts.LAYOUTS)))
    places = data.draw(st.integers(10, 33))
    columns = [[f"{Decimal(v):.{places}f}" for v in column] for column in formula.to_strings(45)]
    path = layouts.write(layout, folder, *columns)
    sound = {file.name: file.read_bytes() for file in folder.iterdir()}
    (table,) = certquad.audit(path, verify=False).tables
    assert (table.verdict, table.points) == ("correct", formula.points)

    column, row = data.draw(st.integers(0, 1)), data.draw(st.integers(0, formula.points - 1))
    right = columns[column][row]
    at = data.draw(st.sampled_from([i for i, c in enumerate(right[:-2]) if c.isdigit()]))
    digit = data.draw(st.sampled_from([c for c in "0123456789" if c != right[at]]))
    columns[column][row] = right[:at] + digit + right[at + 1 :]
    result = certquad.audit(layouts.write(layout, folder, *columns), verify=False)
    (finding,) = result.findings
    assert (result.verdict, finding.column) == ("wrong", ("node", "weight")[column])
    assert finding.number.value == Decimal(columns[column][row])

    (folder / "fixed").mkdir()
    result.fix(folder / "fixed" / path.name)
    assert {file.name: file.read_bytes() for file in (folder / "fixed").iterdir()} == sound


@settings(max_examples=40, phases=[Phase.generate])
@given(data=st.data())
def test_round_trip(tmp_path_factory, data):
    check_round_trip(tmp_path_factory.mktemp("table"), data)


@pytest.mark.long
@settings(max_examples=400, phases=[Phase.generate])
@given(data=st.data())
def test_many_round_trips(tmp_path_factory, data):
    check_round_trip(tmp_path_factory.mktemp("table"), data)


@pytest.mark.parametrize("is_half", [False, True])
@pytest.mark.parametrize("kind", TEXT_FORMATS)
def test_exports_are_correct(tmp_path, kind, is_half):
    path = tmp_path / f"rule.{TEXT_FORMATS[kind]}"
    rule = rule_of("beta(1/2,1/2)", "1,2,4", "")
    certquad.export(rule, kind, path, level="all", half=is_half, index=True)
    result = certquad.audit(path, verify=False)
    assert [(t.verdict, t.points) for t in result.tables] == [("correct", n) for n in (1, 3, 7)]


@pytest.mark.parametrize("weight", ["triangular(0,1,3)", "lognormal(0,1)"])
def test_an_exports_comment_suggests_its_weight_function_but_is_not_believed(tmp_path, weight):
    path = tmp_path / "rule.py"
    certquad.export(rule_of(weight, "4", ""), output=path)
    (table,) = certquad.audit(path).tables
    assert (table.verdict, table.weight) == ("correct", weight)
    path.write_text(path.read_text().replace(weight, weight.replace("1", "2")))
    assert certquad.audit(path).verdict != "correct"
