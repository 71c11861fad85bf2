#!/usr/bin/env python3
"""Times the prover, and its peers in the same run. Prints the tables of docs/methods/prover.md.

Every time is the wall time of a whole process on one thread, the check included.

CLAIMS holds gamma.claim and a folder benchmark/ of claims with an `# optimum:` line.
PEERS holds codac_gamma.py and coq_gamma.sh, which each take the bound as their argument.
"""

import argparse
import json
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

Command = Sequence[str | Path]

PAPER_BOUND = "0.9978"
TIGHT_BOUND = "0.9956224124"


@dataclass
class Run:
    seconds: float
    output: str


def run(command: Command, repeats: int = 1) -> Run:
    """The median time, and the last output."""
    times: list[float] = []
    for _ in range(repeats):
        start = time.perf_counter()
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        times.append(time.perf_counter() - start)
    return Run(statistics.median(times), done.stdout + done.stderr * (not done.stdout))


def table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    for row in [header, ["---"] * len(header), *rows]:
        print("|", " | ".join(map(str, row)), "|")
    print(flush=True)


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.0f} ms" if seconds < 1 else f"{seconds:.1f} s"


class Bench:
    def __init__(self, options: argparse.Namespace, scratch: Path) -> None:
        self.options = options
        self.certificate = scratch / "bench.cert"
        self.script = scratch / "bench.smt2"
        self.gamma: Path = options.claims / "gamma.claim"

    def rkz(self, *arguments: str | Path) -> Command:
        return [self.options.rkz, *arguments, "--json", "--threads", "1"]

    def peers(self) -> None:
        codac: Command = [self.options.python, self.options.peers / "codac_gamma.py"]
        coq: Command = ["sh", self.options.peers / "coq_gamma.sh"]
        rows: list[list[object]] = []
        for bound, name, peer, repeats in [
            (PAPER_BOUND, "Codac", codac, 5),
            (PAPER_BOUND, "Coq Interval", coq, 1),
            (TIGHT_BOUND, "Codac", codac, 1),
        ]:
            ours = run(self.rkz("prove", self.gamma, "--set", f"gamma={bound}"), 21)
            result = json.loads(ours.output)
            assert result["verdict"] == "proved", result
            theirs = run([*peer, bound], repeats)
            comparison = [duration(theirs.seconds), f"{theirs.seconds / ours.seconds:,.0f}"]
            if not re.search("^proved", theirs.output, re.MULTILINE):
                print(f"{name} did not prove it: {theirs.output[-300:]}", file=sys.stderr)
                comparison = ["no proof", ""]
            rows.append([bound, duration(ours.seconds), result["leaves"], name, *comparison])
        table(["Bound", "rkz", "Leaves", "Peer", "Its time", "Times faster"], rows)

    def constants(self) -> None:
        rows: list[list[object]] = []
        for flags in [
            "",
            "--digits 25",
            "--digits 50",
            "--digits 100",
            "--digits 200",
            "lemma",
            "ratio",
            "--alpha 0.99 --beta 0.5",
            "--alpha 0.1 --beta 0.01",
            "--alpha 0.01 --beta 0.001",
        ]:
            done = run(self.rkz("certify", *flags.split(), "-o", self.certificate), 3)
            result = json.loads(done.output)
            assert result["verdict"] == "proved", result
            size = f"{self.certificate.stat().st_size / 1000:,.0f} kB"
            command = f"`certify {flags}".strip() + "`"
            rows.append([command, duration(done.seconds), f"{result['leaves']:,}", size])
        table(["Command", "Time", "Leaves", "Certificate"], rows)

    def suite(self) -> None:
        rows: list[list[object]] = []
        times: list[float] = []
        for path in sorted((self.options.claims / "benchmark").glob("*.claim")):
            done = run(self.rkz("prove", path, "--digits", "9", "--time-limit", "10"), 3)
            result = json.loads(done.output)
            optimum = Fraction(re.findall(r"# optimum: (\S+)", path.read_text())[0])
            # The reference values have fifteen digits.
            blur = max(1, abs(optimum)) / Fraction(10**13)
            lower, upper = (Fraction(result.get(end, optimum)) for end in ("lower", "upper"))
            agrees = "yes" if lower - blur <= optimum <= upper + blur else "NO"
            times.append(done.seconds)
            leaves = f"{result['leaves']:,}"
            rows.append([path.stem, result["verdict"], agrees, duration(done.seconds), leaves])
        table(["Claim", "Verdict", "Holds the optimum", "Time", "Leaves"], rows)
        print(f"Median {duration(statistics.median(times))}, slowest {duration(max(times))}.\n")

    def checking(self) -> None:
        rows: list[list[object]] = []
        for beta in ["1e-3", "1e-4", "1e-5", "1e-6"]:
            run(self.rkz("certify", "--beta", beta, "-o", self.certificate))
            start = time.perf_counter()
            command = self.rkz("check", self.certificate)
            process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
            assert status == 0
            size = self.certificate.stat().st_size / 1e6
            memory = f"{usage.ru_maxrss / 1000:.0f} MB"
            rows.append([f"{size:.1f} MB", duration(seconds), f"{seconds / size:.2f}", memory])
        table(["Certificate", "`check`", "Seconds per MB", "Peak memory"], rows)

    def smt(self) -> None:
        """Exports each claim with a bound on either side of its optimum, for z3 and for rkz."""
        z3 = shutil.which("z3", path=Path(self.options.python).parent) or "z3"
        tally: dict[str, list[str]] = {"rkz": [], "z3": []}
        for path in sorted((self.options.claims / "benchmark").glob("*.claim")):
            text = path.read_text()
            optimum = Fraction(re.findall(r"# optimum: (\S+)", text)[0])
            step = max(1, abs(optimum)) / Fraction(1000 if "maximize" in text else -1000)
            for bound, expected in [(optimum + step, "unsat"), (optimum - step, "sat")]:
                run([self.options.rkz, "export", path, "--smt2", f"--bound={bound}", "-o", self.script])
                ours: Command = [self.options.rkz, "prove", self.script, "--time-limit", "2"]
                for name, command in [("rkz", ours), ("z3", [z3, "-T:2", self.script])]:
                    answer = run(command).output.split("\n")[0]
                    decided = answer in ("sat", "unsat")
                    tally[name].append("right" if answer == expected else "wrong" if decided else "none")
        kinds = ["right", "wrong", "none"]
        rows = [[name, *map(answers.count, kinds)] for name, answers in tally.items()]
        table(["Reader", "Right", "Wrong", "No answer"], rows)


def main() -> None:
    parts = ["peers", "constants", "suite", "checking", "smt"]
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("claims", type=Path, metavar="CLAIMS", nargs="?", default=Path(__file__).parent / "claims")
    parser.add_argument("peers", type=Path, metavar="PEERS", nargs="?", default=Path(__file__).parent / "peers")
    parser.add_argument("--rkz", default="target/release/rkz")
    parser.add_argument("--python", default=sys.executable, help="has codac and z3-solver")
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(options, Path(scratch))
        for part in options.only:
            getattr(bench, part)()


if __name__ == "__main__":
    main()
