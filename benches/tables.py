#!/usr/bin/env python3
"""Measures long lists of pairs and the globe, for docs/guide/distances.md and docs/guide/data.md.

    python3 benches/tables.py [--zipcodes FILE] [--rows pairs,globe] [--rkz target/release/rkz]

The lists are generated here. FILE is zipcodes.csv of vega-datasets. It runs on Linux.
"""

import argparse
import json
import os
import random
import subprocess
import tempfile
import time
from pathlib import Path

SITES_PER_CLIENT = 100


def measure(title: str, command: list[object]) -> None:
    started = time.monotonic()
    words = [*map(str, command), "--json"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout is not None
        result = json.load(process.stdout)
        _, _, usage = os.wait4(process.pid, 0)
    wall, cpu = time.monotonic() - started, usage.ru_utime + usage.ru_stime
    said = result.get("error") or f"cost {result['cost']:.8g}, gap {result['gap']:.2%}"
    print(f"{title}: {wall:.2f} s, {cpu:.2f} CPU s, {usage.ru_maxrss // 1024} MB; {said}")


def write_pairs(path: Path, clients: int) -> None:
    """Clients on a square grid of sites that wraps around. Each reaches the 10 by 10 about it."""
    source, side = random.Random(0), round((clients / 10) ** 0.5)
    offsets = [(east, north) for east in range(-4, 6) for north in range(-4, 6)]
    with path.open("w") as file:
        file.write("origin,destination,minutes\n")
        for client in range(clients):
            x, y = source.uniform(0, side), source.uniform(0, side)
            for east, north in offsets:
                column, row = int(x) + east, int(y) + north
                minutes = abs(complex(column - x, row - y))
                file.write(f"zone_{client},site_{column % side}_{row % side},{minutes:.2f}\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rkz", default="target/release/rkz")
    parser.add_argument("--zipcodes", type=Path)
    parser.add_argument("--rows", default="pairs,globe")
    args = parser.parse_args()
    for clients in (10_000, 100_000) if "pairs" in args.rows else ():
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "pairs.csv")
            write_pairs(path, clients)
            title = f"{clients * SITES_PER_CLIENT:,} pairs, {path.stat().st_size >> 20} MB"
            # k = 0 is refused once the whole file has been read, which times the reading alone.
            measure(f"{title}, reading", [args.rkz, "solve", path, "-k", 0])
    for metric in ("haversine", "l2") if "globe" in args.rows and args.zipcodes else ():
        command = [args.rkz, "solve", args.zipcodes, "-k", 10, "--metric", metric]
        measure(f"zip codes, {metric}, --gap 1%", [*command, "--gap", "1%"])
        measure(f"zip codes, {metric}", command)


if __name__ == "__main__":
    main()
