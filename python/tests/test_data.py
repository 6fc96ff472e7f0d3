"""Every form of data means what the same data means in a file."""

import csv
import re
import subprocess
import sys
from decimal import Decimal

import duckdb
import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import sparse

import corrclust

pytestmark = pytest.mark.filterwarnings("error::corrclust.InputWarning")

TRIANGLE = np.array([[0, 2, -3], [2, 0, 1], [-3, 1, 0]])


def by_command(path, *flags):
    command = [sys.executable, "-m", "corrclust", "solve", path, "-o", "-", *flags]
    out = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return [
        (name, int(label)) for name, label in list(csv.reader(out.splitlines()))[1:]
    ]


@pytest.mark.parametrize("solver", ["auto", "pivot"])
def test_every_form_gives_the_partition_of_the_command(tmp_path, solver):
    random, count = np.random.default_rng(1), 18
    upper = np.triu(random.choice([-0.7, -0.2, 0.1, 0.6], (count, count)), 1)
    matrix, (a, b) = upper + upper.T, np.nonzero(upper)
    names = [f"v{at}" for at in range(count)]
    table = pd.DataFrame(
        {"weight": upper[a, b], "from": np.take(names, a), "to": np.take(names, b)}
    )
    table.to_csv(path := tmp_path / "pairs.csv")
    expected = by_command(path, "--seed", "7", "--solver", solver)

    labelled = pd.DataFrame(matrix, names, names)
    named = [
        path,
        str(path),
        table,
        table.convert_dtypes(),
        table.astype({"from": "category"}),
        table.set_index(["from", "to"])["weight"],
        list(table[["from", "to", "weight"]].itertuples(index=False)),
        labelled,
        labelled.iloc[:, ::-1],
        labelled.reset_index(drop=True),
        nx.from_pandas_edgelist(table, "from", "to", True),
        ig.Graph.DataFrame(
            table[["from", "to", "weight"]], directed=False, use_vids=False
        ),
    ]
    numbered = [
        matrix,
        upper,
        matrix.tolist(),
        matrix.astype(np.float32),
        pd.DataFrame(matrix),
        sparse.csr_array(matrix),
        sparse.csc_matrix(upper),
        sparse.coo_array(matrix),
        (a, b, upper[a, b]),
        np.column_stack([a, b, upper[a, b]]),
    ]
    totals = set()
    for at, data in enumerate(named + numbered):
        result = corrclust.solve(data, seed=7, solver=solver)
        assert result.labels.tolist() == [label for _, label in expected], at
        assert list(result.names) == (
            names if at < len(named) else list(range(count))
        ), at
        totals.add(result.conflicts)
    assert len(totals) == 1


def test_arrays_may_have_any_layout_and_type():
    frozen = TRIANGLE.astype(float)
    frozen.flags.writeable = False
    unaligned = np.frombuffer(b"\0" + frozen.tobytes(), float, offset=1).reshape(3, 3)
    arrays = [frozen, unaligned, TRIANGLE.T, np.kron(TRIANGLE, np.eye(2))[::2, ::2]]
    arrays += [TRIANGLE.astype(kind) for kind in ("i1", ">i4", ">f8", "f2", "g", "O")]
    for array in arrays:
        result = corrclust.solve(array)
        assert (result.labels.tolist(), result.conflicts) == ([0, 0, 1], 1)
    for friends in (TRIANGLE > 0, sparse.csr_array(TRIANGLE > 0)):
        assert corrclust.evaluate(friends, [0, 0, 0]).conflicts == 1
    masked = np.ma.masked_less(TRIANGLE, 0)
    assert corrclust.evaluate(masked, [0, 0, 0], missing=-0.25).conflicts == Decimal(
        "0.25"
    )
    assert corrclust.solve(np.zeros((1, 1))).clusters == [[0]]


def test_names_come_back_as_they_went_in():
    nodes = [(0, 1), "1", 1, frozenset("x"), 2.5]
    graph = nx.Graph()
    graph.add_nodes_from(nodes)
    graph.add_weighted_edges_from([((0, 1), "1", 1), ("1", 1, -1)])
    assert all(a is b for a, b in zip(corrclust.solve(graph).names, nodes, strict=True))
    days = pd.to_datetime(["2020-01-01", "2020-01-02", "2020-01-03"])
    table = pd.DataFrame({"from": days[:2], "to": days[1:], "weight": [1, -1]})
    assert corrclust.solve(table).clusters == [list(days[:2]), [days[2]]]
    assert corrclust.solve([(9, 10**18, 1), (9, -4, -1)]).clusters == [
        [9, 10**18],
        [-4],
    ]
    assert corrclust.solve(([70, 5], [5, 900], [1, -1])).names == [5, 70, 900]
    assert corrclust.solve("gcd:6").names == range(2, 7)
    extra = corrclust.solve(TRIANGLE, vertices=[1, (7, 8), "# x, y"])
    assert extra.names == [0, 1, 2, (7, 8), "# x, y"]


