"""The public functions answer an argument of the wrong kind with InputError."""

import gzip

import pytest

import certquad

RULE = certquad.generate("legendre", [1, 2])
NOT_NAMES = [1.5, b"rule.json", ["rule.json"], "", "a\0b", "\ud800"]
TAKING_A_NAME = {
    "load": certquad.load,
    "verify": certquad.verify,
    "verify, golden": lambda name: certquad.verify(RULE, golden=name),
    "save": RULE.certificate.save,
    "export": lambda name: certquad.export(RULE, output=name),
    "export, burkardt": lambda name: certquad.export(RULE, "burkardt", name),
    "report": lambda name: certquad.report(RULE, name),
    "plot": lambda name: certquad.plot(RULE, name),
    "write_golden": lambda name: certquad.write_golden(RULE, name),
    "search, certificates": lambda name: certquad.search("legendre", certificates=name),
    "search, resume": lambda name: certquad.search("legendre", resume=name),
}


@pytest.mark.parametrize("function", TAKING_A_NAME)
def test_what_names_no_file(function):
    for name in NOT_NAMES:
        with pytest.raises(certquad.InputError, match="expected the name of a file"):
            TAKING_A_NAME[function](name)


@pytest.mark.parametrize(
    "call",
    [
        lambda x: certquad.generate(x, 1),
        lambda x: certquad.generate("legendre", 1, arithmetic=x),
        lambda x: certquad.generate("legendre", 1, digits=x),
        lambda x: certquad.export(x),
        lambda x: certquad.export(RULE, x),
        lambda x: certquad.export(RULE, "c", name=x),
        lambda x: certquad.export(RULE, level=x),
        lambda x: certquad.report(RULE, format=x),
        lambda x: certquad.compare(RULE, RULE, ulps=x),
        lambda x: certquad.compare(RULE, RULE, level=x),
        lambda x: certquad.integrate(abs, RULE, atol=x),
        certquad.Certificate.from_json,
    ],
)
def test_other_arguments(call):
    for argument in (-(10**5000), [None], object()):
        with pytest.raises(certquad.InputError):
            call(argument)


def test_verify_takes_a_rule_or_a_formula():
    assert certquad.verify(RULE) == certquad.verify(RULE.certificate)
    assert certquad.verify(RULE[0]) == certquad.verify(RULE[0].certificate) != certquad.verify(RULE)


def test_a_further_gz_compresses_an_export_or_a_report(tmp_path):
    code = certquad.export(RULE, output=tmp_path / "rule.h.gz")
    appendix = certquad.report(RULE, tmp_path / "rule.tex.gz")
    assert code == certquad.export(RULE, "c")
    assert gzip.decompress((tmp_path / "rule.h.gz").read_bytes()).decode() == code
    assert gzip.decompress((tmp_path / "rule.tex.gz").read_bytes()).decode() == appendix
