"""Makes an instance of whatever the user has, and keeps the names that it came with."""

import os
import re
import sys
import unicodedata
from collections import Counter
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from . import _core
from ._arrays import Names, column, flat, is_instance, numbers, objects
from ._frames import Table, of_frame, of_rows
from ._settings import as_json, is_path

PLAIN_NUMBER = re.compile("0|[1-9][0-9]{0,18}")
POINT_ZERO = re.compile(rb"\.0(?<=\d\.0)(?=[),]|$)", re.MULTILINE)
PLAIN_TITLES: list[Hashable] = ["source", "target", "weight"]


@dataclass
class Data:
    """An instance, and the user's object for each of its vertices."""

    instance: _core.Instance
    names: Names
    #: Besides the instance's own: whether each is a warning, and its text.
    notes: list[tuple[bool, str]] = field(default_factory=list)
    #: Whether the names are text from a file, in which 7 and "7" are one.
    is_from_text: bool = False

    @cached_property
    def _vertices(self) -> dict[Hashable, int]:
        return {name: vertex for vertex, name in enumerate(self.names)}

    def find(self, name: Hashable) -> int | None:
        """The vertex of that name, if there is one."""
        if self.is_from_text:
            return self.instance.vertex(str(name))
        return self._vertices.get(name)

    def vertex(self, name: Hashable, argument: str) -> int:
        """The vertex of a name that the user gave in this argument."""
        vertex = self.find(name)
        if vertex is None and (vertex := self.instance.vertex(str(name))) is None:
            raise ValueError(f"{argument}: there is no vertex {name!r}")
        return vertex

    def frame(self, value: object) -> _core.Frame | None:
        """A data frame about the vertices, under the names that the library has for them."""
        if table := of_frame(value, has_pairs=True):
            texts = self.instance.names(0)
            table.name_of = lambda name: (
                None if (at := self.find(name)) is None else texts[at]
            )
        return table.frame() if table else None

    def respelled(self, certificate: bytes) -> bytes:
        """A certificate of release 0.1, where `a:1` is `('a', 1)` and `2` is `2.0`, as it is now."""
        if not self.is_from_text and POINT_ZERO.search(certificate):
            texts = self.instance.names(0)
            if not any(POINT_ZERO.search(text.encode()) for text in texts):
                certificate = POINT_ZERO.sub(b"", certificate)
        if not self.instance.sides()[0] or b'"(' not in certificate:
            return certificate
        cells = (map(str, self.names), self.instance.names(0))
        old, new = (
            [b'"%b"' % c.replace('"', '""').encode() for c in texts] for texts in cells
        )
        known = dict(zip(old, new))
        return re.sub(
            rb'"(?:[^"]|"")*"', lambda cell: known.get(cell[0], cell[0]), certificate
        )


def load(data: Any, given: Mapping[str, Any], threads: int) -> Data:
    """The instance in `data`, read with these options."""
    options, form = dict(given), given.get("format")
    listed = None if is_path(given.get("vertices")) else options.pop("vertices", None)
    is_sparse = (sparse := sys.modules.get("scipy.sparse")) and sparse.issparse(data)
    if is_path(data):
        return _of_path(os.fspath(data), options, _listed(listed), threads)
    if form in ("vectors", "labels"):
        return _of_table(
            data.toarray() if is_sparse else data, options, listed, threads
        )
    if form not in (None, "edges", "matrix"):
        raise ValueError(
            f'in memory the format is "edges", "matrix", "vectors" or "labels", not {form!r}'
        )
    if is_instance(data, "networkx", "Graph") or is_instance(data, "igraph", "Graph"):
        read = _of_graph
    elif is_sparse:
        read = _of_sparse
    else:
        return _of_table(data, options, listed, threads)
    if options.get("two_mode"):
        raise ValueError("two_mode applies only to tables of pairs")
    extra = _listed(listed)
    instance, names = read(data, options, extra and extra[1], threads)
    added = _objects(instance.names(len(names)), extra)
    return Data(instance, [*names, *added] if added else names)


Handed = tuple[Table, _core.Frame]


def _listed(vertices: Any, has_sides: bool = False) -> Handed | None:
    """The further vertices, as a table. Where there are sides, a name may be a side and an id."""
    if vertices is None:
        return None
    if (table := of_frame(vertices)) is None:
        names = column(vertices)
        table = Table([names], ["vertex"])
        if has_sides and all(
            isinstance(name, tuple) and len(name) == 2 for name in names
        ):
            table = Table(
                [objects(name[at] for name in names) for at in (0, 1)],
                ["table", "vertex"],
            )
    return table, table.frame()


def _objects(texts: list[str], *tables: Handed | None) -> list[Any]:
    """What the user gave for each text, in the first of the tables that could have it."""
    if not tables or not tables[0]:
        return _objects(texts, *tables[1:]) if tables else texts
    (table, frame), known = tables[0], dict[str, Any]()
    for at in reversed(frame.name_columns):
        spelled, given = table.cells.get(at, ([], []))
        known.update(zip(map(str.strip, spelled), given))
    if not frame.name_columns:
        known = {table.spell(title)[0].strip(): title for title in table.titles or ()}
    has_numbers = not frame.name_columns or not set(frame.name_columns) <= set(
        table.cells
    )
    rest = [text for text in texts if text not in known]
    for text, other in zip(rest, _objects(rest, *tables[1:])):
        known[text] = _number(text, other) if has_numbers else other
    return [known[text] for text in texts]


def _number(text: str, otherwise: object) -> object:
    """The number that the library prints as this text."""
    if not re.fullmatch(r"0|-?(0\.|[1-9]\d*\.?)\d*(e[-+]?\d+)?", text):
        return otherwise
    return float(text) if "." in text or "e" in text else int(text)


