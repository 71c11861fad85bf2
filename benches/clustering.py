#!/usr/bin/env python3
"""Measures `rkz solve` and `rkz check` on public data, for docs/methods/scale.md.

    benches/clustering.py DATA [--rows pmed,adult-100] [--json results.json]

DATA holds the files of benches/clustering.sha256; docs/methods/scale.md says where they are published. The
peers run under this interpreter: HiGHS (the `highspy` package) and FasterPAM (`kmedoids`), both with
numpy and scipy. A comparison whose peer is absent is marked as such.

A file with another checksum, a bound above a published value, or a certificate that `rkz check`
rejects ends the run at once.
"""

from __future__ import annotations

import argparse
import csv
import hashlib
import importlib.util
import itertools
import json
import os
import random
import shlex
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
LARGE_K_OPTIMA = {
    ("rl1304", 500): 97024,
    ("fl1400", 200): 8806,
    ("d2103", 500): 64006,
    ("rl5934", 200): 1805530,
}
# Exact distances, to two decimals. Liu et al., IEEE Access 8 (2020).
RADIUS_OPTIMA = {("u1060", 10): 2273.08, ("u1060", 20): 1580.80}
# The best known at p = 50, from the SmartLab 2020 challenge.
BEST_RADII = {"u1060": 904.92, "rl1323": 1187.27, "u1817": 184.91, "pcb3038": 297.83}
K_AND_Z = list(itertools.product((5, 10), (1, 2)))
ADULT_COLUMNS = ("age", "final-weight", "education-num", "capital-gain", "capital-loss", "hours-per-week")
BENCHES = Path(__file__).resolve().parent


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
    """A line of the table."""

    work: str
    result: str


def rounded(value: float) -> str:
    return f"{value:.2g}" if value < 10 else f"{value:.0f}"


def duration(seconds: float) -> str:
    return f"{rounded(seconds)} s"


def installed(package: str) -> bool:
    return all(importlib.util.find_spec(name) for name in (package, "numpy", "scipy"))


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
        if not installed("highspy"):
            return None
        options = f"-k {k} -z {z} --time-limit {self.peer_seconds}".split()
        result, _, _ = timed([sys.executable, str(BENCHES / "peers" / "highs_milp.py"), str(path), *options])
        print(f"  peer: {result['status']} in {result['seconds']} s", file=sys.stderr)
        self.log.append({"name": f"peer on {ours.name}", **result})
        cost, bound = result["cost"] or float("inf"), result["lower_bound"] or 0
        if ours.lower_bound > cost or bound > ours.cost * (1 + 1e-6):
            sys.exit(f"{ours.name}: the peer's range {bound} to {cost} contradicts {ours}")
        return result

    def file(self, name: str) -> Path:
        """A file of public data, once its checksum has been compared."""
        lines = (BENCHES / "clustering.sha256").read_text().splitlines()
        path = self.data / name
        if not path.is_file():
            sys.exit(f"{path} does not exist")
        if f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {name}" not in lines:
            sys.exit(f"{path} does not have the checksum that benches/clustering.sha256 gives")
        return path

    def sample(self, attribute: str, rows: int) -> Path:
        """The first rows of one fixed shuffle of Adult, standardized on the whole file."""
        path = self.scratch / f"adult_{attribute}_{rows}.csv"
        if not path.exists():
            # In a process of its own, for the same reason as FasterPAM.
            source = str(self.file("uci/adult.csv"))
            timed([sys.executable, __file__, "--sample", source, attribute, str(rows), str(path)])
        return path

    def graphs(self, optima_file: str, options: str) -> list[tuple[Measurement, float]]:
        lines = self.file(f"orlib/{optima_file}").read_text().splitlines()
        optima = [line.split() for line in lines if line.startswith("pmed")]
        return [
            (self.solve(self.file(f"orlib/{name}.txt"), options, float(best)), float(best))
            for name, best in optima
        ]


def write_sample(source: Path, attribute: str, rows: int, path: Path) -> None:
    with source.open(newline="") as file:
        people = list(csv.DictReader(file, skipinitialspace=True))
    columns = [[float(person[name]) for person in people] for name in ADULT_COLUMNS]
    scales = [(statistics.fmean(column), statistics.pstdev(column)) for column in columns]
    draw = random.Random(0).random
    lines = [",".join((*ADULT_COLUMNS, "group"))]
    for at in sorted(range(len(people)), key=lambda _: draw())[:rows]:
        values = (f"{(column[at] - mean) / unit:.6f}" for column, (mean, unit) in zip(columns, scales))
        lines.append(",".join((*values, people[at][attribute])))
    path.write_text("\n".join(lines) + "\n")
    print("{}")


def spread(runs: list[Measurement]) -> str:
    seconds = [run.seconds for run in runs]
    return f"median {duration(statistics.median(seconds))}, slowest {duration(max(seconds))}"


def pmed(bench: Bench) -> Iterator[Row]:
    runs = bench.graphs("pmedopt.txt", "--time-limit 60")
    found = sum(run.cost == best for run, best in runs)
    proved = sum(run.optimal for run, _ in runs)
    yield Row("pmed1–40, p-median", f"{found} optima found, {proved} proved: {spread([run for run, _ in runs])}")


