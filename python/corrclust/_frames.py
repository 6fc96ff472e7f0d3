"""Hands data frames, arrays and rows to the library as columns of typed cells."""

import importlib
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from . import _core
from ._arrays import (
    Array,
    column,
    factorize,
    flat,
    is_instance,
    is_missing,
    numbers,
    objects,
)

TEXT, NUMBER, TRUTH = range(3)
SEQUENCES = (list, np.ndarray)


@dataclass
class Table:
    """Columns in the types of their own package, of which the first may be an index."""

    columns: list[Any]
    titles: list[Hashable] | None = None
    index: int = 0
    #: All the columns, if they are one array of numbers.
    block: Array | None = None
    #: What the library calls an object that it knows already.
    name_of: Callable[[Any], str | None] | None = None
    #: For each column that is not of numbers, its distinct texts and their objects.
    cells: dict[int, tuple[list[str], list[Any]]] = field(default_factory=dict)
    _spellings: dict[str, Any] = field(default_factory=dict)

    def frame(self, whole: Collection[int] | None = None) -> _core.Frame:
        """The table for the library. Columns that are not `whole` have only a sample."""
        if len(heights := {len(cells) for cells in self.columns}) > 1:
            raise ValueError(f"the columns differ in length: {sorted(heights)}")
        given: list[tuple[Any, ...]] = []
        if self.block is not None:
            given.append((numbers(self.block), len(self.columns), False))
        for at, cells in enumerate(self.columns if self.block is None else []):
            if whole is not None and at not in whole:
                cells = getattr(cells, "iloc", cells)[: _core.SAMPLE_ROWS]
            given.append(self._typed(at, cells))
        titles = [self.spell(title)[0] for title in self.titles or ()] or None
        return _core.Frame(given, max(heights, default=0), titles, self.index)

    def _typed(self, at: int, cells: Any) -> tuple[Any, ...]:
        """Numbers and how many there are in a row, or codes with their texts and kinds."""
        self.cells.pop(at, None)
        if not self.name_of and isinstance(next(iter(cells), None), str):
            # A list or a dict may follow, which has no hash.
            with suppress(TypeError):
                codes, distinct = factorize(cells)
                if set(map(type, distinct)) == {str}:
                    self.cells[at] = distinct, distinct
                    return flat(codes, np.int32), distinct, b""
        values = _narrowed(column(cells))
        is_short = values.dtype.kind != "u" or values.max(initial=0) < 2**63
        if (
            values.ndim > 1
            or values.dtype.kind in "biuf"
            and is_short
            and not self.name_of
        ):
            return numbers(values), values[:1].size, True
        values = values if values.dtype.kind == "O" else objects(values.tolist())
        spelled = objects(None if v is None else self.spell(v) for v in values)
        codes, distinct = factorize(spelled)
        found, firsts = np.unique(codes, return_index=True)
        self.cells[at] = (
            [text for text, _ in distinct],
            list(values[firsts[found >= 0]]),
        )
        return flat(codes, np.int32), self.cells[at][0], bytes(k for _, k in distinct)

    def spell(self, value: Any) -> tuple[str, int]:
        """The text and the kind of a cell. Objects that differ get different texts."""
        if is_missing(value):
            return "", TEXT
        if (
            self.name_of
            and isinstance(value, Hashable)
            and (name := self.name_of(value))
        ):
            return name, TEXT
        if isinstance(value, bool | np.bool_):
            return str(value), TRUTH
        if isinstance(
            value, int | float | Decimal | Fraction | np.integer | np.floating
        ):
            value = float(value) if isinstance(value, Fraction) else value
            if (
                isinstance(value, float | np.floating)
                and -(2**53) < float(value) < 2**53
            ):
                value = int(value) if value % 1 == 0 else value
            return str(value), NUMBER
        text = str(value)
        if isinstance(value, Hashable) and not isinstance(value, str):
            while self._spellings.setdefault(text, value) != value:
                text = (
                    f"{value} ({hash(value):x})" if text == str(value) else text + "'"
                )
        return text, TEXT

    def positions(self, columns: Any) -> str:
        """The argument `columns` as the flag has it, where a label stands for its position."""
        labels = self.titles or list(range(len(self.columns)))
        labels = labels[self.index == 1 :]
        if isinstance(columns, str):
            labels = [str(label) for label in labels] if self.titles else []
            words = (
                [columns]
                if columns in labels
                else columns.replace(", ", ",").split(",")
            )
            if not set(words) <= set(labels):
                return columns
            columns = words
        places = (labels.index(c) + 1 if c in labels else c for c in columns)
        if unknown := [
            c for c in columns if c not in labels and not isinstance(c, str)
        ]:
            raise ValueError(f"columns: {unknown[0]!r} is none of {labels}")
        return ",".join(map(str, places))


