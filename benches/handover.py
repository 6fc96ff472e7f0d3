"""Times handing a graph over from Python, beside reading the same graph from a file.

python benches/handover.py [EDGES]
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import sparse

import corrclust


def main() -> None:
    edges = int(float(sys.argv[1])) if len(sys.argv) > 1 else 10**7
    count, random = edges // 10, np.random.default_rng(1)
    sources, targets = random.integers(count, size=(2, edges))
    weights = random.normal(size=edges).round(6)
    table = pd.DataFrame({"source": sources, "target": targets, "weight": weights})
    arcs = sparse.csr_array((weights, (sources, targets)), shape=(count, count))
    with tempfile.TemporaryDirectory() as folder:
        table.to_csv(path := Path(folder) / "edges.csv", index=False)
        forms = {
            "file": path,
            "arrays": (sources, targets, weights),
            "data frame": table,
            "symmetric rows": arcs + arcs.T,
        }
        for name, data in forms.items():
            started = time.perf_counter()
            total = corrclust.evaluate(data, "singletons").conflicts
            print(f"{name:15} {time.perf_counter() - started:6.2f} s  {total}")


if __name__ == "__main__":
    main()