def pmed_radius(bench: Bench) -> Iterator[Row]:
    runs = bench.graphs("kcenteropt.txt", "--objective radius --time-limit 60")
    proved = sum(run.optimal and run.cost == best for run, best in runs)
    yield Row("pmed1–40, radius", f"{proved} proved: {spread([run for run, _ in runs])}")


def medians(bench: Bench, optima: dict[tuple[str, int], int]) -> Iterator[Row]:
    for (name, k), optimum in optima.items():
        options = f"-k {k} --round floor --time-limit 20"
        run = bench.solve(bench.file(f"tsplib/{name}.tsp"), options, optimum)
        above = f"{100 * (run.cost / optimum - 1):.2g}% above " if run.cost != optimum else ""
        yield Row(f"{name}, p = {k}", f"{above}the published optimum, {run}")


def tsplib(bench: Bench) -> Iterator[Row]:
    yield from medians(bench, MEDIAN_OPTIMA)


def large_k(bench: Bench) -> Iterator[Row]:
    yield from medians(bench, LARGE_K_OPTIMA)


def radii(bench: Bench, known: dict[tuple[str, int], float], what: str) -> Iterator[Row]:
    for (name, k), best in known.items():
        options = f"-k {k} --objective radius --time-limit 20"
        run = bench.solve(bench.file(f"tsplib/{name}.tsp"), options, best + 0.005)
        found = what if round(run.cost, 2) == best else f"{run.cost:.2f} against {best} for {what}"
        yield Row(f"{name}, radius, p = {k}", f"{found}, {run}")


def tsplib_radius(bench: Bench) -> Iterator[Row]:
    yield from radii(bench, RADIUS_OPTIMA, "the published optimum")


def radius_50(bench: Bench) -> Iterator[Row]:
    yield from radii(bench, {(name, 50): best for name, best in BEST_RADII.items()}, "the best known")


def many_groups(bench: Bench) -> Iterator[Row]:
    cities, weighted = bench.file("places/us-cities-top-1k.csv"), "--group State --weight Population"
    for work, path, options in (
        ("300 points in 50 regions, k = 12", BENCHES / "regions-300.csv", "-k 12 --group region"),
        ("1,000 US cities in 51 states, k = 10", cities, f"-k 10 {weighted}"),
        ("1,000 US cities in 51 states, k = 25", cities, f"-k 25 {weighted}"),
        ("42,049 zip codes in 59 states, k = 10", bench.file("places/zipcodes.csv"), "-k 10 --group state"),
    ):
        run = bench.solve(path, f"{options} --metric l2 --time-limit 20")
        yield Row(work, f"cost {run.cost:.6g}, {run}")


def hard_regions(bench: Bench) -> Iterator[Row]:
    """Gaussian groups at random places in a square, with an area of 23 for each."""
    for kind, count, size, deviation, k in (("compact", 500, 10, 1.5, 60), ("overlapping", 100, 20, 4, 15)):
        draw, lines = random.Random(1), ["x,y,region"]
        for region in range(count):
            x, y = (draw.uniform(0, (23 * count) ** 0.5) for _ in range(2))
            lines += [f"{draw.gauss(x, deviation):.2f},{draw.gauss(y, deviation):.2f},r{region}" for _ in range(size)]
        path = bench.scratch / f"{kind}.csv"
        path.write_text("\n".join(lines) + "\n")
        run = bench.solve(path, f"-k {k} --group region --time-limit 20")
        yield Row(f"{count * size:,} points in {count} {kind} regions, k = {k}", str(run))


def mnist(bench: Bench) -> Iterator[Row]:
    run = bench.solve(bench.file("other/mnist_5k.csv.gz"), "-k 10 -z 2 --group 785 --time-limit 60")
    yield Row("5,000 MNIST digits in 784 dimensions, by digit, k = 10, z = 2", f"{run}, {run.resources()}")


def small_cases(bench: Bench) -> Iterator[Row]:
    """The fuzzer fails on a case that takes too long, or whose answer it can better."""
    solver = f"{shlex.quote(bench.rkz)} solve {{}} --json --method exact --threads 1"
    options = "--json --cases 10000 --max-points 60 --case-time-limit 3 --ratio 1.000001".split()
    timed([bench.rkz, "fuzz", "--solver", solver, "-o", str(bench.scratch), *options])
    yield Row("10,000 cases of `rkz fuzz --max-points 60`", "`exact` ends within 3 s on each")


