"""Makes an instance of whatever the user has, and keeps the names that it came with."""

import csv
import os
import re
import sys
import tempfile
import unicodedata
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from . import _core, _tables
from ._arrays import (
    Array,
    Names,
    column,
    factorize,
    flat,
    is_instance,
    numbers,
    objects,
    unmasked,
)
from ._settings import as_json, is_path

PLAIN_NUMBER = re.compile("0|[1-9][0-9]{0,18}")


@dataclass
class Data:
    """An instance, and the user's object for each of its vertices."""

    instance: _core.Instance
    names: Names
    #: For two-mode data and linked tables in memory, the source of each vertex.
    sides: Sequence[Hashable] | None = None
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
        if (vertex := self.find(name)) is None:
            raise ValueError(f"{argument}: there is no vertex {name!r}")
        return vertex


def load(data: object, options: Mapping[str, Any], threads: int) -> Data:
    """The instance in `data`, read with these options."""
    extra = options.get("vertices")
    if extra is None or is_path(extra):
        loaded = _load(data, options, threads)
        added: Iterable[Hashable] = loaded.instance.names(len(loaded.names))
    else:
        by_text = {str(name): name for name in extra}
        with tempfile.TemporaryDirectory() as folder:
            path = os.path.join(folder, "vertices.csv")
            with open(path, "w", newline="", encoding="utf-8") as file:
                writer = csv.writer(file, quoting=csv.QUOTE_ALL)
                writer.writerows([name] for name in ["vertex", *by_text])
            loaded = _load(data, {**options, "vertices": path}, threads)
        added = [
            by_text.get(text, text) for text in loaded.instance.names(len(loaded.names))
        ]
    if added:
        loaded.names = [*loaded.names, *added]
    return loaded


def _load(data: Any, options: Mapping[str, Any], threads: int) -> Data:
    form = options.get("format")
    if is_path(data):
        return _of_path(os.fspath(data), options, threads)
    if form in ("vectors", "labels"):
        return _of_features(data, options, threads)
    if form not in (None, "edges", "matrix"):
        raise ValueError(
            f'in memory the format is "edges", "matrix", "vectors" or "labels", not {form!r}'
        )
    if (sparse := sys.modules.get("scipy.sparse")) and sparse.issparse(data):
        return _of_sparse(data, options, threads)
    if is_instance(data, "pandas", "MultiIndex"):
        data = data.to_frame(name=[0, 1]).iloc[:, :0]
    if is_instance(data, "pandas", "Series"):
        data = data.to_frame()

    if is_instance(data, "networkx", "Graph"):
        pairs = _tables.of_networkx(data, options)
    elif is_instance(data, "igraph", "Graph"):
        pairs = _tables.of_igraph(data, options)
    elif is_instance(data, "pandas", "DataFrame"):
        if _is_matrix_frame(data, options):
            return _of_matrix_frame(data, options, threads)
        pairs = _tables.of_frame(data, options)
    elif isinstance(data, tuple) and data and not isinstance(data[0], tuple):
        pairs = _tables.of_columns([column(cells) for cells in data], options)
    else:
        array, are_tuples = _two_dimensional(data)
        is_square = len(array) == array.shape[1] and "columns" not in options
        is_numeric = array.dtype.kind not in "USO" or not any(
            isinstance(c, str) for c in array.flat
        )
        if (
            form == "matrix"
            or form is None
            and is_square
            and is_numeric
            and not are_tuples
        ):
            return _of_matrix(range(len(array)), array, options, threads)
        pairs = _tables.of_columns(list(array.T), options)

    rest = {k: v for k, v in options.items() if k not in ("columns", "two_mode")}
    ends = flat(pairs.ends, np.uint32)
    texts = _texts(pairs.names)
    instance = _core.Instance.pairs(texts, ends, pairs.values, as_json(rest), threads)
    return Data(instance, pairs.names, pairs.sides, pairs.notes)


def _two_dimensional(data: Any) -> tuple[Array, bool]:
    """An array, and whether its rows were tuples, which are always pairs."""
    are_tuples = False
    if hasattr(data, "__array__"):
        array = np.asarray(unmasked(data))
    elif isinstance(data, Iterable) and not isinstance(data, bytes | Mapping):
        rows = list(data)
        if not all(isinstance(row, tuple | list | np.ndarray) for row in rows):
            raise TypeError(
                "expected rows of a matrix, or pairs with or without a weight"
            )
        if len(widths := {len(row) for row in rows}) > 1:
            raise ValueError(f"the rows differ in length: {sorted(widths)}")
        are_tuples = all(isinstance(row, tuple) for row in rows)
        cells = objects(cell for row in rows for cell in row)
        array = cells.reshape(len(rows), max(widths, default=2))
    else:
        raise TypeError(
            "expected a matrix, a table, a graph, pairs, a path or a spec, "
            f"not {type(data).__name__}"
        )
    if array.ndim != 2:
        raise ValueError(
            f"expected an array of two dimensions, not of shape {array.shape}"
        )
    return array, are_tuples


