"""Reference values that the verifier has checked, each made and checked once in a run."""

from certquad.auditor.identify.candidate import Candidate
from certquad.auditor.identify.formulas import Formulas
from certquad.auditor.reference import Reference
from certquad.certificate import Certificate
from certquad.certificate.verdicts import require_verified


class Catalogue(Formulas):
    """The formulas of an audit. One catalogue may serve many files.

    verify: whether each certificate goes to the independent verifier before it is used.
    """

    def __init__(self, verify: bool = True) -> None:
        super().__init__()
        self.verify = verify
        self._verified: dict[int, Certificate] = {}

    def certified(self, candidate: Candidate, digits: int) -> Reference:
        """Enclosures for entries of so many digits. Raises what `generate` raises."""
        formula = self.enclosed(candidate, digits)
        certificate = formula.rule.certificate
        if self.verify and id(certificate) not in self._verified:
            require_verified(certificate)
            self._verified[id(certificate)] = certificate
        nodes = tuple((x.lower, x.upper) for x in formula.nodes)
        weights = tuple((w.lower, w.upper) for w in formula.weights)
        return Reference(nodes, weights, formula.degree, formula.degree_is_exact)
