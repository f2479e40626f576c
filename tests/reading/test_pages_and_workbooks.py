"""Tables in HTML, notebooks and workbooks, as the audit judges and repairs them."""

import json

import openpyxl
import pytest
from support.published import command as run

import certquad

# Gauss–Legendre with 4 points, from Abramowitz and Stegun's Table 25.4.
X = ["-0.861136311594053", "-0.339981043584856", "0.339981043584856", "0.861136311594053"]
W = ["0.347854845137454", "0.652145154862546", "0.652145154862546", "0.347854845137454"]
BAD = [*W[:2], "0.652145154682546", W[3]]


def page(weights):
    rows = "".join(
        f"<TR>{'<td rowspan=4>4' * (i == 0)}"
        f"<td title='a > b'><span>{x.replace('-', '&minus;')}</span>"
        f"\n<td>\n  {w[:7]}&#8201;{w[7:12]}&thinsp;{w[12:]}\n"
        for i, (x, w) in enumerate(zip(X, weights, strict=True))
    )
    return (
        "<h2>Gauss</h2><!-- <table><tr><td>0.1<td>0.2</table> --><script>a = '<td>'</script>\n"
        f"<table>\n<tr><th>n</th><th>x<sub>i</sub></th><th>w<sub>i</sub></th></tr>\n{rows}</table>"
    )


def notebook(*cells, language="python", as_lines=True):
    return json.dumps(
        {
            "cells": [
                {"cell_type": kind, "source": text.splitlines(True) if as_lines else text}
                for kind, text in cells
            ],
            "metadata": {"kernelspec": {"language": language}},
            "nbformat": 4,
        },
        indent=1,
    )


def in_python(weights, **options):
    nodes = f'%matplotlib inline\nprint("ξ # \\\\")\nx = [{", ".join(X)}]'
    return notebook(
        ("code", nodes),
        ("markdown", "It's"),
        ("code", f"w = [{(',' + chr(10)).join(weights)}]"),
        **options,
    )


def in_markdown(weights):
    rows = "".join(f"| {x} | {w} |\n" for x, w in zip(X, weights, strict=True))
    return notebook(("markdown", f"# Gauss\n\n| node | weight |\n|---|---|\n{rows}"))


DOCUMENTS = {
    "page.html": page,
    "lines.ipynb": in_python,
    "string.ipynb": lambda weights: in_python(weights, as_lines=False),
    "r.ipynb": lambda w: notebook(
        ("code", f"x <- c({','.join(X)})\nw <- c({','.join(w)})"), language="R"
    ),
    "markdown.ipynb": in_markdown,
}


@pytest.mark.parametrize("name", DOCUMENTS)
def test_a_blunder_is_found_at_its_line_and_mended(tmp_path, name):
    path, text = tmp_path / name, DOCUMENTS[name](BAD)
    path.write_text(text, "utf-8")
    result = certquad.audit(path)
    (finding,) = result.findings
    assert "82546" in text.splitlines()[finding.line - 1]
    result.fix(tmp_path / f"fixed-{name}")
    assert (tmp_path / f"fixed-{name}").read_text("utf-8") == DOCUMENTS[name](W)
    assert certquad.audit(tmp_path / f"fixed-{name}").verdict == "correct"


def test_each_sheet_of_a_workbook_is_audited_and_none_is_rewritten(tmp_path):
    book = openpyxl.Workbook()
    for title, weights in (("sound", W), ("faulty", BAD)):
        sheet = book.create_sheet(title)
        for row in (["Gauss"], [], [None, "node", "weight"]):
            sheet.append(row)
        for x, w in zip(X, weights, strict=True):
            sheet.append([None, float(x), float(w)])
    book.save(tmp_path / "rules.xlsx")
    result = certquad.audit(tmp_path / "rules.xlsx")
    assert [table.verdict for table in result.tables] == ["correct", "wrong"]
    assert [finding.line for finding in result.findings] == [6]
    done = run("audit", tmp_path / "rules.xlsx", "--fix", tmp_path / "out.xlsx")
    assert done.exit_code in (1, 2) and "workbook" in done.output and "faulty" in done.output
    assert not (tmp_path / "out.xlsx").exists()


def test_a_damaged_workbook_is_named(tmp_path):
    openpyxl.Workbook().save(tmp_path / "a.xlsx")
    (tmp_path / "a.xlsx").write_bytes((tmp_path / "a.xlsx").read_bytes()[:-30])
    with pytest.raises(certquad.InputError, match="workbook is damaged"):
        certquad.audit(tmp_path / "a.xlsx")
