#!/usr/bin/env python3
"""Runs rkz and z3 on folders of SMT-LIB files. Prints the table of docs/guide/smt-lib.md.

Every time is the wall time of a whole process on one thread, the check included, and an answer
that comes after the limit does not count. The right answer is the file's `:status`.
"""

import argparse
import re
import statistics
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Result:
    answer: str
    seconds: float


def run(command: Sequence[str | Path], limit: float) -> Result:
    start = time.perf_counter()
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=limit, check=False)
    except subprocess.TimeoutExpired:
        return Result("unknown", limit)
    first = done.stdout.partition("\n")[0]
    return Result(first if first in ("sat", "unsat") else "unknown", time.perf_counter() - start)


def status(file: Path) -> str | None:
    found = re.search(r":status\s+(sat|unsat)\b", file.read_text(errors="replace"))
    return found.group(1) if found else None


def measure(name: str, command: Sequence[str | Path], folder: Path, limit: float) -> int:
    """Prints a row, and returns the number of wrong answers."""
    files = sorted(folder.glob("*.smt2"))
    if not files:
        sys.exit(f"{folder} has no .smt2 file")
    results = [run([*command, file], limit) for file in files]
    wrong = 0
    for file, result in zip(files, results, strict=True):
        if result.answer == "unknown":
            print(f"{name}: no answer to {file.name}", file=sys.stderr)
        elif status(file) not in (None, result.answer):
            print(f"{name}: WRONG answer to {file.name}", file=sys.stderr)
            wrong += 1
    answered = sum(result.answer != "unknown" for result in results)
    times = [result.seconds for result in results]
    median, total = f"{statistics.median(times) * 1000:.0f} ms", f"{sum(times):.1f} s"
    print(f"| {folder.name} | {len(files)} | {name} | {answered} | {wrong} | {median} | {total} |")
    return wrong


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path, metavar="FOLDER")
    parser.add_argument("--rkz", default="target/release/rkz")
    parser.add_argument("--z3", help="the z3 program; without it only rkz runs")
    parser.add_argument("--limit", type=float, default=2.0, help="seconds for each file")
    options = parser.parse_args()
    rkz = [options.rkz, "prove", "--threads", "1", "--time-limit", str(options.limit)]
    print("| Family | Files | Solver | Answered | Wrong | Median | All |")
    print("|---|---|---|---|---|---|---|")
    wrong = 0
    for folder in options.folders:
        wrong += measure("rkz", rkz, folder, options.limit)
        if options.z3:
            measure("z3", [options.z3], folder, options.limit)
    sys.exit(1 if wrong else 0)


if __name__ == "__main__":
    main()
