"""Files that the real tools write mean what went into them."""

import csv
import subprocess
import sys

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest

COMMAND = [sys.executable, "-m", "corrclust"]
NAMES = ['Zoë "Z" & co', "Ng, A.", "a\\b", "<東京>", "alone"]
EDGES = [(0, 1, 1.5), (1, 2, -2.0), (0, 3, 0.1), (2, 3, -1e-05)]
MATRIX = np.array([[0, 1, 5, 0], [1, 0, 3, 0], [5, 3, 0, 100], [0, 0, 100, 0]])


def run(*arguments):
    return subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, text=True, check=False
    )


def weights(path):
    done = run("export", path, "--output", "-")
    assert done.returncode == 0, done.stderr
    rows = list(csv.reader(done.stdout.splitlines()))[1:]
    return {frozenset((a, b)): float(w) for a, b, w in rows if a != b}


def named_edges():
    return [(NAMES[a], NAMES[b], w) for a, b, w in EDGES]


EXPECTED = {frozenset((a, b)): w for a, b, w in named_edges()}


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiDiGraph])
@pytest.mark.parametrize("write", [nx.write_pajek, nx.write_gml, nx.write_graphml])
def test_networkx(tmp_path, kind, write):
    graph = kind()
    graph.add_nodes_from(NAMES, name="another")
    graph.add_weighted_edges_from(named_edges(), colour="dark red")
    write(graph, tmp_path / "graph")
    assert weights(tmp_path / "graph") == EXPECTED


@pytest.mark.parametrize("form", ["pajek", "gml", "graphml", "graphmlz"])
def test_igraph(tmp_path, form):
    graph = ig.Graph(len(NAMES), [edge[:2] for edge in EDGES])
    graph.vs["name"], graph.es["weight"] = NAMES, [edge[2] for edge in EDGES]
    graph.write(str(tmp_path / "graph"), format=form)
    assert weights(tmp_path / "graph") == EXPECTED


def test_workbooks(tmp_path):
    path = tmp_path / "table.xlsx"
    table = pd.DataFrame(named_edges(), columns=["from", "to", "weight"])
    table.assign(when=pd.Timestamp("2020-02-29 12:00")).to_excel(path)
    assert weights(path) == EXPECTED
    table.to_excel(path, index=False, header=False, startrow=3, startcol=2)
    assert weights(path) == EXPECTED
    table.set_index(["from", "to"]).sort_index().to_excel(path)
    assert weights(path) == EXPECTED
    nx.to_pandas_adjacency(nx.from_pandas_edgelist(table, "from", "to", True)).to_excel(
        path
    )
    assert weights(path) == EXPECTED


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize(
    "kind", ["i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "f2", "f4", "f8"]
)
def test_arrays(tmp_path, order, kind):
    path = tmp_path / "array.npy"
    edges = np.array([[1, 2, 1], [1, 3, 5], [2, 3, 3], [3, 4, 100]])
    expected = {frozenset((str(a), str(b))): w for a, b, w in edges}
    for array, version in [(MATRIX, 1), (edges, 2), (np.asfortranarray(edges), 3)]:
        with open(path, "wb") as file:
            np.lib.format.write_array(file, array.astype(order + kind), (version, 0))
        assert weights(path) == expected


@pytest.mark.parametrize(
    ("kind", "cause"),
    [
        ("c16", "complex"),
        ("O", "pickled"),
        ("U3", "text"),
        ("m8[s]", "times"),
        ("i4,f8", "records"),
    ],
)
def test_other_arrays_are_refused(tmp_path, kind, cause):
    np.save(tmp_path / "array.npy", MATRIX.astype(kind))
    assert cause in run("solve", tmp_path / "array.npy").stderr


def test_other_formats_are_named(tmp_path):
    from scipy import io, sparse

    np.savez_compressed(tmp_path / "a.npz", MATRIX)
    sparse.save_npz(tmp_path / "b.npz", sparse.csr_array(MATRIX))
    io.savemat(tmp_path / "c.mat", {"w": MATRIX})
    pd.DataFrame(MATRIX).to_pickle(tmp_path / "d.pkl")
    names = {"a.npz": "NumPy", "b.npz": "SciPy", "c.mat": "MATLAB", "d.pkl": "pickle"}
    for file, name in names.items():
        done = run("solve", tmp_path / file)
        assert done.returncode == 2 and name in done.stderr
