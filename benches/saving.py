"""Plots the conflicts that greedy's partition of 2..n saves over `spf`, up to where it is optimal.

Usage: saving.py LAST saving.svg
"""

import json
import subprocess
import sys

N0 = 111_546_435


def saving(n: int) -> int:
    command = ["corrclust", "irregular", str(n), "--no-list", "--json"]
    done = subprocess.run(command, capture_output=True, check=True)
    return int(json.loads(done.stdout)["saving"])


def plot(last: int, figure: str) -> None:
    import matplotlib.pyplot as plt

    sizes = [N0]
    while sizes[-1] < last:
        # The curve is flat where its points are slow to compute.
        growth = 1.04 if sizes[-1] < 10**12 else 2.5
        sizes.append(min(last, int(sizes[-1] * growth)))
    savings = [saving(n) for n in sizes]

    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "saving"})
    _, (whole, scaled) = plt.subplots(1, 2, figsize=(8, 3.3), layout="constrained")
    whole.loglog(sizes, savings)
    whole.set_ylabel("conflicts saved over spf")
    scaled.semilogx(sizes, [1e10 * saved / n**2 for n, saved in zip(sizes, savings)])
    scaled.set(ylabel="the same, in units of n²/10¹⁰", ylim=(0, None))
    for axes in (whole, scaled):
        axes.set_xlabel("n")
        axes.grid(alpha=0.3)
        for n in (N0, last):
            axes.axvline(n, color="grey", linestyle=":")
        top = axes.secondary_xaxis("top")
        top.set_xticks([N0, last], ["n0", "n*"])
        top.minorticks_off()
    plt.savefig(figure, metadata={"Date": None, "Creator": None})


match sys.argv[1:]:
    case [last, figure]:
        plot(int(last), figure)
    case _:
        sys.exit(__doc__)
