#!/usr/bin/env python3
"""Measures `rkz solve` and `rkz check` on public data, for docs/methods/scale.md.

    benches/clustering.py DATA --peer PEER [--rows pmed,adult-100] [--json results.json]

DATA holds orlib/ (pmed1.txt to pmed40.txt, pmedopt.txt, kcenteropt.txt), tsplib/, uci/adult.csv and
adult-samples/. PEER is a MILP solver script: `PEER FILE -k K -z Z --time-limit S` prints JSON with
`cost`, `lower_bound`, `seconds` and `status`. It runs under this interpreter, as does FasterPAM
(the `kmedoids` package, with numpy and scipy). A comparison whose peer is absent is marked as such.

The exit code is 1 if a target is missed. A bound above a published optimum, or a certificate that
`rkz check` rejects, ends the run at once.
"""

from __future__ import annotations

import argparse
import csv
import importlib.util
import itertools
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

# Distances rounded down. Duran-Mateluna, Ales and Elloumi, EJOR 308 (2023).
MEDIAN_OPTIMA = {
    ("rl1304", 5): 3099073,
    ("rl1304", 10): 2134295,
    ("rl1304", 20): 1412108,
    ("rl1304", 50): 795012,
    ("pcb3038", 10): 1211704,
    ("usa13509", 25): 234600221,
}
# Exact distances, to two decimals. Liu et al., IEEE Access 8 (2020).
RADIUS_OPTIMA = {("u1060", 10): 2273.08, ("u1060", 20): 1580.80}
K_AND_Z = list(itertools.product((5, 10), (1, 2)))


@dataclass
class Measurement:
    """One `rkz solve`, from start to exit, and the `rkz check` of its certificate."""

    name: str
    cost: float
    lower_bound: float
    gap: float
    optimal: bool
    seconds: float
    megabytes: float
    check_seconds: float
    certificate_megabytes: float

    def __str__(self) -> str:
        gap = "proved" if self.optimal else f"gap {100 * self.gap:.3g}%"
        return f"{gap} in {duration(self.seconds)}"

    def resources(self) -> str:
        return (
            f"{self.megabytes:.0f} MB; check {duration(self.check_seconds)}, "
            f"certificate {rounded(self.certificate_megabytes)} MB"
        )


@dataclass
class Row:
    """A line of the table. `met` is None where there is no target, or no peer to judge it by."""

    work: str
    target: str
    result: str
    met: bool | None


def rounded(value: float) -> str:
    return f"{value:.2g}" if value < 10 else f"{value:.0f}"


def duration(seconds: float) -> str:
    return f"{rounded(seconds)} s"


def timed(command: list[str]) -> tuple[dict[str, Any], float, float]:
    """Runs a command that prints JSON. Gives that, its wall seconds and its peak megabytes."""
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        started = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if process.returncode != 0:
            sys.exit(f"{' '.join(command)} failed:\n{(errors.read() + output.read()).decode()}")
        peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        return json.load(output), seconds, peak_bytes / 1e6