def test_totals_keep_every_digit():
    huge = 2**53 + 1
    assert (
        corrclust.evaluate([(0, 1, huge), (1, 2, -1)], "singletons").conflicts == huge
    )
    tenths = [(0, 1, 0.1), (1, 2, 0.2), (0, 2, -1.0)]
    assert corrclust.evaluate(tenths, "singletons").conflicts == Decimal("0.3")


def test_columns_are_chosen_as_in_a_file():
    table = pd.DataFrame(
        {"a": list("ppq"), "b": list("qrr"), "pvalue": [0.1, 0.2, 0.3]}
    )
    together = [0, 0, 0]
    assert corrclust.evaluate(table.assign(r=[0.5, -2, 1]), together).conflicts == 2
    signed = table.assign(weight=[0.5, 2, 1], sign=["friend", "enemy", "friend"])
    assert corrclust.evaluate(signed, together).conflicts == 2
    both = table.assign(flow=[1.5, -2, 1], load=[1.5, -4, 1])
    graph = nx.from_pandas_edgelist(both, "a", "b", True)
    for data, columns in [(both, ["a", "b", "load"]), (both, "a,b,5"), (graph, "load")]:
        with pytest.raises(ValueError, match="columns"):
            corrclust.solve(data)
        assert corrclust.evaluate(data, together, columns=columns).conflicts == 4


def test_sides_are_kept_apart():
    links = pd.DataFrame(
        {"left": [1, 1, 2], "right": [1, 2, 2], "score": [0.9, 0.8, 0.7]}
    )
    result = corrclust.solve(
        links, two_mode=True, one_per_source=True, probabilities=True
    )
    assert result.clusters == [[("left", 1), ("right", 1)], [("right", 2), ("left", 2)]]
    linked = pd.DataFrame(
        [(0.9, "a", "b", 1, 1), (0.2, "a", "b", 1, 2)],
        columns=[
            "match_probability",
            "source_dataset_l",
            "source_dataset_r",
            "unique_id_l",
            "unique_id_r",
        ],
    )
    clusters = corrclust.solve(linked, probabilities=True).clusters
    assert clusters == [[("a", 1), ("b", 1)], [("b", 2)]]


def test_a_row_may_be_a_vector_or_labels():
    frame = pd.DataFrame([[1, 0], [0, 2], [3, 1]], index=list("xyz"))
    result = corrclust.solve(frame, format="vectors", threshold=0.5)
    assert result.clusters == [["x", "z"], ["y"]] and "x, z" in str(result)
    labels = [["a", 1, 1], ["a", 1, None], ["b", 2, 1]]
    assert corrclust.solve(labels, format="labels").clusters == [[0, 1], [2]]


@pytest.mark.parametrize(
    "make",
    [
        pd.DataFrame,
        pl.DataFrame,
        pl.LazyFrame,
        pa.table,
        lambda c: duckdb.from_arrow(pa.table(c)),
    ],
)
def test_any_frame_serves_wherever_a_table_does(make):
    a, b, c, d = (2**60 + at for at in range(4))
    pairs = make({"score": [3.0, -1.5], "id_l": [a, b], "id_r": [b, c]})
    records = make({"age": [7, 9], "id": [d, a]})
    assert corrclust.solve(pairs, vertices=records).clusters == [[a, b], [c], [d]]
    links, groups = (
        make({"from": [a, b], "to": [c, c]}),
        make({"group": [1, 1], "id": [a, b]}),
    )
    assert corrclust.solve(pairs, must_link=links).n_clusters == 1
    assert corrclust.solve(pairs, one_per=groups).n_clusters == 3
    assert (
        corrclust.evaluate(
            pairs, make({"id": [c, b, a], "cluster": list("xxy")})
        ).conflicts
        == 4.5
    )
    rows = make({"id": [5, 7, 6], "embedding": [[0.9, 0.1], [0.0, 0.5], [0.8, 0.2]]})
    assert corrclust.solve(rows, format="vectors", threshold=0.5).clusters == [
        [5, 6],
        [7],
    ]
    runs = make({"k": ["?", "?", "x"], "l": [None, None, 1]})
    assert corrclust.evaluate(runs, "singletons", format="labels").conflicts == 0