def _of_table(data: Any, options: dict[str, Any], listed: Any, threads: int) -> Data:
    has_pairs = options.get("format") in (None, "edges")
    if is_instance(data, "pandas", "MultiIndex"):
        data = data.to_frame(name=[0, 1]).iloc[:, :0]
    table = of_frame(
        data.to_frame() if is_instance(data, "pandas", "Series") else data, has_pairs
    )
    if table is None:
        if (
            has_pairs
            and isinstance(data, tuple)
            and data
            and not isinstance(data[0], tuple)
        ):
            table, are_pairs = Table([column(cells) for cells in data]), True
        else:
            table, are_pairs = of_rows(data)
        if are_pairs and len(table.columns) <= 3:
            options.setdefault("format", "edges")
    if "columns" in options:
        options["columns"] = table.positions(options["columns"])
    if options.get("two_mode") and not table.titles and len(table.columns) <= 3:
        table.titles = PLAIN_TITLES[: len(table.columns)]
    # A long table of pairs may have many columns that are of no use.
    used, is_linked, height = None, False, max(map(len, table.columns), default=0)
    if has_pairs and table.block is None and height:
        used, is_linked = table.frame(()).pair_columns(as_json(options))
    main = table, table.frame(used if height > len(table.columns) else None)
    extra = _listed(listed, is_linked or "two_mode" in options)
    instance = _core.Instance.table(
        main[1], as_json(options), extra and extra[1], threads
    )

    places = main[1].name_columns
    if (
        not table.cells.keys() & places
        and (whole := instance.whole_names())
        and (places or not table.titles)
    ):
        names: Names = np.frombuffer(whole, np.uint32).tolist()
        is_plain = all(
            getattr(table.columns[at], "dtype", None) in (np.int32, np.int64)
            for at in places
        )
        names = range(len(names)) if is_plain and names[-1] == len(names) - 1 else names
    else:
        names = _objects(instance.names(0, is_bare=True), main, extra)
    titles, is_prefixed, sides = instance.sides()
    if is_linked or is_prefixed:
        labels = _objects(titles, main, extra)
        if not is_linked:
            given = [table.titles and table.titles[at] for at in places]
            labels[:2] = (
                given if all(isinstance(t, str) for t in given) else PLAIN_TITLES[:2]
            )
        names = [
            n if side is None else (labels[side], n) for side, n in zip(sides, names)
        ]
    return Data(instance, names)


def _of_path(
    spec: str, options: dict[str, Any], extra: Handed | None, threads: int
) -> Data:
    if not isinstance(columns := options.get("columns", ""), str):
        options["columns"] = ",".join(map(str, columns))
    instance = _core.Instance.open(spec, as_json(options), extra and extra[1], threads)
    names: Names
    if (first := instance.first_integer) is not None:
        names = range(first, first + instance.vertices)
    else:
        names = texts = instance.names(0)
        if all(map(PLAIN_NUMBER.fullmatch, texts)):
            names = list(map(int, texts))
    return Data(instance, names, is_from_text=True)


def _of_sparse(
    data: Any, options: dict[str, Any], extra: _core.Frame | None, threads: int
) -> tuple[_core.Instance, Names]:
    if data.shape != (data.shape[0],) * 2 or "columns" in options:
        raise ValueError(
            f"a sparse matrix must be square, and takes no `columns`: {data.shape}"
        )
    rows = data.tocsr()
    is_boolean = rows.dtype.kind == "b"
    if is_boolean or not rows.has_canonical_format:
        rows = rows.copy()
        rows.sum_duplicates()
    if is_boolean:
        rows.eliminate_zeros()
    count = int(rows.indptr[-1])
    starts, columns = flat(rows.indptr, np.uintp), flat(rows.indices[:count], np.uint32)
    values = None if is_boolean else numbers(rows.data[:count])
    instance = _core.Instance.rows(
        starts, columns, values, as_json(options), extra, threads
    )
    return instance, range(rows.shape[0])


def _of_graph(
    data: Any, options: dict[str, Any], extra: _core.Frame | None, threads: int
) -> tuple[_core.Instance, Names]:
    if is_instance(data, "igraph", "Graph"):
        is_named = "name" in data.vs.attributes()
        names = data.vs["name"] if is_named else range(data.vcount())
        ends = np.array(data.get_edgelist(), np.uint32).ravel()
        titles = data.es.attributes()
        columns = [objects(data.es[title]) for title in titles]
    else:
        names, edges = list(data), list(data.edges(data=True))
        vertex = {node: at for at, node in enumerate(names)}
        ends = np.fromiter(
            (vertex[end] for edge in edges for end in edge[:2]), np.uint32
        )
        titles = list(dict.fromkeys(title for edge in edges for title in edge[2]))
        columns = [objects(edge[2].get(title) for edge in edges) for title in titles]
    if (wanted := options.get("columns")) is not None:
        wanted = [*PLAIN_TITLES[:2], wanted] if wanted in titles else wanted
        options["columns"] = Table([], PLAIN_TITLES[:2] + titles).positions(wanted)
    attributes, texts = Table(columns, titles).frame(), _texts(names)
    return _core.Instance.graph(
        texts, ends, attributes, as_json(options), extra, threads
    ), names


def _texts(names: Names) -> int | list[str]:
    """What the library calls the nodes of a graph, in its messages and its pictures."""
    if names == range(len(names)):
        return len(names)
    if len(set(names)) < len(names):
        raise ValueError(
            f"the name {Counter(names).most_common(1)[0][0]!r} is used twice"
        )
    for spell in (str, ascii):
        texts = [text.encode(errors="replace").decode() for text in map(spell, names)]
        if len({unicodedata.normalize("NFC", text) for text in texts}) == len(texts):
            return texts
    return len(names)