@dataclass
class Bench:
    rkz: str
    data: Path
    peer: Path | None
    peer_seconds: float
    scratch: Path
    log: list[dict[str, Any]]

    def solve(self, path: Path, options: str, optimum: float | None = None) -> Measurement:
        certificate = self.scratch / "solution.cert"
        solve = [self.rkz, "solve", str(path), "--json", "-o", str(certificate), *options.split()]
        result, seconds, megabytes = timed(solve)
        _, check_seconds, _ = timed([self.rkz, "check", str(certificate), "--json", "--data", str(path)])
        measured = Measurement(
            f"{path.stem} {options}",
            result["cost"],
            result["lower_bound"],
            result["gap"],
            result["optimal"],
            seconds,
            megabytes,
            check_seconds,
            certificate.stat().st_size / 1e6,
        )
        print(f"{measured.name}: cost {measured.cost:.9g}, {measured}", file=sys.stderr)
        self.log.append(asdict(measured))
        if optimum is not None and measured.lower_bound > optimum:
            sys.exit(f"{measured.name}: the bound {measured.lower_bound} is above {optimum}")
        return measured

    def milp(self, path: Path, k: int, z: int, ours: Measurement) -> dict[str, Any] | None:
        if self.peer is None:
            return None
        options = f"-k {k} -z {z} --time-limit {self.peer_seconds}".split()
        result, _, _ = timed([sys.executable, str(self.peer), str(path), *options])
        print(f"  peer: {result['status']} in {result['seconds']} s", file=sys.stderr)
        self.log.append({"name": f"peer on {ours.name}", **result})
        cost, bound = result["cost"] or float("inf"), result["lower_bound"] or 0
        if ours.lower_bound > cost or bound > ours.cost * (1 + 1e-6):
            sys.exit(f"{ours.name}: the peer's range {bound} to {cost} contradicts {ours}")
        return result

    def sample(self, attribute: str, rows: int) -> Path:
        return self.data / "adult-samples" / f"adult_{attribute}_{rows}.csv"

    def graphs(self, optima_file: str, options: str) -> list[tuple[Measurement, float]]:
        lines = (self.data / "orlib" / optima_file).read_text().splitlines()
        optima = [line.split() for line in lines if line.startswith("pmed")]
        return [
            (self.solve(self.data / "orlib" / f"{name}.txt", options, float(best)), float(best))
            for name, best in optima
        ]


def spread(runs: list[Measurement]) -> str:
    seconds = [run.seconds for run in runs]
    return f"median {duration(statistics.median(seconds))}, slowest {duration(max(seconds))}"


def pmed(bench: Bench) -> Iterator[Row]:
    runs = bench.graphs("pmedopt.txt", "--time-limit 60")
    found = sum(run.cost == best for run, best in runs)
    proved = sum(run.optimal and run.seconds <= 10 for run, _ in runs)
    result = f"{found} found, {proved} proved within 10 s: {spread([run for run, _ in runs])}"
    target = "40 optima found, 35 proved within 10 s each"
    yield Row("pmed1–40, p-median", target, result, found == 40 and proved >= 35)


def pmed_radius(bench: Bench) -> Iterator[Row]:
    runs = bench.graphs("kcenteropt.txt", "--objective radius --time-limit 60")
    proved = sum(run.optimal and run.cost == best for run, best in runs)
    result = f"{proved} proved: {spread([run for run, _ in runs])}"
    yield Row("pmed1–40, radius", "35 proved within 60 s each", result, proved >= 35)


def tsplib(bench: Bench) -> Iterator[Row]:
    targets = {"rl1304": (0.001, 20), "usa13509": (0.005, 60)}
    for (name, k), optimum in MEDIAN_OPTIMA.items():
        gap, limit = targets.get(name, (None, 60))
        options = f"-k {k} --round floor --time-limit {limit}"
        run = bench.solve(bench.data / "tsplib" / f"{name}.tsp", options, optimum)
        found = "the published optimum" if run.cost == optimum else f"cost {run.cost:.0f}"
        work, result = f"{name}, p = {k}", f"{found}, {run}"
        if gap is None:
            yield Row(work, "", result, None)
        elif name == "rl1304":
            met = run.gap <= gap and run.cost == optimum
            yield Row(work, f"the optimum, gap {gap:.1%} in {limit} s", result, met)
        else:
            yield Row(work, f"gap {gap:.1%} in {limit} s", result, run.gap <= gap)


def tsplib_radius(bench: Bench) -> Iterator[Row]:
    for (name, k), optimum in RADIUS_OPTIMA.items():
        options = f"-k {k} --objective radius --time-limit 60"
        run = bench.solve(bench.data / "tsplib" / f"{name}.tsp", options, optimum + 0.005)
        found = "the published optimum" if round(run.cost, 2) == optimum else f"{run.cost:.2f}"
        yield Row(f"{name}, radius, p = {k}", "", f"{found}, {run}", None)


