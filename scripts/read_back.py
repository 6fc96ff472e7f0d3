"""Writes random graphs with pandas, NumPy, NetworkX and SciPy, and reads them back.

    python scripts/read_back.py target/release/corrclust --files 3000

Each file goes through `corrclust export` with no flag, and the result is compared with the
graph. The run fails if a file is misread with no warning, or if under 95% are read rightly.
"""

import argparse
import csv
import io
import math
import random
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
from scipy import io as scipy_io
from scipy import sparse

Name = int | str
Weights = dict[frozenset[str], float]

WORDS = [
    "ash",
    "bay",
    "elm",
    "fir",
    "oak",
    "yew",
    "box",
    "fig",
    "lime",
    "pine",
    "plum",
    "teak",
    "palm",
    "pear",
    "larch",
    "maple",
]
TITLES = [
    ("source", "target", "weight"),
    ("from", "to", "score"),
    ("u", "v", "w"),
    ("id_l", "id_r", "similarity"),
    ("node1", "node2", "value"),
    ("who", "whom", "feeling"),
]
VERDICTS = ["right", "refused", "warned", "silent"]


@dataclass
class Graph:
    names: list[Name]
    edges: list[tuple[int, int, float]]
    has_weights: bool

    def rows(self) -> list[tuple[Any, ...]]:
        width = 3 if self.has_weights else 2
        return [(self.names[a], self.names[b], w)[:width] for a, b, w in self.edges]

    def matrix(self, diagonal: float) -> Any:
        cells = np.zeros(
            (len(self.names),) * 2, np.asarray([self.edges[0][2], diagonal]).dtype
        )
        for a, b, weight in self.edges:
            cells[a, b] = cells[b, a] = weight
        np.fill_diagonal(cells, diagonal)
        return cells

    def networkx(self) -> Any:
        graph = nx.Graph()
        (graph.add_weighted_edges_from if self.has_weights else graph.add_edges_from)(
            self.rows()
        )
        return graph

    def listed(self) -> "Expected":
        names = {str(self.names[end]) for edge in self.edges for end in edge[:2]}
        return names, self.weights([str(name) for name in self.names])

    def square(self, is_named: bool) -> "Expected":
        names = [
            str(name if is_named else at + 1) for at, name in enumerate(self.names)
        ]
        return set(names), self.weights(names)

    def weights(self, names: list[str]) -> Weights:
        return {frozenset((names[a], names[b])): w for a, b, w in self.edges}


Expected = tuple[set[str], Weights]
# A writer saves a graph, and returns the variant that it chose and what the file means.
Writer = Callable[[Graph, Path, random.Random], tuple[str, Expected]]