def adult_100(bench: Bench) -> Iterator[Row]:
    runs, peer_seconds = [], []
    for attribute, (k, z) in itertools.product(("sex", "race"), K_AND_Z):
        path = bench.sample(attribute, 100)
        runs.append(bench.solve(path, f"--group group -k {k} -z {z} --threads 1"))
        if peer := bench.milp(path, k, z, runs[-1]):
            peer_seconds.append(peer["seconds"])
    peer_text = "HiGHS was not run"
    if peer_seconds:
        ratios = [theirs / ours.seconds for theirs, ours in zip(peer_seconds, runs)]
        peer_text = (
            f"HiGHS takes {duration(min(peer_seconds))} to {duration(max(peer_seconds))}, "
            f"{min(ratios):.0f} to {max(ratios):.0f} times as long"
        )
    result = f"{sum(run.optimal for run in runs)} proved: {spread(runs)}. {peer_text}"
    yield Row("Adult, n = 100, by sex and by race, one thread", result)


def adult_400(bench: Bench) -> Iterator[Row]:
    for attribute in ("sex", "race"):
        runs = [
            bench.solve(bench.sample(attribute, rows), f"--group group -k {k} -z {z} --time-limit 60")
            for rows, (k, z) in itertools.product((200, 400), K_AND_Z)
        ]
        result = f"{sum(run.optimal for run in runs)} proved: {spread(runs)}"
        yield Row(f"Adult, n = 200 and 400, by {attribute}", result)


def faster_pam(path: Path, k: int) -> float | None:
    """The least worst-group average over five seeds of FasterPAM, which is blind to the groups."""
    if not installed("kmedoids"):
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
        yield Row(f"Adult, n = 10,000, by {attribute}, k = 10", f"cost {run.cost:.4f}, {run}. {peer}")


def to_gap_and_beyond(bench: Bench, work: str, path: Path, options: str, gap: float) -> Iterator[Row]:
    """One run that stops at the gap, and one that goes on."""
    for label, extra in ((f", `--gap {gap:g}`", f"--gap {gap}"), ("", "")):
        run = bench.solve(path, f"{options} --time-limit 300 {extra}")
        yield Row(f"{work}{label}", f"{run}, {run.resources()}")


def adult_all(bench: Bench) -> Iterator[Row]:
    work, path = "Adult, all 32,561 rows, by sex, k = 10", bench.file("uci/adult.csv")
    yield from to_gap_and_beyond(bench, work, path, "--group sex --standardize -k 10", 0.01)


def mixture(bench: Bench, options: str) -> Path:
    path = bench.scratch / "mixture.json"
    sizes = "--points 1000000 --candidates 1000 --groups 3 -k 10"
    timed([bench.rkz, "generate", "mixture", "--json", "-o", str(path), *f"{sizes} {options}".split()])
    return path


def million(bench: Bench) -> Iterator[Row]:
    yield from to_gap_and_beyond(bench, "A million points in the plane", mixture(bench, ""), "", 0.02)


def million_kinds(bench: Bench) -> Iterator[Row]:
    kinds = {
        "10 dimensions": "--dimension 10",
        "overlapping clusters, z = 2": "--spread 15 -z 2",
        "overlapping clusters in 10 dimensions": "--dimension 10 --spread 30",
    }
    for kind, options in kinds.items():
        run = bench.solve(mixture(bench, f"--seed 1 {options}"), "--gap 0.02 --time-limit 300")
        yield Row(f"A million points, {kind}, `--gap 0.02`", f"{run}, {run.resources()}")


ROWS: dict[str, Callable[[Bench], Iterator[Row]]] = {
    function.__name__.replace("_", "-"): function
    for function in (
        pmed,
        pmed_radius,
        tsplib,
        large_k,
        tsplib_radius,
        radius_50,
        many_groups,
        hard_regions,
        mnist,
        small_cases,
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
    built = BENCHES.parent / "target" / "release" / "rkz"
    parser.add_argument("data", type=Path, help="the folder of public data")
    parser.add_argument("--peer-seconds", type=float, default=60, help="the time limit of HiGHS (60)")
    parser.add_argument("--rkz", type=Path, default=built, help="the binary (the release build)")
    parser.add_argument("--rows", default=",".join(ROWS), help=f"some of: {', '.join(ROWS)}")
    parser.add_argument("--json", type=Path, help="write every single run here")
    arguments = parser.parse_args()
    if unknown := set(arguments.rows.split(",")) - set(ROWS):
        parser.error(f"no such rows: {', '.join(sorted(unknown))}")
    for path in (arguments.data, arguments.rkz):
        if not path.exists():
            parser.error(f"{path} does not exist")
    return arguments


def main() -> int:
    if sys.argv[1:2] == ["--faster-pam"]:
        print_faster_pam(Path(sys.argv[2]), int(sys.argv[3]))
        return 0
    if sys.argv[1:2] == ["--sample"]:
        write_sample(Path(sys.argv[2]), sys.argv[3], int(sys.argv[4]), Path(sys.argv[5]))
        return 0
    arguments = parse_arguments()
    print("| Work | Measured |\n|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(str(arguments.rkz.resolve()), arguments.data, arguments.peer_seconds, Path(scratch), [])
        for name in arguments.rows.split(","):
            for row in ROWS[name](bench):
                print(f"| {row.work} | {row.result} |", flush=True)
            if arguments.json:
                arguments.json.write_text(json.dumps(bench.log, indent=1) + "\n")
    return 0


if __name__ == "__main__":
    sys.exit(main())