def adult_100(bench: Bench) -> Iterator[Row]:
    runs, peer_seconds = [], []
    for attribute, (k, z) in itertools.product(("sex", "race"), K_AND_Z):
        path = bench.sample(attribute, 100)
        runs.append(bench.solve(path, f"--group group -k {k} -z {z} --threads 1"))
        if peer := bench.milp(path, k, z, runs[-1]):
            peer_seconds.append(peer["seconds"])
    proved = sum(run.optimal for run in runs)
    result, met = f"{proved} proved: {spread(runs)}. The peer was not run", None
    if peer_seconds:
        ratios = [theirs / ours.seconds for theirs, ours in zip(peer_seconds, runs)]
        result = (
            f"{proved} proved: {spread(runs)}. HiGHS takes {duration(min(peer_seconds))} to "
            f"{duration(max(peer_seconds))}, {min(ratios):.0f} to {max(ratios):.0f} times as long"
        )
        met = proved == 8 and min(ratios) >= 10
    work = "Adult, n = 100, by sex and by race, one thread"
    yield Row(work, "8 proved, each 10 times sooner than HiGHS", result, met)


def adult_400(bench: Bench) -> Iterator[Row]:
    for attribute in ("sex", "race"):
        runs, peers = [], []
        for rows, (k, z) in itertools.product((200, 400), K_AND_Z):
            path = bench.sample(attribute, rows)
            runs.append(bench.solve(path, f"--group group -k {k} -z {z} --time-limit 60"))
            if attribute == "sex" and (peer := bench.milp(path, k, z, runs[-1])):
                peers.append(peer["status"] == "Optimal")
        proved = sum(run.optimal for run in runs)
        result = f"{proved} proved: {spread(runs)}"
        if peers:
            result += f". HiGHS proves {sum(peers)} within {bench.peer_seconds:g} s each"
        work = f"Adult, n = 200 and 400, by {attribute}"
        if attribute == "sex":
            yield Row(work, "8 proved within 60 s each", result, proved == 8)
        else:
            yield Row(work, "", result, None)


def faster_pam(path: Path, k: int) -> float | None:
    """The least worst-group average over five seeds of FasterPAM, which is blind to the groups."""
    if not all(importlib.util.find_spec(name) for name in ("kmedoids", "numpy", "scipy")):
        return None
    # In a process of its own: a child's peak memory counts what its parent held at the fork.
    result, _, _ = timed([sys.executable, __file__, "--faster-pam", str(path), str(k)])
    return float(result["cost"])


def print_faster_pam(path: Path, k: int) -> None:
    kmedoids, numpy, distance = map(
        importlib.import_module, ("kmedoids", "numpy", "scipy.spatial.distance")
    )
    with path.open(newline="") as file:
        rows = list(csv.DictReader(file))
    groups = numpy.array([row.pop("group") for row in rows])
    points = numpy.array([[float(value) for value in row.values()] for row in rows])
    matrix = distance.cdist(points, points).T

    def worst_group(seed: int) -> float:
        medoids = kmedoids.fasterpam(matrix, k, random_state=seed).medoids
        costs = matrix[:, medoids].min(axis=1)
        return float(max(costs[groups == group].mean() for group in set(groups)))

    print(json.dumps({"cost": min(map(worst_group, range(5)))}))


def adult_10000(bench: Bench) -> Iterator[Row]:
    for attribute in ("sex", "race"):
        path = bench.sample(attribute, 10000)
        run, theirs = bench.solve(path, "--group group -k 10 --time-limit 4"), faster_pam(path, 10)
        peer = "FasterPAM was not run" if theirs is None else f"FasterPAM's best is {theirs:.4f}"
        met = None if theirs is None else run.cost < theirs and run.seconds <= 5
        work, target = f"Adult, n = 10,000, by {attribute}, k = 10", "below FasterPAM in 5 s"
        yield Row(work, target, f"cost {run.cost:.4f}, {run}. {peer}", met)


