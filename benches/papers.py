#!/usr/bin/env python3
"""Times the prover on published inequalities, for docs/methods/prover.md.

Every time is the wall time of a whole process on one thread, the check included.
"""

import argparse
import json
import re
import statistics
import subprocess
import tempfile
import time
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

HERE = Path(__file__).parent
PAPERS = HERE / "claims" / "papers"
# The bounds of peers/coq_errors.sh, in the units of each claim, and what its ranges add.
ERROR_BOUNDS = {
    "crlibm-exp": ("0.988", ""),
    "cos-cos": ("0.9832", ""),
    "fdlibm-sin": ("1.0051", "assume x >= 2^-20\n"),
}


def timed(command: Sequence[str | Path], repeats: int = 1) -> tuple[float, str]:
    """The median time, and the last output."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        times.append(time.perf_counter() - start)
    return statistics.median(times), done.stdout


def prove(rkz: str, path: Path, *flags: str, repeats: int = 1) -> tuple[float, dict[str, Any]]:
    seconds, output = timed([rkz, "prove", path, "--json", "--threads", "1", *flags], repeats)
    return seconds, json.loads(output)


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.0f} ms" if seconds < 1 else f"{seconds:.1f} s"


def papers(options: argparse.Namespace) -> None:
    header("Claim", "Needs", "Verdict", "Time", "Leaves")
    for path in sorted(PAPERS.glob("*.claim")):
        notes = dict(re.findall(r"^# (\w+): (.*)", path.read_text(), re.MULTILINE))
        seconds, result = prove(options.rkz, path, "--digits", "9", "--time-limit", options.limit)
        verdict = result["verdict"]
        if "optimum" in notes and verdict == "proved":
            lower, upper = Fraction(result["lower"]), Fraction(result["upper"])
            verdict = verdict if lower <= Fraction(notes["optimum"]) <= upper else "WRONG"
        row(path.stem, notes["needs"], verdict, duration(seconds), f"{result['leaves']:,}")
    seconds, result = prove(options.rkz, PAPERS / "gw-maxcut.claim", "--digits", "100")
    print(f"\ngw-maxcut to 100 digits: {result['verdict']} in {duration(seconds)}.")


def errors(options: argparse.Namespace) -> None:
    header("Claim", "rkz", "Coq Interval", "Times faster")
    for name, (bound, assumption) in ERROR_BOUNDS.items():
        above, error = (PAPERS / f"{name}.claim").read_text().split("maximize ")
        with tempfile.NamedTemporaryFile("w", suffix=".claim") as file:
            file.write(f"{above}{assumption}show {error.strip()} <= {bound}\n")
            file.flush()
            ours, result = prove(options.rkz, Path(file.name), repeats=5)
        theirs, output = timed(["bash", HERE / "peers" / "coq_errors.sh", name])
        both = result["verdict"] == "proved" and "proved" in output
        row(name, duration(ours), duration(theirs), f"{theirs / ours:.0f}" if both else "no proof")


def main() -> None:
    parts = {"papers": papers, "errors": errors}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rkz", default="target/release/rkz")
    parser.add_argument("--limit", default="20", help="seconds for each claim")
    parser.add_argument("--only", nargs="+", choices=list(parts), default=list(parts))
    options = parser.parse_args()
    for part in options.only:
        parts[part](options)


if __name__ == "__main__":
    main()
