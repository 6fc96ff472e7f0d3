"""Columns of any kind as the flat arrays that the binding takes."""

import sys
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import DTypeLike, NDArray

Array: TypeAlias = NDArray[Any]
Names: TypeAlias = Sequence[Hashable]


def is_instance(value: object, module: str, name: str) -> bool:
    """Like `isinstance`, for a package that need not be installed."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def flat(values: Array, dtype: DTypeLike) -> Array:
    """The values in one aligned block of that type."""
    return np.require(values, dtype, ("C", "A"))


def objects(values: Iterable[Any]) -> Array:
    """An array with one element for each value, be that a tuple or not."""
    return np.fromiter(values, dtype=object)


def column(values: Any) -> Array:
    """A one-dimensional array, in which no value has changed its type."""
    if not hasattr(values, "dtype"):
        return objects(values)
    if not isinstance(values.dtype, np.dtype) and values.dtype.kind in "iub":
        # pandas would make floats of nullable integers, or keep them as objects.
        is_whole = not values.isna().any()
        return np.asarray(values.to_numpy(values.dtype.type if is_whole else object))
    if values.dtype.kind in "mM" and hasattr(values, "to_numpy"):
        return objects(values)
    if np.ndim(values) != 1:
        raise ValueError(f"expected a column, not an array of shape {np.shape(values)}")
    return np.asarray(unmasked(values))


def unmasked(values: Any) -> Any:
    """A masked cell is a missing value."""
    if isinstance(values, np.ma.MaskedArray) and np.ma.is_masked(values):
        return np.where(np.ma.getmaskarray(values), np.nan, values.data)
    return values


def is_missing(value: object) -> bool:
    if isinstance(value, float | np.floating):
        return bool(np.isnan(value))
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def numbers(values: Any) -> Array:
    """A flat array of float64, float32 or int64. True is 1, and false is -1."""
    array = np.asarray(unmasked(values)).ravel()
    if array.dtype.kind == "O":
        array = np.array([np.nan if is_missing(v) else _signed(v) for v in array])
    kind = array.dtype.kind
    if kind == "b":
        return np.where(array, np.int64(1), np.int64(-1))
    if kind == "u" and array.size and int(array.max()) >= 2**63:
        return array.astype(np.float64)
    if kind in "iu":
        return flat(array, np.int64)
    if kind == "f":
        return flat(array, np.float32 if array.itemsize <= 4 else np.float64)
    if kind == "O" and array.ndim == 1:
        return array.astype(np.float64)
    raise TypeError(f"the values must be real numbers, not {array.dtype}")


def _signed(value: object) -> object:
    return (1 if value else -1) if isinstance(value, bool | np.bool_) else value


def factorize(values: Array) -> tuple[Array, list[Any]]:
    """Number the values in order of first appearance. A missing one gets -1."""
    if (pandas := sys.modules.get("pandas")) and values.dtype.kind in "Oiuf":
        codes, distinct = pandas.factorize(values.astype(values.dtype.type, copy=False))
        return codes, distinct.tolist()
    listed = values.tolist()
    distinct = [value for value in dict.fromkeys(listed) if not is_missing(value)]
    code = {value: at for at, value in enumerate(distinct)}
    return np.fromiter((code.get(value, -1) for value in listed), np.int64), distinct


def number_ends(sources: Array, targets: Array) -> tuple[Array, Names]:
    """The two vertices of each pair in turn, and their names, in the order that a
    file gives: ascending if all are numbers below 2**32, else as they appear."""
    is_mixed = sources.dtype.kind != targets.dtype.kind
    ends = np.empty(
        2 * len(sources), object if is_mixed else np.result_type(sources, targets)
    )
    ends[0::2], ends[1::2] = sources, targets
    if (
        ends.dtype.kind in "iu"
        and ends.size
        and 0 <= ends.min() <= ends.max() < 4 * ends.size
    ):
        is_used = np.zeros(int(ends.max()) + 1, bool)
        is_used[ends] = True
        if is_used.all():
            return ends, range(len(is_used))
        return (np.cumsum(is_used, dtype=np.uint32) - 1)[ends], np.flatnonzero(
            is_used
        ).tolist()
    if ends.dtype.kind in "iu" and ends.size and 0 <= ends.min() <= ends.max() < 2**32:
        distinct, codes = np.unique(ends, return_inverse=True)
        return codes, distinct.tolist()
    codes, names = factorize(ends)
    if codes.size and codes.min() < 0:
        raise ValueError(f"pair {codes.argmin() // 2} lacks a vertex")
    if all(map(_is_small_whole, names)):
        order = np.argsort(np.array(names, np.int64))
        return np.argsort(order)[codes], [names[at] for at in order]
    return codes, names


def _is_small_whole(name: Any) -> bool:
    is_number = isinstance(name, int | float | np.integer | np.floating)
    return bool(is_number and 0 <= name < 2**32 and name % 1 == 0)
