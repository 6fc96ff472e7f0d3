"""Writes random graphs and tables with the usual tools, and reads them back.

    python scripts/read_back.py target/release/corrclust --files 3000 --tables 1000 --exports 100

A graph goes through `corrclust export` with no flag. A table of any kind goes through the Python
package in every form: CSV and workbook, with and without an index, and each package's data frame.
What `export` writes is read by NetworkX, igraph and SciPy. The run fails if anything is misread
with no warning, or if under 95% of either part are read rightly.
"""

import argparse
import csv
import html
import io
import math
import random
import subprocess
import sys
import tempfile
import warnings
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb
import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
from scipy import io as scipy_io
from scipy import sparse

import corrclust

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
AWKWARD = [
    "#tag",
    "%",
    "Ng, A.",
    'Zoë "Z" & co',
    "a;b",
    "<東京>",
    "007",
    "it's",
    "a\\b",
    '[5" \\',
]
TITLES = [
    ("source", "target", "weight"),
    ("from", "to", "score"),
    ("u", "v", "w"),
    ("id_l", "id_r", "similarity"),
    ("node1", "node2", "value"),
    ("who", "whom", "feeling"),
]
LABELS: list[list[Any]] = [
    [0, 1, 2],
    ["red", "green"],
    [0, 1, None],
    ["x", "y", None],
    [True, False],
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
    if kind == "awkward":
        return [
            f"{AWKWARD[at % 10]}{at // 10 or ''}"
            for at in rng.sample(range(count), count)
        ]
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


def graph_files(program: str, path: Path, rng: random.Random) -> "Verdicts":
    writer = rng.choice(LISTS + OTHERS)
    graph = random_graph(
        rng.choice(["numeric", "long", "letters", "words"]), writer in LISTS, rng
    )
    variant, expected = writer(graph, path, rng)
    yield f"{writer.__name__}: {variant}", *judge(program, path, expected)


# The kind of input, the verdict on it, and what the reader said.
Verdicts = Iterator[tuple[str, str, str]]
# A table, and a test of whether some form of it is read as it is meant.
Case = tuple[Any, Callable[[Any], bool]]


def weighs(
    names: list[str], weight: Callable[[int, int], float], **options: Any
) -> Callable[[Any], bool]:
    """Whether data has these vertices, and the right totals for a few partitions."""

    def test(data: Any) -> bool:
        found = corrclust.evaluate(data, "singletons", **options).names
        texts = [
            ":".join(map(str, n)) if isinstance(n, tuple) else str(n) for n in found
        ]
        if sorted(texts) != sorted(names):
            return False
        for size in (2, 3):
            labels = [names.index(text) % size for text in texts]
            total = corrclust.evaluate(data, labels, **options).conflicts
            pairs = ((a, b) for b in range(len(names)) for a in range(b))
            signed = [
                weight(a, b) * (-1 if a % size == b % size else 1) for a, b in pairs
            ]
            slack = 1e-4 * len(signed) if "format" in options else 1e-6
            if abs(float(total) - sum(max(w, 0) for w in signed)) > slack:
                return False
        return True

    return test


def shuffled(columns: dict[str, Any], rng: random.Random) -> Any:
    """A frame of these columns, at times in another order."""
    titles = (
        rng.sample(list(columns), len(columns)) if rng.random() < 0.4 else list(columns)
    )
    return pd.DataFrame(columns)[titles]


def pairs_table(graph: Graph, rng: random.Random) -> Case:
    columns = dict(zip(rng.choice(TITLES[:-1]), zip(*graph.rows())))
    if rng.random() < 0.3:
        columns["date"] = tuple(pd.date_range("2020-01-01", periods=len(graph.edges)))
    names, weights = graph.listed()
    order = sorted(names)
    return shuffled(columns, rng), weighs(
        order, lambda a, b: weights.get(frozenset((order[a], order[b])), 0)
    )


def matrix_table(graph: Graph, rng: random.Random) -> Case:
    cells, names = graph.matrix(rng.choice([0, 1])), list(map(str, graph.names))
    frame = pd.DataFrame(cells, columns=names)
    if rng.random() < 0.5:
        frame.insert(0, "name", graph.names)
    return frame, weighs(names, lambda a, b: cells[a, b])


def vectors_table(graph: Graph, rng: random.Random) -> Case:
    size = (len(graph.names), rng.choice([2, 3, 8]))
    vectors = (
        np.random.default_rng(rng.getrandbits(32))
        .normal(size=size)
        .round(rng.choice([3, 15]))
    )
    columns: dict[str, Any] = {
        rng.choice(["id", "name", "item", "sample", "user_id"]): graph.names
    }
    if rng.random() < 0.3:
        columns["embedding"] = vectors.tolist()
    else:
        stem = rng.choice(["x", "dim_", ""])
        columns |= {f"{stem}{at}": values for at, values in enumerate(vectors.T)}
    units = vectors / np.linalg.norm(vectors, axis=1, keepdims=True)
    test = weighs(
        list(map(str, graph.names)),
        lambda a, b: units[a] @ units[b] - 0.3,
        format="vectors",
        threshold=0.3,
    )
    return pd.DataFrame(columns), test


def labels_table(graph: Graph, rng: random.Random) -> Case:
    runs = [
        rng.choices(rng.choice(LABELS), k=len(graph.names))
        for _ in range(rng.choice([2, 4, 5]))
    ]

    def weight(a: int, b: int) -> float:
        votes = [
            (run[a] == run[b]) - 0.5 for run in runs if None not in (run[a], run[b])
        ]
        return float(sum(votes) / len(runs))

    columns = {rng.choice(["id", "name", "item", "vertex"]): graph.names}
    columns |= {f"run{at}": run for at, run in enumerate(runs)}
    return shuffled(columns, rng), weighs(
        list(map(str, graph.names)), weight, format="labels"
    )


def about(
    graph: Graph, rng: random.Random
) -> tuple[Any, list[Any], Callable[[list[Any], str], dict[str, Any]]]:
    """Pairs of one table or of two linked ones, their names, and the columns that give such names."""
    if rng.random() < 0.7:
        title = rng.choice(["vertex", "id", "name", "node"])
        names = list(dict.fromkeys(name for row in graph.rows() for name in row[:2]))
        return graph.rows(), names, lambda some, end: {title + end: some}

    def columns(some: list[Any], end: str) -> dict[str, Any]:
        return dict(zip([f"source_dataset{end}", f"unique_id{end}"], zip(*some)))

    left = [("crm", graph.names[a]) for a, _, _ in graph.edges]
    right = [("web", graph.names[b]) for _, b, _ in graph.edges]
    weights = {"match_weight": [edge[2] for edge in graph.edges]}
    return (
        pd.DataFrame(weights | columns(left, "_l") | columns(right, "_r")),
        list(dict.fromkeys(left + right)),
        columns,
    )


def breaks(pairs: Any, count: int, argument: str, meant: Any) -> Callable[[Any], bool]:
    """Whether one cluster of all breaks the constraints that were meant."""

    def broken(given: Any) -> list[str]:
        options: Any = {argument: given}
        return sorted(corrclust.evaluate(pairs, [0] * count, **options).violations)

    return lambda data: broken(data) == broken(meant)


def links_table(graph: Graph, rng: random.Random) -> Case:
    pairs, names, columns = about(graph, rng)
    links = [rng.sample(names, 2) for _ in range(rng.choice([1, 2, 3, 9]))]
    ends = rng.choice([("_l", "_r"), ("1", "2"), ("_a", "_b")])
    left, right = (columns([link[at] for link in links], ends[at]) for at in (0, 1))
    return pd.DataFrame(left | right), breaks(pairs, len(names), "cannot_link", links)


def groups_table(graph: Graph, rng: random.Random) -> Case:
    pairs, names, columns = about(graph, rng)
    groups = rng.choices(rng.choice(LABELS[:4]), k=len(names))
    test = breaks(pairs, len(names), "one_per", dict(zip(names, groups)))
    return shuffled(
        columns(names, "")
        | {rng.choice(["group", "Group", "group_id", "team"]): groups},
        rng,
    ), test


def partition_table(graph: Graph, rng: random.Random) -> Case:
    pairs, names, columns = about(graph, rng)
    labels = rng.choices(rng.choice(LABELS[:2]), k=len(names))
    meant = corrclust.evaluate(pairs, dict(zip(names, labels))).clusters
    frame = shuffled(
        columns(names, "") | {rng.choice(["cluster", "cluster_id", "camp"]): labels},
        rng,
    )
    return frame, lambda data: corrclust.evaluate(pairs, data).clusters == meant


def vertices_table(graph: Graph, rng: random.Random) -> Case:
    kept = Graph(
        graph.names,
        [edge for edge in graph.edges if max(edge[:2]) < len(graph.names) - 1],
        True,
    )
    pairs, names, columns = about(kept, rng)
    names.append(
        ("web", graph.names[-1]) if isinstance(names[0], tuple) else graph.names[-1]
    )
    others: dict[str, Any] = {
        "age": rng.choices(range(9), k=len(names)),
        "city": "Oslo",
    }
    frame = shuffled(
        columns(rng.sample(names, len(names)), "")
        | dict(list(others.items())[: rng.randrange(3)]),
        rng,
    )

    def test(data: Any) -> bool:
        found = corrclust.evaluate(pairs, "singletons", vertices=data).names
        spell = lambda name: str(
            tuple(map(str, name)) if isinstance(name, tuple) else name
        )
        return sorted(map(spell, found)) == sorted(map(spell, names))

    return frame, test


TABLES = [
    pairs_table,
    matrix_table,
    vectors_table,
    labels_table,
    links_table,
    groups_table,
    partition_table,
    vertices_table,
]


def forms(frame: Any, path: Path) -> Iterator[tuple[str, Any]]:
    yield "pandas", frame
    yield "pyarrow", (arrow := pa.table(frame))
    yield "polars", pl.from_arrow(arrow)
    yield "DuckDB", duckdb.from_arrow(arrow)
    for index in (False, True):
        frame.to_csv(path, index=index)
        yield f"CSV{' with an index' * index}", path
        with path.open("wb") as file:
            frame.to_excel(file, index=index, engine="openpyxl")
        yield f"workbook{' with an index' * index}", path


def tables(_: str, path: Path, rng: random.Random) -> Verdicts:
    kind = rng.choice(
        ["numeric", "numeric", "letters", "words", "awkward"] * 3 + ["long"]
    )
    make = rng.choice(TABLES)
    with warnings.catch_warnings(action="ignore"):
        frame, test = make(random_graph(kind, False, rng), rng)
    for form, data in forms(frame, path):
        with warnings.catch_warnings(record=True, action="always") as caught:
            try:
                verdict = "right" if test(data) else "silent"
            except ValueError as error:
                verdict = "refused"
                warnings.warn(str(error))
        said = [
            str(w.message) for w in caught if not str(w.message).startswith("nothing")
        ]
        verdict = "warned" if verdict == "silent" and said else verdict
        yield (
            make.__name__,
            verdict,
            "\n".join([form, *dict.fromkeys(said), frame.head().to_csv()]),
        )


def by_networkx(graph: Any) -> Any:
    return graph.edges(data="weight")


def by_igraph(graph: Any, title: str) -> Any:
    # igraph leaves numbered characters as they are, in GML and in the ids of GraphML.
    names = [html.unescape(name) for name in graph.vs[title]]
    return [
        (names[edge.source], names[edge.target], edge["weight"]) for edge in graph.es
    ]


def by_scipy(path: Path) -> Any:
    upper = sparse.triu(scipy_io.mmread(path))
    return zip(upper.row, upper.col, upper.data)


def by_pandas(path: Path) -> Any:
    table = pd.read_csv(path, dtype=str).map(lambda cell: cell.removeprefix("'"))
    return by_networkx(nx.from_pandas_edgelist(table, edge_attr=True))


READERS: dict[str, Callable[[Path], Any]] = {
    "edges: NetworkX": by_pandas,
    "gml: NetworkX": lambda path: by_networkx(nx.read_gml(path)),
    "gml: igraph": lambda path: by_igraph(ig.Graph.Read_GML(str(path)), "label"),
    "graphml: NetworkX": lambda path: by_networkx(nx.read_graphml(path)),
    "graphml: igraph": lambda path: by_igraph(ig.Graph.Read_GraphML(str(path)), "id"),
    "pajek: NetworkX": lambda path: by_networkx(nx.read_pajek(path)),
    "mtx: SciPy": by_scipy,
    "multicut: NetworkX": lambda path: by_networkx(
        nx.read_weighted_edgelist(path, "M")
    ),
}


def exports(program: str, path: Path, rng: random.Random) -> Verdicts:
    names = [str(name) for name in random_names(10, "awkward", rng)]
    exponent = rng.choice([-30, 23, rng.randint(-30, 23)])
    weights = [
        float(f"{rng.choice([-1, 1]) * rng.choice([1, 25, 100])}e{exponent}")
        for _ in names[1:]
    ]
    table = pd.DataFrame({"source": names[:-1], "target": names[1:], "weight": weights})
    table.to_csv(source := path.with_suffix(".csv"), index=False, quoting=csv.QUOTE_ALL)
    for kind, read in READERS.items():
        form = kind.partition(":")[0]
        subprocess.run(
            [program, "export", source, "--to", form, "--output", path],
            capture_output=True,
            check=True,
        )
        ends = list(map(str, range(10))) if form in ("mtx", "multicut") else names
        meant = {frozenset(pair): w for *pair, w in zip(ends, ends[1:], weights)}
        try:
            found: Any = {
                frozenset((str(a), str(b))): float(w) for a, b, w in read(path)
            }
        except (ValueError, OverflowError, nx.NetworkXError, ig.InternalError) as error:
            found = error
        yield (
            f"export to {kind}",
            "right" if found == meant else "silent",
            f"{found}\n{meant}",
        )


def main() -> int:
    parser = argparse.ArgumentParser(
        description="Reads back what the usual tools write."
    )
    parser.add_argument("program", help="the corrclust binary")
    parser.add_argument("--files", type=int, default=3000)
    parser.add_argument("--tables", type=int, default=1000)
    parser.add_argument("--exports", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument(
        "--keep", type=Path, help="a folder for the files not read rightly"
    )
    arguments = parser.parse_args()
    has_failed = False
    warnings.filterwarnings("ignore", "One or more unknown entities")
    print(" " * 44, *(f"{verdict:>8}" for verdict in VERDICTS))
    for part, count in [
        (graph_files, arguments.files),
        (tables, arguments.tables),
        (exports, arguments.exports),
    ]:
        rng = random.Random(arguments.seed)
        verdicts: dict[str, Counter[str]] = defaultdict(Counter)
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, "input")).touch()
            cases = (
                case
                for _ in range(count)
                for case in part(arguments.program, path, rng)
            )
            for number, (kind, verdict, said) in enumerate(cases):
                verdicts[kind][verdict] += 1
                if verdict != "right" and arguments.keep:
                    arguments.keep.mkdir(parents=True, exist_ok=True)
                    kept = arguments.keep / f"{verdict}-{part.__name__}-{number}"
                    kept.write_bytes(path.read_bytes())
                    kept.with_suffix(".log").write_text(
                        f"{kind}\n{said}", encoding="utf-8"
                    )
        total = sum(verdicts.values(), Counter[str]())
        for kind, counts in [
            *sorted(verdicts.items()),
            (f"all {part.__name__}", total),
        ]:
            print(f"{kind:44}", *(f"{counts[verdict]:8}" for verdict in VERDICTS))
        has_failed |= total["silent"] > 0 or total["right"] < 0.95 * total.total()
    return int(has_failed)


if __name__ == "__main__":
    sys.exit(main())
