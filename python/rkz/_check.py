"""`check`."""

import json
import os
from dataclasses import dataclass
from typing import Any, overload

from . import _native
from ._arguments import text, thread_count
from ._claims import Result, result_of

SOLUTION = "rkz solution"


@dataclass(frozen=True)
class CheckedSolution:
    """The `centers` have this `cost`, and no choice that holds `open` is below `lower_bound`."""

    centers: list[int]
    open: list[int]
    cost: float
    lower_bound: float
    gap: float
    optimal: bool


@overload
def check(certificate: str | os.PathLike[str], *, threads: int | None = None) -> Result: ...
@overload
def check(
    certificate: str | os.PathLike[str],
    X: Any,
    *,
    groups: Any = None,
    sample_weight: Any = None,
    candidates: Any = None,
    threads: int | None = None,
) -> CheckedSolution: ...
def check(
    certificate: str | os.PathLike[str],
    X: Any = None,
    *,
    groups: Any = None,
    sample_weight: Any = None,
    candidates: Any = None,
    threads: int | None = None,
) -> Result | CheckedSolution:
    """Replay a certificate, with no search. Raises `InvalidCertificate` unless it is valid.

    A valid certificate may refute its claim, so read the result's `verdict`. That of a clustering
    needs the arrays that `fit` was given, or as `X` the path of the file that the command read.
    """
    source, count = text("certificate", certificate), thread_count("threads", threads)
    has_more = any(it is not None for it in (groups, sample_weight, candidates))
    if X is None and not has_more:
        if source.startswith(SOLUTION):
            raise ValueError("this is the certificate of a clustering; pass its data as X")
        return result_of(_native.check_proof(source, count), source)
    if isinstance(X, str | os.PathLike):
        if has_more:
            raise ValueError("a file holds its own groups, weights and candidates")
        report = json.loads(_native.check_file(source, X, count))
    else:
        from ._arrays import Table, arrays

        data, _ = arrays(Table("X", X, allows_infinity=True), groups, sample_weight, candidates)
        report = json.loads(_native.check_arrays(source, data, count))
    del report["group_costs"]
    return CheckedSolution(**report)