def _texts(names: Names) -> int | list[str]:
    """What the library calls the vertices, in its messages and its pictures."""
    if names == range(len(names)):
        return len(names)
    if len(set(names)) < len(names):
        seen: set[Hashable] = set()
        for name in names:
            if name in seen:
                raise ValueError(f"the name {name!r} is used twice")
            seen.add(name)
    for spell in (str, ascii):
        texts = [text.encode(errors="replace").decode() for text in map(spell, names)]
        if len({unicodedata.normalize("NFC", text) for text in texts}) == len(texts):
            return texts
    return len(names)


def _of_path(spec: str, options: Mapping[str, Any], threads: int) -> Data:
    if not isinstance(columns := options.get("columns", ""), str):
        options = {**options, "columns": ",".join(map(str, columns))}
    instance = _core.Instance.open(spec, as_json(options), threads)
    names: Names
    if (first := instance.first_integer) is not None:
        names = range(first, first + instance.vertices)
    else:
        names = texts = instance.names(0)
        if all(map(PLAIN_NUMBER.fullmatch, texts)):
            names = list(map(int, texts))
    return Data(instance, names, is_from_text=True)


def _require_square(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(f"the matrix must be square, and has the shape {shape}")


def _of_matrix(
    names: Names, cells: Array, options: Mapping[str, Any], threads: int
) -> Data:
    _require_square(cells.shape)
    instance = _core.Instance.matrix(
        _texts(names), numbers(cells), as_json(options), threads
    )
    return Data(instance, names)


def _of_sparse(matrix: Any, options: Mapping[str, Any], threads: int) -> Data:
    _require_square(matrix.shape)
    if options.get("two_mode") or "columns" in options:
        raise ValueError("two_mode and columns apply only to tables of pairs")
    rows = matrix.tocsr()
    is_boolean = rows.dtype.kind == "b"
    if is_boolean or not rows.has_canonical_format:
        rows = rows.copy()
        rows.sum_duplicates()
    if is_boolean:
        rows.eliminate_zeros()
    count = int(rows.indptr[-1])
    instance = _core.Instance.rows(
        flat(rows.indptr, np.uintp),
        flat(rows.indices[:count], np.uint32),
        None if is_boolean else numbers(rows.data[:count]),
        as_json(options),
        threads,
    )
    return Data(instance, range(rows.shape[0]))


def _is_counting(index: Any) -> bool:
    return list(index) == list(range(len(index)))


def _is_matrix_frame(frame: Any, options: Mapping[str, Any]) -> bool:
    if "format" in options or "columns" in options or frame.shape[0] != frame.shape[1]:
        return options.get("format") == "matrix"
    are_alike = set(map(str, frame.index)) == set(map(str, frame.columns))
    if are_alike and not _is_counting(frame.columns):
        return True
    # Rows that are only counted say nothing, so the cells must.
    if not _is_counting(frame.index) or any(
        dtype.kind not in "biuf" for dtype in frame.dtypes
    ):
        return False
    cells = frame.to_numpy(dtype=float, na_value=np.nan)
    return are_alike and len(cells) > 3 or np.allclose(cells, cells.T, equal_nan=True)


def _of_matrix_frame(frame: Any, options: Mapping[str, Any], threads: int) -> Data:
    _require_square(frame.shape)
    names = list(frame.columns)
    rows, columns = (
        [str(name) for name in axis] for axis in (frame.index, frame.columns)
    )
    if set(rows) == set(columns) and len(set(rows)) == len(rows):
        place = {name: at for at, name in enumerate(columns)}
        names, frame = list(frame.index), frame.iloc[:, [place[name] for name in rows]]
    elif _is_counting(frame.columns):
        names = list(frame.index)
    elif not _is_counting(frame.index) and rows != columns:
        raise ValueError("the rows and the columns of the matrix have different names")
    return _of_matrix(names, frame.to_numpy(), options, threads)


def _of_features(data: Any, options: Mapping[str, Any], threads: int) -> Data:
    """One vertex for each row: its vector, or its label in each of several clusterings."""
    form, threshold = options["format"], options.get("threshold")
    if others := set(options) - {"format", "threshold"}:
        raise ValueError(f"{min(others)} does not apply to {form}")
    if threshold is None and form == "vectors":
        raise ValueError(
            "vectors need a threshold: the cosine above which two are friends"
        )
    is_frame = is_instance(data, "pandas", "DataFrame")
    array, _ = _two_dimensional(data.toarray() if hasattr(data, "toarray") else data)
    names = list(data.index) if is_frame else range(len(array))
    if 0 in array.shape:
        raise ValueError(f"the array of {form} is empty: {array.shape}")
    texts, threshold = (
        _texts(names),
        0.5 if threshold is None else float(str(threshold)),
    )
    if form == "vectors":
        values = numbers(
            array.astype(np.float64) if array.dtype.kind in "biuO" else array
        )
        instance = _core.Instance.vectors(
            texts, values, array.shape[1], threshold, threads
        )
    else:
        columns = [column(cells) for _, cells in data.items()] if is_frame else array.T
        codes = np.array([factorize(cells)[0] for cells in columns], np.int64).ravel()
        instance = _core.Instance.labels(texts, codes, len(array), threshold, threads)
    return Data(instance, names)
