#!/usr/bin/env python3
"""Times Coq on exported certificates.

    benches/coq.py certificates/*.cert
    benches/coq.py --set gamma=0.9956224124 claims/gamma.claim

A claim is proved first. The checker is built once, and that is timed too. Times are CPU seconds.
"""

import argparse
import os
import resource
import signal
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def make(folder: Path, targets: list[str], limit: float | None) -> tuple[str, float]:
    """Runs `make` in an export, and returns the outcome and its time."""
    before = cpu_seconds()
    command = ["make", "-C", str(folder), *targets]
    quiet = subprocess.DEVNULL
    with subprocess.Popen(command, stdout=quiet, stderr=quiet, start_new_session=True) as job:
        try:
            outcome = "accepted" if job.wait(limit) == 0 else "REJECTED"
        except subprocess.TimeoutExpired:
            os.killpg(job.pid, signal.SIGKILL)
            return "too slow", limit or 0.0
    return outcome, cpu_seconds() - before


def measure(file: Path, folder: Path, args: argparse.Namespace) -> tuple[str, str]:
    """The outcome for one claim or certificate, and what there is to say about it."""

    def rkz(*words: str | Path) -> subprocess.CompletedProcess[str]:
        return subprocess.run([args.rkz, *words], capture_output=True, text=True, check=False)

    if file.suffix != ".cert":
        settings = [f"--set={setting}" for setting in args.set]
        limits = [f"--digits={args.digits}", f"--time-limit={args.time_limit}"]
        if rkz("prove", file, "-o", folder / "claim.cert", *settings, *limits).returncode > 1:
            return "undecided", ""
        file = folder / "claim.cert"
    export = rkz("export", file, "--coq", "-o", folder, *(["--primitive"] * args.primitive))
    if export.returncode != 0:
        return "refused", export.stderr.strip().split(": ")[-1]
    if not (folder / "Checker/Conclusion.vo").exists():
        parts = ["Conclusion", *(["Primitive"] * args.primitive)]
        outcome, seconds = make(folder, [f"Checker/{part}.vo" for part in parts], None)
        print(f"{'the checker, cold':28}{outcome:11}{seconds:6.1f} s", flush=True)
    outcome, seconds = make(folder, [], args.coq_limit)
    return outcome, f"{seconds:6.1f} s"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="+", type=Path, help="claims, or certificates (*.cert)")
    parser.add_argument("--rkz", default=ROOT / "target/release/rkz")
    parser.add_argument("--set", action="append", default=[], metavar="NAME=VALUE")
    parser.add_argument("--digits", type=int, default=9)
    parser.add_argument("--time-limit", type=float, default=20, help="seconds for each search")
    parser.add_argument("--coq-limit", type=float, default=120, help="seconds for each check")
    parser.add_argument("--primitive", action="store_true")
    args = parser.parse_args()
    outcomes: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for file in args.files:
            outcome, detail = measure(file, Path(folder), args)
            outcomes[outcome] += 1
            print(f"{file.stem:28}{outcome:11}{detail}", flush=True)
    print(", ".join(f"{count} {outcome}" for outcome, count in outcomes.most_common()))


if __name__ == "__main__":
    main()
