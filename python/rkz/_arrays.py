"""Arrays and data frames, handed to the native module a few rows at a time.

So the only whole copy is the native one, whatever the type and the layout of the caller's data.
The messages keep the phrases that scikit-learn's users and its checks know.
"""

from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._arguments import WrongType

Doubles: TypeAlias = NDArray[np.float64]

BLOCK_VALUES = 1 << 15


class Table:
    """Two-dimensional data, not yet converted."""

    def __init__(self, name: str, data: Any, allows_infinity: bool = False) -> None:
        if hasattr(data, "toarray"):
            raise WrongType(f"{name} is sparse, which is not supported; pass {name}.toarray()")
        columns = list(getattr(data, "columns", []))
        self.columns = columns if columns and all(isinstance(it, str) for it in columns) else None
        self.name, self.allows_infinity = name, allows_infinity
        is_kept = hasattr(data, "iloc") or isinstance(data, np.ma.MaskedArray)
        self.data = data if is_kept else _array(name, data)
        self.shape: tuple[int, ...] = self.data.shape
        if len(self.shape) != 2:
            raise ValueError(
                f"{name} must have a row for each point, but its shape is {self.shape}. "
                "Reshape your data with reshape(-1, 1) if it has a single feature"
            )
        for count, what in zip(self.shape, ("sample", "feature"), strict=True):
            if count == 0:
                raise ValueError(
                    f"{name} has 0 {what}(s) (shape={self.shape}) while a minimum of 1 is required."
                )

    def blocks(self, width: int = 0) -> Iterator[Doubles]:
        """`width` is that of whatever the caller makes of each row, if that is wider."""
        step = max(1, BLOCK_VALUES // max(self.shape[1], width))
        for start in range(0, self.shape[0], step):
            block = self.rows(slice(start, start + step))
            faults = np.isnan(block) if self.allows_infinity else ~np.isfinite(block)
            if faults.any():
                row, column = np.argwhere(faults)[0]
                value = "NaN" if np.isnan(block[row, column]) else "infinity"
                label = repr(self.columns[column]) if self.columns else column
                raise ValueError(
                    f"{self.name} contains {value}, in row {start + row}, column {label}"
                )
            yield block

    def rows(self, which: Any) -> Doubles:
        part = getattr(self.data, "iloc", self.data)[which]
        if np.ma.is_masked(part):
            raise ValueError(f"{self.name} has masked values; leave out those rows")
        block = np.asarray(part)
        if block.dtype.kind == "c":
            raise ValueError(f"Complex data not supported: {self.name} must hold real numbers")
        if block.dtype.kind in "mM":
            raise WrongType(f"{self.name} must hold numbers, not dates or durations")
        try:
            return np.require(block, np.float64, ["C_CONTIGUOUS", "ALIGNED"])
        except (TypeError, ValueError, OverflowError) as error:
            raise WrongType(f"{self.name} must hold numbers only: {error}") from None


class Arrays(NamedTuple):
    points: Table
    candidates: Table | None
    weights: Table | None
    groups: list[tuple[str, list[int]]]


def arrays(
    points: Table, groups: Any, sample_weight: Any, candidates: Any
) -> tuple[Arrays, list[Hashable]]:
    """The data of an instance, and the label of each of its groups."""
    count = points.shape[0]
    sites = None if candidates is None else Table("candidates", candidates)
    if sites and sites.columns and points.columns and sites.columns != points.columns:
        raise ValueError(f"candidates has the columns {sites.columns}, but X has {points.columns}")
    weights = None if sample_weight is None else _weights(sample_weight, count)
    members = {} if groups is None else _members(groups, count)
    named = [(str(label), rows) for label, rows in members.items()]
    return Arrays(points, sites, weights, named), list(members)


def _array(name: str, data: Any) -> NDArray[Any]:
    try:
        return np.asarray(data)
    except (TypeError, ValueError) as error:
        raise WrongType(f"{name} is not an array: {error}") from None


def _weights(sample_weight: Any, count: int) -> Table:
    values = _array("sample_weight", sample_weight)
    if values.shape not in ((), (count,)):
        raise ValueError(f"sample_weight has the shape {values.shape}, but X has {count} rows")
    table = Table("sample_weight", np.broadcast_to(values, count).reshape(-1, 1))
    if not any(block.any() for block in table.blocks()):
        raise ValueError("sample_weight must contain at least one non-zero weight")
    return table


def _members(groups: Any, count: int) -> dict[Hashable, list[int]]:
    """Each label's rows, in the command's order. Several columns give overlapping groups."""
    labels = np.asarray(groups, dtype=object)
    if labels.ndim not in (1, 2) or len(labels) != count or labels.size == 0:
        raise ValueError(f"groups has the shape {labels.shape}, but X has {count} rows")
    columns = labels.reshape(count, -1).T
    members: dict[Hashable, list[int]] = {}
    for title, column in zip(getattr(groups, "columns", range(len(columns))), columns, strict=True):
        found: dict[Hashable, list[int]] = {}
        for row, label in enumerate(column):
            if not isinstance(label, Hashable):
                raise WrongType(f"groups has {label!r} in row {row}, which cannot be a label")
            found.setdefault(label, []).append(row)
        for label in sorted(found, key=str):
            if label is None or (
                not isinstance(label, str) and str(label) in ("nan", "NaT", "<NA>")
            ):
                raise ValueError(f"groups has a missing label in row {found[label][0]}")
            key = label if len(columns) == 1 else f"{title}={label}"
            if key in members:
                raise ValueError(f"two groups would both be called {key}")
            members[key] = found[label]
    return members
