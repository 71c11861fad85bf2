"""Checked proofs of nonlinear inequalities, and Robust (k,z)-Clustering with certified bounds."""

from typing import TYPE_CHECKING

from ._check import CheckedSolution, check
from ._claims import Result, certify, prove
from ._fuzz import Violation, fuzz
from ._native import VERSION as __version__
from ._native import InvalidCertificate

if TYPE_CHECKING:
    from ._estimator import RobustKMedoids

__all__ = [
    "CheckedSolution",
    "InvalidCertificate",
    "Result",
    "RobustKMedoids",
    "Violation",
    "__version__",
    "certify",
    "check",
    "fuzz",
    "prove",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        # Importing scikit-learn takes a second, which only the estimator's users should pay.
        if name == "RobustKMedoids":
            from ._estimator import RobustKMedoids

            return RobustKMedoids
        raise AttributeError(f"module 'rkz' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
