"""Nested quadrature rules for any weight function, with certificates and a separate verifier."""

from importlib import import_module
from typing import Any

from certquad.version import VERSION as __version__

# Each public name and its module. They load on first use, so that the commands start quickly.
_HOMES = {
    "Audit": "auditor.result",
    "Certificate": "certificate",
    "CertquadError": "errors",
    "Comparison": "regression.result",
    "Enclosure": "numerics.enclosure",
    "ExtensionMap": "searching.results",
    "Formula": "rules.rule",
    "InputError": "errors",
    "Integral": "rules.integration",
    "NoExtensionError": "rules.generation",
    "RejectedError": "errors",
    "RepositoryAudit": "auditor.repository.result",
    "Rule": "rules.rule",
    "SearchResult": "searching.results",
    "UndecidedError": "errors",
    "Verdict": "verifier",
    "audit": "auditor.repository.running",
    "compare": "regression.comparing",
    "export": "publish.exporting",
    "extension_map": "searching.surveys",
    "generate": "rules.generation",
    "integrate": "rules.integration",
    "load": "rules.rule",
    "plot": "publish.plotting",
    "raised_limits": "limits",
    "report": "publish.reporting",
    "search": "searching.surveys",
    "sparse_grid": "rules.sparse",
    "verify": "certificate.verdicts",
    "write_golden": "regression.golden",
}
__all__ = ["__version__", *_HOMES]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'certquad' has no attribute {name!r}")
    return getattr(import_module(f"certquad.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