def test_cells_mean_what_they_do_in_a_file():
    mixed = pd.DataFrame({"source": [1, 2], "target": ["2", "3"], "weight": [1, -1]})
    assert len(corrclust.solve(mixed, vertices=[1.0, 4.0]).names) == 4
    for first in (0, 1):
        rows = pd.DataFrame([(first, first + 1, 2), (first + 1, first + 2, -1)])
        assert corrclust.solve(rows).labels.tolist() == [0, 0, 1]
    assert corrclust.solve(np.ma.array(TRIANGLE > 0, mask=np.eye(3))).conflicts == 1
    with pytest.warns(corrclust.InputWarning, match="no weight|nothing repels"):
        assert corrclust.solve(nx.Graph([(1, 2, {"w": None})])).n_clusters == 1


def test_a_certificate_may_name_records_by_their_tuples():
    links = pd.DataFrame(
        {"left": [1, 1, 2, 2], "right": [1, 2, 1, 2], "score": [1, 1, 1, -1]}
    )
    proof = corrclust.certify(links, two_mode=True)
    released = re.sub(rb"(left|right):(.)", rb'''"('\1', \2)"''', proof.certificate)
    assert released != proof.certificate
    assert corrclust.verify(links, proof, released, two_mode=True).lower_bound == 1


def test_a_certificate_may_name_whole_floats_with_their_point():
    pairs = [(1.5, 2.0, 2), (2.0, 3.0, 3), (1.5, 3.0, -4)]
    proof = corrclust.certify(pairs)
    released = proof.certificate.replace(b",2,1.5,3", b",2.0,1.5,3.0")
    assert released != proof.certificate
    assert corrclust.verify(pairs, proof, released).lower_bound == 2


def test_an_unused_attribute_may_mix_text_and_lists():
    graph = nx.Graph()
    graph.add_edge(1, 2, weight=1, road="x")
    graph.add_edge(2, 3, weight=-1, road=["a", "b"])
    assert list(corrclust.solve(graph).labels) == [0, 0, 1]


@pytest.mark.parametrize(
    ("data", "options", "error", "cause"),
    [
        (np.zeros((0, 0)), {}, ValueError, "no vertices"),
        (np.zeros((0, 3)), {}, ValueError, "no pairs"),
        ([], {}, ValueError, "no pairs"),
        (nx.Graph(), {}, ValueError, "no vertices"),
        (np.zeros(3), {}, ValueError, "two dimensions"),
        (np.zeros((2, 5)), {}, ValueError, "vectors"),
        (sparse.eye(2, 3), {}, ValueError, "square"),
        (TRIANGLE * 1j, {}, TypeError, "real numbers"),
        (TRIANGLE * np.nan, {}, ValueError, "missing"),
        ([("a", "b", np.inf)], {}, ValueError, "`a` and `b`"),
        ([("a", "b", "much")], {}, ValueError, "much"),
        ([("a", None, 1)], {}, ValueError, "lacks a vertex"),
        ([(1, 2), (1, 2, 3)], {}, ValueError, "differ in length"),
        (7, {}, TypeError, "not int"),
        (type("Lake", (), {"columns": []})(), {}, TypeError, "Lake is not read"),
        ("no such file", {}, FileNotFoundError, "no such file"),
        ("gcd:1e12", {}, MemoryError, "vertices"),
        ("gcd:9", {"threshold": 1}, ValueError, "no file"),
        (TRIANGLE, {"treshold": 1}, TypeError, "treshold"),
        (TRIANGLE, {"threshold": "x"}, TypeError, "x"),
        (TRIANGLE, {"threshold": np.nan}, ValueError, "finite"),
        (TRIANGLE, {"repeats": "most"}, ValueError, "mean"),
        (TRIANGLE, {"probabilities": True}, ValueError, "probability"),
        (TRIANGLE, {"solver": "best"}, ValueError, "greedy"),
        (TRIANGLE, {"parameters": {"sweps": 1}}, ValueError, "sweps"),
        (TRIANGLE, {"seed": -1}, ValueError, "seed"),
        (TRIANGLE, {"time_limit": -1}, ValueError, "time_limit"),
        (TRIANGLE, {"start": [0, 1]}, ValueError, "2 labels for 3"),
        (TRIANGLE, {"must_link": [(0, 9)]}, ValueError, "no vertex 9"),
        (
            TRIANGLE,
            {"must_link": [(0, 1)], "cannot_link": [(0, 1)]},
            ValueError,
            "link",
        ),
    ],
)
def test_faults_are_refused(data, options, error, cause):
    with pytest.raises(error, match=cause):
        corrclust.solve(data, **options)


def test_warnings_point_at_the_caller():
    with pytest.warns(corrclust.InputWarning, match="nothing repels") as caught:
        corrclust.solve(abs(TRIANGLE))
    assert caught[0].filename == __file__
