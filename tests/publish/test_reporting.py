import re
import shlex
import unicodedata
from html.parser import HTMLParser

import pytest
from support.published import command, hostile, labelled, normal, paper, pdflatex, rule, run

import certquad
from certquad.publish import figures


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(source)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data


@pytest.fixture
def without_matplotlib(monkeypatch):
    monkeypatch.setattr(figures, "find_spec", lambda name: None)


def test_the_page_is_whole_and_self_contained():
    page = Page(certquad.report(paper()))
    for part in ("beta(1/2,1/2)", "−3/16", "12 of 12", paper().certificate.sha256):
        assert part in page.text
    assert "0.00427756931309479442772123653572" in page.text  # the paper's node, to 30 digits
    assert "\\" not in page.text and "$" not in page.text
    links = [a[key] for _, a in page.tags for key in ("src", "href") if key in a]
    assert len(links) == 1 and links[0].startswith("data:image/svg+xml")


def test_the_latex_has_the_papers_polynomial():
    text = certquad.report(paper(), format="latex")
    assert r"G_{3}(t) = {t^{4}} - {2\,t^{3}} + {\frac{19}{16}\,t^{2}} - {\frac{3}{16}\,t}" in text


def test_a_hostile_label_and_file_name_stay_text(tmp_path):
    path = tmp_path / "<b>$x & %#\\.json.gz"
    hostile().certificate.save(path)
    page = Page(certquad.report(path))
    assert "<script>alert(1)</script>" in page.text and "rests on a hypothesis" in page.text
    assert not {"script", "b", "a"} & {tag for tag, _ in page.tags}
    assert not {"\x1b", "\0", "\u202e"} & set(page.text)
    certquad.report(path, tmp_path / "report.tex")
    assert "Overfull" not in pdflatex(tmp_path / "report.tex")
    typeset = "".join(run("pdftotext", "report.pdf", "-", cwd=tmp_path).split())
    assert r"\end{document}" in typeset and "Howtocheckitagain" in typeset


@pytest.mark.long
def test_accents_a_closed_mass_and_one_size_of_type(tmp_path):
    path = tmp_path / "Erdős-Łukasz-Gauß.json"
    rule("hermite", "1,2,6").certificate.save(path)
    text = certquad.report(path, tmp_path / "report.tex")
    assert len({*re.findall(r"(\\\w+)\\renewcommand", text)}) == 1 and text.isascii()
    assert r"\,dt = \sqrt{\pi}$" in text and "U+" not in text and "& error &" not in text
    assert "Overfull" not in pdflatex(tmp_path / "report.tex")
    typeset = unicodedata.normalize("NFC", run("pdftotext", "report.pdf", "-", cwd=tmp_path))
    assert "9-point Genz–Keister rule" in typeset and "Gauß" in typeset and "ő" in typeset
    assert "dt = √π" in Page(certquad.report(path)).text


def test_a_mass_without_digits_gives_intervals_and_no_figure():
    page = Page(certquad.report(labelled(rule("legendre", 2), "vague", mass=["1", "7"])))
    assert "∈ [" in page.text and "[0.499, 3.51]" in page.text and "label not checked" in page.text
    assert "img" not in {tag for tag, _ in page.tags}


CASES = {
    "named grid": lambda: rule("legendre", (), rule="fejer2", points=5, interval="0,1"),
    "fixed roots": lambda: rule("legendre", "1", fixed_polynomial="2*x^2-1"),
    "left out": lambda: rule("hermite", (), rule="genz-keister", points=7),
    "law": lambda: rule("t(12,loc=1)", 2),
    "hypothesis": lambda: rule(None, "1,2", density="exp(-x**4)", support="-inf,inf"),
    "unbounded": normal,
    "refutation": lambda: rule("hermite", "3,4"),
    "outside": lambda: rule("laguerre", "1,2"),
    "no level": lambda: rule("legendre", 1, fixed_nodes="0"),
    "one point": lambda: rule("legendre", 1),
    "zero weight": lambda: rule("legendre", 0, fixed_nodes="-1,0,1/1000,1"),
    "balls": lambda: rule("jacobi(1/3,2)", "50", arithmetic="ball", interval="2,7/2"),
    "half": lambda: rule("legendre", "25,26", digits=20),
    "vast": lambda: rule("lognormal(0,4)", 8, digits=10),
    "far off": lambda: rule("normal(1e30,1e-20)", "1,2"),
    "large mass": lambda: rule("laguerre(200)", 3),
}


@pytest.mark.long
@pytest.mark.parametrize("case", CASES)
def test_reports_of_every_kind_of_rule(tmp_path, case):
    source = CASES[case]()
    text = Page(certquad.report(source)).text
    assert "\\" not in text and ("no extension by" in text) == bool(source.certificate.refutation)
    certquad.report(source, tmp_path / "report.tex")
    assert "Overfull" not in pdflatex(tmp_path / "report.tex")


@pytest.mark.long
def test_the_appendix_goes_into_a_paper(tmp_path):
    certquad.report(paper(), tmp_path / "appendix.tex")
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\usepackage{longtable,pgfplots}\begin{document}Text\appendix"
        r"\input{appendix}\typeout{the paper goes on}\end{document}"
    )
    log = pdflatex(tmp_path / "paper.tex")
    assert "the paper goes on" in log and "Overfull" not in log


@pytest.mark.parametrize(
    "case",
    ["refutation", "zero weight", "no level", "named grid", "fixed roots", "left out", "law"],
)
def test_the_printed_command_rebuilds_the_certificate(tmp_path, case, without_matplotlib, recwarn):
    source = CASES[case]()
    line = re.search("certquad (generate .*)", Page(certquad.report(source)).text)[1]
    command(*shlex.split(line), "-o", tmp_path / "again.json")
    assert (tmp_path / "again.json").read_bytes() == source.certificate.content


def test_without_matplotlib(tmp_path, without_matplotlib):
    paper().certificate.save(tmp_path / "b.json")
    result = command("report", tmp_path / "b.json")
    assert result.exit_code == 0 and "certquad[plot]" in result.stderr
    assert "Root counts" in result.stdout and "<img" not in result.stdout
    result = command("plot", tmp_path / "b.json", "-o", tmp_path / "b.png")
    assert result.exit_code == 2 and "certquad[plot]" in result.stderr


def test_an_unknown_suffix_is_refused(tmp_path):
    with pytest.raises(certquad.InputError, match="html or latex"):
        certquad.report(paper(), tmp_path / "report.pdf")
