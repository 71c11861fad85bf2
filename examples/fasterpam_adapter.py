"""Lets `rkz fuzz` test FasterPAM, from the `kmedoids` package (pip install kmedoids numpy).

FasterPAM solves k-medoids and promises no ratio, so narrow the cases to match:

    rkz fuzz --solver 'python3 examples/fasterpam_adapter.py {}' \
        --groups one --unweighted --medoids --ratio inf

A second argument chooses the start: `random` (the package's default), `build` or `first`.
"""

import json
import sys

import kmedoids
import numpy as np


def main(path: str, start: str = "random") -> None:
    with open(path, encoding="utf-8") as file:
        case = json.load(file)
    points = np.array(case["points"])
    costs = np.linalg.norm(points[:, None] - points[None, :], axis=2) ** case["z"]
    result = kmedoids.fasterpam(costs, case["k"], init=start, random_state=0, n_cpu=1)
    print(json.dumps({"centers": result.medoids.tolist(), "cost": float(result.loss)}))


if __name__ == "__main__":
    main(*sys.argv[1:])