def random_names(count: int, kind: str, rng: random.Random) -> list[Name]:
    if kind == "numeric":
        first = rng.choice([0, 1, 101])
        return list(range(first, first + count))
    if kind == "long":
        low = rng.choice([10**6, 10**9, 10**12, 10**17])
        return list(rng.sample(range(low, 2 * low), count))
    if kind == "letters":
        return [chr(ord("A") + at % 26) * (1 + at // 26) for at in range(count)]
    return [f"{WORDS[at % 16]}{at // 16 or ''}" for at in range(count)]


def random_graph(kind: str, may_lack_weights: bool, rng: random.Random) -> Graph:
    count = rng.choice([4, 5, 6, 8, 12, 20, 40])
    pairs = [(a, b) for a in range(count) for b in range(a + 1, count)]
    chosen = rng.sample(
        pairs, max(count, round(len(pairs) * rng.choice([0.2, 0.5, 1])))
    )
    if rng.random() < 0.5:
        chosen.sort()
    draws: list[Callable[[], float]] = [
        lambda: rng.choice([-1, 1]),
        lambda: rng.choice([-1, 1]) * rng.randint(1, 9),
        lambda: rng.randint(1, 9),
        lambda: rng.choice([-1, 1]) * rng.randint(1, 99) / 100,
        lambda: rng.uniform(-1, 1),
    ]
    has_weights = not may_lack_weights or rng.random() < 0.8
    draw = rng.choice(draws)
    edges = [(a, b, draw() if has_weights else 1) for a, b in chosen]
    return Graph(random_names(count, kind, rng), edges, has_weights)


def pandas_list(graph: Graph, path: Path, rng: random.Random) -> tuple[str, Expected]:
    header, index = rng.choice(["named", "named", "default", "no"]), rng.random() < 0.5
    # Two unfamiliar words above text names cannot be told from a pair.
    titles = rng.choice(TITLES if graph.has_weights else TITLES[:-1])
    frame = pd.DataFrame(graph.rows())
    if header == "named":
        frame.columns = titles[: frame.shape[1]]
    frame.to_csv(path, sep=rng.choice(",,;\t"), header=header != "no", index=index)
    return f"{header} header, {'an' if index else 'no'} index", graph.listed()


def pandas_series(graph: Graph, path: Path, rng: random.Random) -> tuple[str, Expected]:
    source, target, weight = rng.choice([*TITLES, (None, None, None)])
    ends = pd.MultiIndex.from_tuples(
        [row[:2] for row in graph.rows()], names=[source, target]
    )
    name = rng.choice([weight, None])
    pd.Series([edge[2] for edge in graph.edges], ends, name=name).to_csv(path)
    return "named" if name else "unnamed", graph.listed()


def random_matrix(graph: Graph, rng: random.Random) -> tuple[str, Any]:
    cells = graph.matrix(rng.choice([0, 0, 1, 1, math.nan, math.inf]))
    shape = rng.choice(["full", "full", "full", "lower", "upper"])
    return shape, {"full": cells, "lower": np.tril(cells), "upper": np.triu(cells)}[
        shape
    ]


def pandas_matrix(graph: Graph, path: Path, rng: random.Random) -> tuple[str, Expected]:
    (shape, cells), header, index = (
        random_matrix(graph, rng),
        *rng.choices([True, False], k=2),
    )
    frame = pd.DataFrame(cells, graph.names, graph.names)
    if shape != "full" and rng.random() < 0.5:
        keep = np.tri(len(cells), dtype=bool)
        frame = frame.where(keep if shape == "lower" else keep.T)
    frame.index.name = rng.choice([None, None, "id", "#ID"])
    frame.to_csv(path, sep=rng.choice(",,;\t"), header=header, index=index)
    variant = f"{'a' if header else 'no'} header, {'an' if index else 'no'} index"
    return variant, graph.square(header or index)


def numpy_matrix(graph: Graph, path: Path, rng: random.Random) -> tuple[str, Expected]:
    (shape, cells), delimiter = random_matrix(graph, rng), rng.choice(" ,\t")
    header = rng.choice(["", delimiter.join(map(str, graph.names))])
    form = rng.choice(["%.18e", "%.17g", "%s"])
    np.savetxt(
        path, cells, form, delimiter, header=header, comments=rng.choice(["# ", ""])
    )
    return f"{shape}, {'a' if header else 'no'} header", graph.square(bool(header))


def numpy_list(graph: Graph, path: Path, rng: random.Random) -> tuple[str, Expected]:
    rows, delimiter = graph.rows(), rng.choice(" ,\t")
    header = rng.choice(["", delimiter.join(TITLES[0][: len(rows[0])])])
    if all(isinstance(name, int) and name < 2**53 for name in graph.names):
        np.savetxt(
            path,
            np.array(rows),
            rng.choice(["%.18e", "%.17g"]),
            delimiter,
            header=header,
        )
    else:
        np.savetxt(path, np.array(rows, object), "%s", delimiter, header=header)
    return f"{'a' if header else 'no'} header", graph.listed()


def networkx_list(graph: Graph, path: Path, rng: random.Random) -> tuple[str, Expected]:
    data = rng.choice([True, ["weight"] if graph.has_weights else False])
    nx.write_edgelist(graph.networkx(), path, delimiter=rng.choice("   ,\t"), data=data)
    return "dictionaries" if data is True else "columns", graph.listed()


def scipy_matrix_market(
    graph: Graph, path: Path, rng: random.Random
) -> tuple[str, Expected]:
    variant, cells = rng.choice(["array", "symmetric", "triangle"]), graph.matrix(0)
    if variant != "array":
        cells = sparse.coo_array(np.triu(cells) if variant == "triangle" else cells)
    with path.open("wb") as file:
        scipy_io.mmwrite(
            file, cells, symmetry="general" if variant == "triangle" else "symmetric"
        )
    return variant, graph.square(is_named=False)


LISTS: list[Writer] = [pandas_list, pandas_list, numpy_list, networkx_list]
OTHERS: list[Writer] = [pandas_series, pandas_matrix, numpy_matrix, scipy_matrix_market]


def judge(program: str, path: Path, expected: Expected) -> tuple[str, str]:
    """The verdict on how the file is read, and what the reader said."""
    run = subprocess.run(
        [program, "export", str(path), "--output", "-"],
        capture_output=True,
        text=True,
        check=False,
    )
    if run.returncode != 0:
        return "refused" if run.returncode == 2 else "silent", run.stderr
    rows = list(csv.reader(io.StringIO(run.stdout)))[1:]
    names = {name for row in rows for name in row[:2]}
    weights = {
        frozenset(row[:2]): float(row[2]) if len(row) > 2 else 1
        for row in rows
        if row[0] != row[1]
    }
    if (names, weights.keys()) == (expected[0], expected[1].keys()) and all(
        math.isclose(weights[pair], weight, abs_tol=1e-12)
        for pair, weight in expected[1].items()
    ):
        return "right", run.stderr
    # That all weights have one sign says nothing of how the table was taken.
    lines = run.stderr.splitlines()
    is_warned = any(
        line.startswith("warning") and "nothing" not in line for line in lines
    )
    return "warned" if is_warned else "silent", run.stderr


def main() -> int:
    parser = argparse.ArgumentParser(
        description="Reads back what the usual tools write."
    )
    parser.add_argument("program", help="the corrclust binary")
    parser.add_argument("--files", type=int, default=3000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument(
        "--keep", type=Path, help="a folder for the files not read rightly"
    )
    arguments = parser.parse_args()
    rng = random.Random(arguments.seed)
    verdicts: dict[str, Counter[str]] = defaultdict(Counter)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "graph")
        for number in range(arguments.files):
            writer = rng.choice(LISTS + OTHERS)
            graph = random_graph(
                rng.choice(["numeric", "long", "letters", "words"]),
                writer in LISTS,
                rng,
            )
            variant, expected = writer(graph, path, rng)
            verdict, said = judge(arguments.program, path, expected)
            verdicts[f"{writer.__name__}: {variant}"][verdict] += 1
            if verdict != "right" and arguments.keep:
                arguments.keep.mkdir(parents=True, exist_ok=True)
                kept = arguments.keep / f"{verdict}-{writer.__name__}-{number}"
                kept.write_bytes(path.read_bytes())
                kept.with_suffix(".log").write_text(f"{variant}\n{said}")
    total = sum(verdicts.values(), Counter[str]())
    print(" " * 44, *(f"{verdict:>8}" for verdict in VERDICTS))
    for kind, counts in [*sorted(verdicts.items()), ("all", total)]:
        print(f"{kind:44}", *(f"{counts[verdict]:8}" for verdict in VERDICTS))
    return int(total["silent"] > 0 or total["right"] < 0.95 * arguments.files)


if __name__ == "__main__":
    sys.exit(main())
