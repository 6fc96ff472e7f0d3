"""Gives `auto` the time that each simple solver took, and a fifth more.

    anytime.py corrclust FILE... planted:n=1e6,k=1000,edges=1e7 "heur176.gr --missing -0.002"

Each line has a solver's total and time, and how far above that total `auto` ends. Both are medians
over the seeds, on one thread. The exit status is 1 if `auto` is more than 1% above any solver, or more
than that above its own result in less time.
"""

import argparse
import json
import shlex
import subprocess
import sys
from statistics import median

SOLVERS = ["greedy", "local-search", "contraction", "louvain"]
MORE_TIME = 1.2
TOLERANCE = 0.01
# Shorter times than this say more about the clock than about the solver.
LEAST_SECONDS = 0.001


def solve(
    program: str, instance: str, solver: str, seconds: float, seeds: int
) -> tuple[float, float]:
    """The median total and time."""
    limit = f"{round(seconds * 1e6)}us"
    command = [
        program,
        "solve",
        *shlex.split(instance),
        "--solver",
        solver,
        "--time-limit",
        limit,
    ]
    command += ["--threads", "1", "--json", "--seed"]
    runs = [
        subprocess.run([*command, str(seed + 1)], capture_output=True, check=True)
        for seed in range(seeds)
    ]
    results = [json.loads(run.stdout) for run in runs]
    return median(result["conflicts"] for result in results), median(
        result["seconds"] for result in results
    )


def compare(program: str, instance: str, patience: float, seeds: int) -> bool:
    """Prints the lines of one instance, quickest solver first, and says whether `auto` kept up."""
    rivals = [
        (*solve(program, instance, solver, patience, seeds), solver)
        for solver in SOLVERS
    ]
    has_kept_up, best = True, float("inf")
    for total, seconds, solver in sorted(rivals, key=lambda rival: rival[1]):
        ours, _ = solve(
            program, instance, "auto", MORE_TIME * max(seconds, LEAST_SECONDS), seeds
        )
        is_behind = ours > (1 + TOLERANCE) * min(total, best)
        has_kept_up, best = has_kept_up and not is_behind, min(best, ours)
        gap = f"{ours / total - 1:+.2%}" if total else str(ours)
        name = instance.rsplit("/", 1)[-1]
        print(
            f"{name:44} {solver:13} {total:14,.1f} {seconds:9.4f} s {gap:>9}{' behind' * is_behind}",
            flush=True,
        )
    return has_kept_up


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("program")
    parser.add_argument(
        "instances",
        nargs="+",
        help="a file or a generator, with any flags for reading it",
    )
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument(
        "--patience",
        type=float,
        default=60,
        help="the most seconds for a simple solver",
    )
    options = parser.parse_args()
    kept_up = [
        compare(options.program, name, options.patience, options.seeds)
        for name in options.instances
    ]
    sys.exit(0 if all(kept_up) else 1)


if __name__ == "__main__":
    main()
