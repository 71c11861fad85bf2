#!/usr/bin/env python3
"""Measures the Python package, for docs/guide/python.md.

    make test-python && target/venv/bin/python benches/package.py [--adult FILE]

FILE is UCI Adult with a header, whose six numeric columns are clustered by `sex`.
"""

import argparse
import csv
import json
import math
import os
import statistics
import subprocess
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import numpy as np
import rkz

COLUMNS = ["age", "final-weight", "education-num", "capital-gain", "capital-loss", "hours-per-week"]


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def adult(path: Path, command: str) -> None:
    with path.open() as file:
        rows = list(csv.DictReader(file, skipinitialspace=True))
    points = np.array([[float(row[name]) for name in COLUMNS] for row in rows])
    points, sexes = (
        (points - points.mean(axis=0)) / points.std(axis=0),
        [row["sex"] for row in rows],
    )
    model, started = rkz.RobustKMedoids(10, time_limit=600), time.process_time()
    model.fit(points, groups=sexes)
    ours = time.process_time() - started
    with tempfile.NamedTemporaryFile("w", suffix=".csv") as table:
        lines = ([*point, sex] for point, sex in zip(points.tolist(), sexes, strict=True))
        csv.writer(table).writerows([[*COLUMNS, "sex"], *lines])
        table.flush()
        words = [
            command,
            "solve",
            table.name,
            *["-k", "10", "--group", "sex", "--time-limit", "600", "--json"],
        ]
        result = json.loads(subprocess.run(words, capture_output=True, check=True).stdout)
    theirs = os.times().children_user + os.times().children_system
    is_same = result["centers"] == model.medoid_indices_.tolist()
    print(f"Adult: fit {ours:.2f} CPU s, the command {theirs:.2f}; the same centres: {is_same}")
    tracemalloc.start()
    rkz.RobustKMedoids(10, time_limit=0).fit(points)
    peak = tracemalloc.get_traced_memory()[1]
    print(f"Adult: Python takes {peak / 1e6:.2f} MB, for {points.nbytes / 1e6:.2f} MB of data")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rkz", default="target/release/rkz")
    parser.add_argument("--adult", type=Path)
    args = parser.parse_args()
    claim = "var x in [0, 2]\nshow sqrt(x) - x <= 0.26"
    median = statistics.median(seconds(lambda: rkz.prove(claim)) for _ in range(200))
    print(f"prove: {1000 * median:.2f} ms a call")
    fuzzing = seconds(lambda: rkz.fuzz(lambda it: range(it["k"]), cases=1000, ratio=math.inf))
    print(f"fuzz: 1,000 cases in {fuzzing:.2f} s")
    if args.adult:
        adult(args.adult, args.rkz)


if __name__ == "__main__":
    main()
