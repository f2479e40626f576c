"""The public names with their types. `__init__.py` loads each on first use."""

from certquad.auditor.repository.result import RepositoryAudit as RepositoryAudit
from certquad.auditor.repository.running import audit as audit
from certquad.auditor.result import Audit as Audit
from certquad.certificate import Certificate as Certificate
from certquad.certificate.verdicts import verify as verify
from certquad.errors import CertquadError as CertquadError
from certquad.errors import InputError as InputError
from certquad.errors import RejectedError as RejectedError
from certquad.errors import UndecidedError as UndecidedError
from certquad.limits import raised_limits as raised_limits
from certquad.numerics.enclosure import Enclosure as Enclosure
from certquad.publish.exporting import export as export
from certquad.publish.plotting import plot as plot
from certquad.publish.reporting import report as report
from certquad.regression.comparing import compare as compare
from certquad.regression.golden import write_golden as write_golden
from certquad.regression.result import Comparison as Comparison
from certquad.rules.generation import NoExtensionError as NoExtensionError
from certquad.rules.generation import generate as generate
from certquad.rules.integration import Integral as Integral
from certquad.rules.integration import integrate as integrate
from certquad.rules.rule import Formula as Formula
from certquad.rules.rule import Rule as Rule
from certquad.rules.rule import load as load
from certquad.rules.sparse import sparse_grid as sparse_grid
from certquad.searching.results import ExtensionMap as ExtensionMap
from certquad.searching.results import SearchResult as SearchResult
from certquad.searching.surveys import extension_map as extension_map
from certquad.searching.surveys import search as search
from certquad.verifier import Verdict as Verdict

__version__: str
