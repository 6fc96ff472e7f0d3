"""A solver for an experiment, as an outside program: moves vertices while that helps.

Usage: own_solver.py INSTANCE OUTPUT SEED, with the instance in CP-Lib's format.
docs/experiments.md shows the config that runs it.
"""

import random
import sys
from collections import defaultdict
from pathlib import Path


def read(path: Path) -> list[list[float]]:
    """The file holds the number of vertices, then the upper triangle by rows."""
    numbers = iter(path.read_text().split())
    n = int(next(numbers))
    weights = [[0.0] * n for _ in range(n)]
    for a in range(n):
        for b in range(a + 1, n):
            weights[a][b] = weights[b][a] = float(next(numbers))
    return weights


def solve(weights: list[list[float]], seed: int) -> list[int]:
    order = list(range(len(weights)))
    clusters = order.copy()
    random.Random(seed).shuffle(order)
    moved = True
    while moved:
        moved = False
        for vertex in order:
            pull: defaultdict[int, float] = defaultdict(float)
            for cluster, weight in zip(clusters, weights[vertex], strict=True):
                pull[cluster] += weight
            best = max(pull, key=pull.__getitem__)
            if pull[best] > pull[clusters[vertex]]:
                clusters[vertex], moved = best, True
    return clusters


if __name__ == "__main__":
    instance, output, seed = sys.argv[1:]
    clusters = solve(read(Path(instance)), int(seed))
    rows = (f"{vertex},{cluster}\n" for vertex, cluster in enumerate(clusters, 1))
    Path(output).write_text("vertex,cluster\n" + "".join(rows))
