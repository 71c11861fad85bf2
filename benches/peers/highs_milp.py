#!/usr/bin/env python3
"""Solves the assignment MILP of socially fair clustering with HiGHS, on one thread.

    benches/peers/highs_milp.py FILE.csv -k K -z Z --time-limit SECONDS

The table has numeric columns and a `group` column. Every row is a candidate, and a group's cost is
its average. Prints JSON; `seconds` is the time to build and solve the model.
It needs highspy and scipy.
"""

import argparse
import csv
import json
import time
from pathlib import Path
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.spatial.distance import cdist


def model(charges: NDArray[np.float64], groups: NDArray[np.intp], k: int) -> Any:
    """The columns are x (row after row), y and t. It asks for the least t."""
    n, count = len(charges), int(groups.max()) + 1
    pairs = np.arange(n * n)
    by_group = sparse.coo_matrix((charges.ravel(), (groups[pairs // n], pairs)))
    each_client = sparse.kron(sparse.eye(n), np.ones((1, n)))
    each_site = sparse.kron(np.ones((n, 1)), sparse.eye(n))
    blocks = [
        ([each_client, None, None], n, 1, 1),
        ([sparse.eye(n * n), -each_site, None], n * n, -highspy.kHighsInf, 0),
        ([None, np.ones((1, n)), None], 1, k, k),
        ([by_group, None, -np.ones((count, 1))], count, -highspy.kHighsInf, 0),
    ]
    matrix = sparse.bmat([row for row, *_ in blocks], format="csc")
    matrix.eliminate_zeros()
    lp, kind = highspy.HighsLp(), highspy.HighsVarType
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_cost_ = np.r_[np.zeros(n * n + n), 1.0]
    lp.col_lower_ = np.zeros(n * n + n + 1)
    lp.col_upper_ = np.r_[np.ones(n * n + n), highspy.kHighsInf]
    lp.row_lower_ = np.concatenate([np.full(size, float(low)) for _, size, low, _ in blocks])
    lp.row_upper_ = np.concatenate([np.full(size, float(high)) for _, size, _, high in blocks])
    lp.a_matrix_.start_, lp.a_matrix_.index_ = matrix.indptr, matrix.indices
    lp.a_matrix_.value_ = matrix.data
    lp.integrality_ = [kind.kContinuous] * (n * n) + [kind.kInteger] * n + [kind.kContinuous]
    return lp


def solve(path: Path, k: int, z: int, time_limit: float) -> dict[str, Any]:
    with path.open(newline="") as file:
        rows = list(csv.DictReader(file))
    groups = np.unique([row.pop("group") for row in rows], return_inverse=True)[1]
    points = np.array([[float(value) for value in row.values()] for row in rows])
    charges = cdist(points, points) ** z / np.bincount(groups)[groups, None]

    started = time.perf_counter()
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
    options = {"output_flag": False, "threads": 1, "time_limit": time_limit, "mip_rel_gap": 1e-6}
    for name, value in {**options, "mip_abs_gap": 1e-9}.items():
        highs.setOptionValue(name, value)
    highs.passModel(model(charges, groups, k))
    highs.run()
    seconds, info, cost = time.perf_counter() - started, highs.getInfo(), None
    if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
        opened = np.array(highs.getSolution().col_value[-len(rows) - 1 : -1]) > 0.5
        cost = float(np.bincount(groups, charges[:, opened].min(axis=1)).max())
    return {
        "cost": cost,
        "lower_bound": info.mip_dual_bound if np.isfinite(info.mip_dual_bound) else None,
        "seconds": round(seconds, 2),
        "status": highs.modelStatusToString(highs.getModelStatus()),
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("-k", type=int, required=True)
    parser.add_argument("-z", type=int, default=1)
    parser.add_argument("--time-limit", type=float, default=60)
    arguments = parser.parse_args()
    print(json.dumps(solve(arguments.file, arguments.k, arguments.z, arguments.time_limit)))
