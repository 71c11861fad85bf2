"""An exact solver for `rkz fuzz --solver 'python3 examples/outside_solver.py {}'`."""

import json
import math
import sys
from itertools import combinations

with open(sys.argv[1], encoding="utf-8") as file:
    case = json.load(file)
table = [[math.dist(p, f) ** case["z"] for f in case["facilities"]] for p in case["points"]]


def cost(centers: tuple[int, ...]) -> float:
    paid = [min(row[center] for center in centers) for row in table]
    return max(sum(w * paid[p] for p, w in zip(g["members"], g["weights"])) for g in case["groups"])


best = min(combinations(range(len(case["facilities"])), case["k"]), key=cost)
print(json.dumps({"centers": best, "cost": cost(best)}))
