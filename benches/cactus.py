"""Times `certify` and `verify` on PACE's exact instances, and plots the times.

Usage: cactus.py measure LIMIT INSTANCE... >times.csv
       cactus.py plot times.csv benches/peers/kapoce.csv cactus.svg
"""

import csv
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path


def measure(limit: str, instances: list[str]) -> None:
    """Prints a row for each instance that is solved, proved and verified."""
    print("file,seconds")
    with tempfile.TemporaryDirectory() as folder:
        clusters, proof = f"{folder}/clusters.csv", f"{folder}/proof.csv"
        certify = ["certify", "--threads", "1", "--time-limit", limit, "--output"]
        for instance in instances:
            started = time.perf_counter()
            for command in (certify, ["verify", "--json", "--partition"]):
                done = subprocess.run(
                    ["corrclust", *command, clusters, "--certificate", proof, instance],
                    capture_output=True,
                    check=True,
                )
            if json.loads(done.stdout)["optimal"]:
                print(f"{Path(instance).name},{time.perf_counter() - started:.3f}")


def plot(times: str, published: str, figure: str) -> None:
    import matplotlib.pyplot as plt

    with open(times, newline="") as file:
        ours = [float(row["seconds"]) for row in csv.DictReader(file)]
    with open(published, newline="") as file:
        odd = list(csv.DictReader(file))
    theirs = [float(row["kapoce_seconds"]) for row in odd if row["kapoce_seconds"]]

    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "cactus"})
    _, axes = plt.subplots(figsize=(7, 3.8), layout="constrained")
    for seconds, label, style in [
        (ours, "corrclust: solving, proving and verifying", "-"),
        (theirs, "KaPoCE: its authors' times, from another machine", "--"),
    ]:
        counts = range(1, len(seconds) + 1)
        axes.step(sorted(seconds), counts, style, where="post", label=label)
    axes.set(xscale="log", xlabel="seconds for each instance", ylim=(0, len(odd)))
    axes.set_ylabel(f"instances closed, of {len(odd)}")
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")
    plt.savefig(figure, metadata={"Date": None, "Creator": None})


match sys.argv[1:]:
    case ["measure", limit, *instances]:
        measure(limit, instances)
    case ["plot", times, published, figure]:
        plot(times, published, figure)
    case _:
        sys.exit(__doc__)
