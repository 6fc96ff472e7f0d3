"""Tables of pairs: data frames, columns of arrays, and the edges of graphs."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from . import _core
from ._arrays import (
    Array,
    Names,
    column,
    factorize,
    is_missing,
    number_ends,
    numbers,
    objects,
)
from ._settings import as_json

#: How many rows the library sees when it chooses the columns.
SAMPLE = 1000
PLAIN_TITLES = ("source", "target", "weight")


@dataclass
class Pairs:
    """Listed pairs, ready for the library."""

    names: Names
    #: The two vertices of each pair in turn.
    ends: Array
    values: Array | None
    #: For two-mode data and linked tables, the source of each vertex.
    sides: Sequence[Hashable] | None = None
    notes: list[tuple[bool, str]] = field(default_factory=list)


def _chosen(titles: list[Hashable], columns: Any) -> list[int]:
    """The places of the columns that the user names."""
    if columns is None:
        return []
    is_text = isinstance(columns, str)
    wanted = [word.strip() for word in columns.split(",")] if is_text else list(columns)
    known = [str(title) for title in titles] if is_text else titles
    places = []
    for title in wanted:
        if title in known:
            places.append(known.index(title))
        elif is_text and title.isdigit() and 1 <= int(title) <= len(titles):
            places.append(int(title) - 1)
        else:
            raise ValueError(f"columns: {title!r} is none of {titles}")
    if len(places) not in (2, 3) or len(set(places)) < len(places):
        raise ValueError("columns takes a source, a target and perhaps a weight")
    return places


def _cell(value: object) -> str:
    return "" if is_missing(value) else str(value).strip()


def _values(cells: Array, options: str) -> Array:
    """Numbers, where text is read as it is in a file."""
    if cells.dtype.kind not in "OU" or not any(isinstance(cell, str) for cell in cells):
        return numbers(cells)
    codes, texts = factorize(cells)
    values = _core.spelled_values([_cell(text) for text in texts], options)
    return np.array([*values, np.nan])[codes]


def _weights(sizes: Array, signs: Array | None, options: str) -> Array:
    values = _values(sizes, options)
    if signs is None:
        return values
    factors = np.sign(_values(signs, options))
    if (clashes := np.flatnonzero((values < 0) & (factors > 0))).size:
        raise ValueError(f"in pair {clashes[0]} the weight contradicts the sign")
    is_exact = values.dtype.kind == "f"
    return np.asarray(np.abs(values) * factors, values.dtype if is_exact else None)


def of_table(
    titles: list[Hashable], columns: list[Array], options: Mapping[str, Any]
) -> Pairs:
    """The pairs in a table, whose columns are chosen as they are in a file."""
    if len(columns) < 2 or len({len(cells) for cells in columns}) > 1:
        raise ValueError("a table of pairs needs two or more columns of one length")
    plain = as_json(
        {k: v for k, v in options.items() if k not in ("columns", "vertices")}
    )
    rows = [[_cell(title) for title in titles]]
    rows += [
        list(map(_cell, row)) for row in zip(*(cells[:SAMPLE] for cells in columns))
    ]
    if len(rows) == 1:
        raise ValueError("the table holds no pairs")
    chosen = _chosen(titles, options.get("columns"))
    ends, weight, sign, tables, notes = _core.column_roles(rows, chosen, plain)

    sources, targets = (columns[at] for at in ends)
    codes, names = number_ends(sources, targets)
    sides: list[Any] | None = None
    if tables is not None or options.get("two_mode"):
        if tables is None:
            side_codes, side_names = (
                np.arange(len(codes)) % 2,
                [titles[at] for at in ends],
            )
        else:
            side_codes, distinct = number_ends(*(columns[at] for at in tables))
            side_names = list(distinct)
        width = len(side_names)
        separate, keys = factorize(
            codes.astype(np.int64) * width + side_codes.astype(np.int64)
        )
        if tables is None and len(keys) == len(names):
            keys.sort()
        else:
            codes = separate
            names = [(side_names[key % width], names[key // width]) for key in keys]
        sides = [key % width for key in keys]
    signs = None if sign is None else columns[sign]
    values = None if weight is None else _weights(columns[weight], signs, plain)
    return Pairs(names, codes, values, sides, notes)


def of_columns(columns: list[Array], options: Mapping[str, Any]) -> Pairs:
    """The pairs in columns with no titles: a source, a target and perhaps a weight."""
    if options.get("columns") is not None:
        titles = range(len(columns))
        chosen = options["columns"]
        first = 1 if isinstance(chosen, str) else 0
        columns = [columns[at] for at in _chosen([at + first for at in titles], chosen)]
    if len(columns) not in (2, 3):
        raise ValueError(
            f"rows of {len(columns)} values make neither a square matrix nor pairs with "
            'a weight; for one vector a row, pass format="vectors" and a threshold'
        )
    every = PLAIN_TITLES[: len(columns)]
    return of_table(list(every), columns, {**options, "columns": every})


def of_frame(frame: Any, options: Mapping[str, Any]) -> Pairs:
    """The pairs in the columns of a data frame, or in the two levels of its index."""
    titles, columns = list(frame.columns), [column(cells) for _, cells in frame.items()]
    if frame.index.nlevels == 2:
        levels = enumerate(frame.index.names)
        ends = [f"level_{at}" if name is None else name for at, name in levels]
        if ends[0] == ends[1]:
            ends = [f"{ends[0]}_1", f"{ends[1]}_2"]
        titles = ends + titles
        columns = [column(frame.index.get_level_values(at)) for at in (0, 1)] + columns
        if len(titles) <= 3 and options.get("columns") is None:
            options = {**options, "columns": titles}
    elif titles == list(range(len(titles))) and options.get("columns") is None:
        return of_columns(columns, options)
    return of_table(titles, columns, options)


def _of_graph(
    names: Names, ends: Array, attributes: dict[Any, Array], options: Mapping[str, Any]
) -> Pairs:
    """The edges of a graph, whose weight is chosen as it is in GML."""
    if options.get("two_mode"):
        raise ValueError(
            "two_mode applies to tables; the nodes of a graph are distinct"
        )
    titles = ["source", "target", *attributes]
    wanted = options.get("columns")
    if isinstance(wanted, str) and wanted in attributes:
        wanted = ["source", "target", wanted]
    given = [
        [c for c in cells[: 10 * SAMPLE] if c is not None]
        for cells in attributes.values()
    ]
    rows = [[_cell(title) for title in titles]]
    for at in range(min(SAMPLE, max(map(len, given), default=1))):
        cells = [_cell(cells[at]) if at < len(cells) else "" for cells in given]
        rows.append([f"v{at}", f"v{at + 1}", *cells])
    plain = as_json(
        {k: v for k, v in options.items() if k not in ("columns", "vertices")}
    )
    _, weight, sign, _, notes = _core.column_roles(rows, _chosen(titles, wanted), plain)
    if weight is None or weight < 2:
        return Pairs(names, ends, None, None, notes)
    sizes = attributes[titles[weight]]
    absent = [at for at, size in enumerate(sizes) if size is None]
    changes = ("missing", "threshold", "probabilities", "distances")
    if absent and not any(option in options for option in changes):
        sizes[absent] = 1
        notes.append((True, f"{len(absent)} of the edges have no weight, and weigh 1"))
    signs = None if sign is None else attributes[titles[sign]]
    return Pairs(names, ends, _weights(sizes, signs, plain), None, notes)


def of_networkx(graph: Any, options: Mapping[str, Any]) -> Pairs:
    vertex = {node: at for at, node in enumerate(graph)}
    edges = list(graph.edges(data=True))
    ends = np.fromiter((vertex[end] for edge in edges for end in edge[:2]), np.uint32)
    titles = dict.fromkeys(title for _, _, data in edges for title in data)
    attributes = {
        title: objects(edge[2].get(title) for edge in edges) for title in titles
    }
    return _of_graph(list(vertex), ends, attributes, options)


def of_igraph(graph: Any, options: Mapping[str, Any]) -> Pairs:
    is_named = "name" in graph.vs.attributes()
    names = graph.vs["name"] if is_named else range(graph.vcount())
    ends = np.array(graph.get_edgelist(), np.uint32).ravel()
    attributes = {title: objects(graph.es[title]) for title in graph.es.attributes()}
    return _of_graph(names, ends, attributes, options)
