"""The trusted part of certquad: it checks every claim of a certificate.

This folder imports only the standard library and itself. Copied anywhere, it runs as
`python -S -m verifier FILE`. proofs/soundness.md says why an accepted certificate is true.
"""

from .checks import check_form, verify
from .verdict import Check, MalformedError, Verdict

__all__ = ["Check", "MalformedError", "Verdict", "check_form", "verify"]