def to_gap_and_beyond(
    bench: Bench, work: str, path: Path, options: str, limits: tuple[float, int, int, float]
) -> Iterator[Row]:
    """One run that stops at the target's gap, and one that uses all of the target's time."""
    gap, seconds, megabytes, check_seconds = limits
    target = f"gap {gap:.0%} in {seconds} s and {megabytes // 1000} GB"
    if check_seconds < float("inf"):
        target += f"; check in {check_seconds:g} s"
    for label, extra in ((f"`--gap {gap:g}`", f"--gap {gap}"), ("no `--gap`", "")):
        run = bench.solve(path, f"{options} --time-limit {seconds} {extra}")
        met = run.gap <= gap and run.megabytes <= megabytes and run.check_seconds <= check_seconds
        met = met and run.seconds <= seconds + 1
        yield Row(f"{work}, {label}", target, f"{run}, {run.resources()}", met)


def adult_all(bench: Bench) -> Iterator[Row]:
    work, path = "Adult, all 32,561 rows, by sex, k = 10", bench.data / "uci" / "adult.csv"
    options = "--group sex --standardize -k 10"
    yield from to_gap_and_beyond(bench, work, path, options, (0.01, 60, 1000, 30))


def mixture(bench: Bench, options: str) -> Path:
    path = bench.scratch / "mixture.json"
    sizes = "--points 1000000 --candidates 1000 --groups 3 -k 10"
    timed([bench.rkz, "generate", "mixture", "--json", "-o", str(path), *f"{sizes} {options}".split()])
    return path


def million(bench: Bench) -> Iterator[Row]:
    limits = (0.02, 300, 2000, float("inf"))
    yield from to_gap_and_beyond(bench, "A million points in the plane", mixture(bench, ""), "", limits)


def million_kinds(bench: Bench) -> Iterator[Row]:
    kinds = {
        "10 dimensions": "--dimension 10",
        "overlapping clusters, z = 2": "--spread 15 -z 2",
        "overlapping clusters in 10 dimensions": "--dimension 10 --spread 30",
    }
    for kind, options in kinds.items():
        run = bench.solve(mixture(bench, f"--seed 1 {options}"), "--gap 0.02 --time-limit 300")
        work, met = f"A million points, {kind}, `--gap 0.02`", run.gap <= 0.02 and run.megabytes <= 2000
        yield Row(work, "gap 2% in 300 s and 2 GB", f"{run}, {run.resources()}", met)


ROWS: dict[str, Callable[[Bench], Iterator[Row]]] = {
    function.__name__.replace("_", "-"): function
    for function in (
        pmed,
        pmed_radius,
        tsplib,
        tsplib_radius,
        adult_100,
        adult_400,
        adult_10000,
        adult_all,
        million,
        million_kinds,
    )
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    built = Path(__file__).resolve().parent.parent / "target" / "release" / "rkz"
    parser.add_argument("data", type=Path, help="the folder of public data")
    parser.add_argument("--peer", type=Path, help="the MILP solver script")
    parser.add_argument("--peer-seconds", type=float, default=60, help="its time limit (60)")
    parser.add_argument("--rkz", type=Path, default=built, help="the binary (the release build)")
    parser.add_argument("--rows", default=",".join(ROWS), help=f"some of: {', '.join(ROWS)}")
    parser.add_argument("--json", type=Path, help="write every single run here")
    arguments = parser.parse_args()
    if unknown := set(arguments.rows.split(",")) - set(ROWS):
        parser.error(f"no such rows: {', '.join(sorted(unknown))}")
    for path in filter(None, (arguments.data, arguments.peer, arguments.rkz)):
        if not path.exists():
            parser.error(f"{path} does not exist")
    return arguments


def main() -> int:
    if sys.argv[1:2] == ["--faster-pam"]:
        print_faster_pam(Path(sys.argv[2]), int(sys.argv[3]))
        return 0
    arguments = parse_arguments()
    missed = False
    print("| Work | Target | Measured | Met |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        rkz, peer = str(arguments.rkz.resolve()), arguments.peer
        bench = Bench(rkz, arguments.data, peer, arguments.peer_seconds, Path(scratch), [])
        for name in arguments.rows.split(","):
            for row in ROWS[name](bench):
                verdict = {True: "yes", False: "**no**", None: ""}[row.met]
                print(f"| {row.work} | {row.target} | {row.result} | {verdict} |", flush=True)
                missed |= row.met is False
            if arguments.json:
                arguments.json.write_text(json.dumps(bench.log, indent=1) + "\n")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
