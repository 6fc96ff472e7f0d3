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
    """An array in which no value has changed its type. A masked cell is a missing one."""
    if not hasattr(values, "__array__"):
        return objects(values)
    array = np.asarray(values)
    if isinstance(values, np.ma.MaskedArray) and np.ma.is_masked(values):
        gap: Any = np.nan if array.dtype.kind == "f" else None
        return np.where(np.ma.getmaskarray(values), gap, array)
    # Whole numbers with a gap among them come as floats, which may lack digits.
    is_cut = (
        array.dtype.kind == "f"
        and np.isnan(array).any()
        and (abs(array) >= 2**53).any()
    )
    if is_cut or array.dtype.kind in "mM":
        return objects(values.to_pylist() if hasattr(values, "to_pylist") else values)
    return array


def is_missing(value: object) -> bool:
    if isinstance(value, float | np.floating):
        return bool(np.isnan(value))
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def numbers(values: Array) -> Array:
    """A flat array of float64, float32 or int64, or of int8 with 1 for true and -1 for false."""
    array, kind = values.ravel(), values.dtype.kind
    if kind == "b":
        return np.where(array, np.int8(1), np.int8(-1))
    if kind == "i" or kind == "u" and array.max(initial=0) < 2**63:
        return flat(array, np.int64)
    if kind in "uf":
        return flat(array, np.float32 if array.itemsize <= 4 else np.float64)
    raise TypeError(f"the values must be real numbers, not {array.dtype}")


def factorize(values: Any) -> tuple[Array, list[Any]]:
    """Number the values in order of first appearance. A missing one gets -1."""
    if not hasattr(values, "factorize"):
        values = column(values)
    if (pandas := sys.modules.get("pandas")) and values.dtype.kind == "O":
        codes, distinct = pandas.factorize(values)
        return codes, distinct.tolist()
    listed = values.tolist()
    distinct = [value for value in dict.fromkeys(listed) if not is_missing(value)]
    code = {value: at for at, value in enumerate(distinct)}
    return np.fromiter((code.get(value, -1) for value in listed), np.int64), distinct