def _narrowed(values: Array) -> Array:
    """Objects that are all numbers, or all lists of them, as an array of numbers."""
    kinds = set(map(type, values)) if values.dtype.kind == "O" else {object}
    if all(issubclass(kind, SEQUENCES) for kind in kinds) and kinds:
        # NumPy refuses lists that are ragged at any depth.
        with suppress(ValueError):
            stacked = np.array(values.tolist())
            if stacked.size and stacked.ndim <= 2 and stacked.dtype.kind in "biuf":
                return stacked
        return objects(v.tolist() if isinstance(v, np.ndarray) else v for v in values)
    if kinds <= {int, float, np.int64, np.float64}:
        array = np.array(values.tolist())
        if (
            array.dtype.kind == "i"
            or array.dtype.kind == "f"
            and not (abs(array) >= 2**53).any()
        ):
            return array
    return values


def of_frame(data: Any, has_pairs: bool = False) -> Table | None:
    """The columns of a data frame of any package, or None for what is no such thing.

    If it `has_pairs`, each of two levels of an index is a column.
    """
    package = type(data).__module__.partition(".")[0].lstrip("_")
    if is_instance(data, "pandas", "DataFrame"):
        titles, columns = list(data.columns), [cells for _, cells in data.items()]
        index = data.index
        if has_pairs and index.nlevels == 2 and data.columns.nlevels == 1:
            ends = [
                f"level_{at}" if n is None else n for at, n in enumerate(index.names)
            ]
            ends = [f"{ends[0]}_1", f"{ends[1]}_2"] if ends[0] == ends[1] else ends
            return Table(
                [*map(index.get_level_values, (0, 1)), *columns], ends + titles, 2
            )
        # An index that only counts is none, unless the titles are the same numbers in another order.
        counting = list(range(len(titles)))
        is_shuffled = set(titles) == set(counting) and titles != counting
        if (
            index.name is None
            and not is_shuffled
            and index.equals(type(data)(index=range(len(data))).index)
        ):
            return Table(columns, titles)
        return Table([index.to_flat_index(), *columns], [index.name, *titles], 1)
    if package == "polars" and hasattr(data, "lazy"):
        data = data.lazy().collect()
        return Table(data.get_columns(), data.columns)
    if package == "duckdb" and hasattr(data, "fetchnumpy"):
        named = data.fetchnumpy()
        return Table(list(named.values()), list(named))
    if isinstance(data, np.ndarray) and data.dtype.names:
        return Table(
            [data[title] for title in data.dtype.names], list(data.dtype.names)
        )
    if any(hasattr(type(data), name) for name in ("columns", "column_names", "schema")):
        if not hasattr(data, "__arrow_c_stream__"):
            raise TypeError(
                f"a {package} {type(data).__name__} is not read; "
                "give a table of pandas, polars, pyarrow or DuckDB"
            )
        data = importlib.import_module("pyarrow").table(data)
        return Table(data.columns, data.column_names)
    return None


def of_rows(data: Any) -> tuple[Table, bool]:
    """The columns of an array or of rows, and whether those were tuples."""
    rows = []
    if hasattr(data, "__array__"):
        array = data if np.ma.is_masked(data) else np.asarray(data)
    elif isinstance(data, Iterable) and not isinstance(data, bytes | Mapping):
        rows = list(data)
        if not all(isinstance(row, (tuple, *SEQUENCES)) for row in rows):
            raise TypeError(
                "expected rows of a matrix, or pairs with or without a weight"
            )
        if len(widths := {len(row) for row in rows}) > 1:
            raise ValueError(f"the rows differ in length: {sorted(widths)}")
        array = objects(cell for row in rows for cell in row)
        array = array.reshape(len(rows), max(widths, default=2))
    else:
        raise TypeError(
            "expected a matrix, a table, a graph, pairs, a path or a spec, "
            f"not {type(data).__name__}"
        )
    if array.ndim != 2:
        raise ValueError(
            f"expected an array of two dimensions, not of shape {array.shape}"
        )
    is_block = array.dtype.kind in "bifc" and not np.ma.is_masked(array)
    table = Table(list(np.asanyarray(array).T), block=array if is_block else None)
    return table, bool(rows) and all(isinstance(row, tuple) for row in rows)
