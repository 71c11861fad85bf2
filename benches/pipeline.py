#!/usr/bin/env python3
"""Measures fpt, epas and the coresets, and prints the tables of docs/guide/solving.md.

    python3 benches/pipeline.py [--data FOLDER] [--rkz target/release/rkz]

The planar inputs are generated here, from fixed seeds. FOLDER holds adult-samples/ and uci/;
without it those rows are left out. It needs only the standard library, on Linux.
"""

import argparse
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ADULT_COLUMNS = "age,final-weight,education-num,capital-gain,capital-loss,hours-per-week"


@dataclass
class Run:
    result: dict[str, Any]
    wall: float
    cpu: float
    megabytes: float

    def usage(self) -> str:
        return f"{self.wall:.2f} | {self.cpu:.2f} | {self.megabytes:.0f}"


def run(rkz: Path, *arguments: object) -> Run:
    command = [str(rkz), *map(str, arguments), "--json"]
    started = time.monotonic()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"failed: {' '.join(command)}")
    wall, cpu = time.monotonic() - started, usage.ru_utime + usage.ru_stime
    return Run(json.loads(output), wall, cpu, usage.ru_maxrss / 1024)


def planar(folder: Path, count: int, clusters: int, seed: int = 0) -> Path:
    """Points in a 100 by 100 square, in three groups of 60%, 30% and 10%.

    Clusters are Gaussian with a deviation of 3. With none, the points are uniform.
    """
    layout, source = random.Random(0), random.Random(seed + 1)
    middles = [(layout.uniform(0, 100), layout.uniform(0, 100)) for _ in range(clusters)]
    path = folder / f"planar-{count}-{clusters}-{seed}.csv"
    with path.open("w") as file:
        file.write("x,y,group\n")
        for _ in range(count):
            if middles:
                x, y = (source.gauss(middle, 3) for middle in source.choice(middles))
            else:
                x, y = source.uniform(0, 100), source.uniform(0, 100)
            file.write(f"{x:.5f},{y:.5f},{source.choices('abc', [6, 3, 1])[0]}\n")
    return path


def approximations(rkz: Path, folder: Path, data: Path | None) -> None:
    cases: list[tuple[str, list[object]]] = []
    if data:
        for rows in (200, 10000):
            sample = data / "adult-samples" / f"adult_sex_{rows}.csv"
            cases.append((f"Adult, {rows:,} rows, k = 5", [sample, "-k", 5]))
    for name, clusters in (("clustered", 5), ("uniform", 0)):
        points, sites = planar(folder, 1000, clusters), planar(folder, 100, clusters, seed=1)
        label = f"1,000 {name} points, 100 candidates, k = 3"
        cases.append((label, [points, "--candidates", sites, "-k", 3]))
    print("| Input | Method | Guarantee | Cost / best known | Wall s | CPU s | MB |")
    print("|---|---|---|---|---|---|---|")
    for label, arguments in cases:
        solve = ["solve", *arguments, "--group", "group"]
        runs = {
            "`fpt`, ε = 0.1": run(rkz, *solve, "--method", "fpt"),
            "`epas`, ε = 0.2": run(rkz, *solve, "--method", "epas", "--epsilon", 0.2),
        }
        searched = run(rkz, *solve, "--time-limit", 10)
        best = min(each.result["cost"] for each in [searched, *runs.values()])
        for method, each in runs.items():
            ratio = each.result["guarantee"]
            guarantee = f"{ratio:.3f}" if ratio else "cut short"
            measured = f"{guarantee} | {each.result['cost'] / best:.4f} | {each.usage()}"
            print(f"| {label} | {method} | {measured} |", flush=True)


def coresets(rkz: Path, folder: Path, data: Path | None) -> None:
    clustered = planar(folder, 100_000, 5)
    cases: list[tuple[str, Path, list[object]]] = [
        ("100,000 points in 5 clusters", clustered, []),
        ("1,000,000 points in 5 clusters", planar(folder, 1_000_000, 5), []),
        ("100,000 points in 8 clusters", planar(folder, 100_000, 8), []),
        ("100,000 uniform points", planar(folder, 100_000, 0), []),
        ("100,000 points in 5 clusters, `-z 2`", clustered, ["-z", 2]),
        ("100,000 points in 5 clusters, `rings`", clustered, ["--construction", "rings"]),
    ]
    cases = [(label, path, [*more, "--group", "group"]) for label, path, more in cases]
    if data:
        adult: list[object] = ["--columns", ADULT_COLUMNS, "--standardize", "--group", "sex"]
        cases.append(("Adult, 32,561 rows in 6 dimensions", data / "uci" / "adult.csv", adult))
    print("| Input | Size | Share | Error bound | Wall s | CPU s | MB |")
    print("|---|---|---|---|---|---|---|")
    for label, path, more in cases:
        output = folder / "coreset.json"
        made = run(rkz, "coreset", path, "-k", 5, "--epsilon", 0.1, "-o", output, *more)
        size, error = made.result["size"], made.result["error_bound"]
        share = size / made.result["points"]
        print(f"| {label} | {size:,} | {share:.2%} | {error:.4f} | {made.usage()} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--data", type=Path, help="the folder of public data")
    parser.add_argument("--rkz", type=Path, default=Path("target/release/rkz"))
    parser.add_argument("--only", choices=["approximations", "coresets"])
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for table in (approximations, coresets):
            if options.only in (None, table.__name__):
                table(options.rkz, Path(folder), options.data)
                print()


if __name__ == "__main__":
    main()
