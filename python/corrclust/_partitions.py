"""A partition in any form, as one label for each vertex."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from ._arrays import Array, column, factorize, is_instance, objects
from ._data import Data
from ._result import Result
from ._settings import Settings, is_path


def labels_of(partition: Any, data: Data, settings: Settings, argument: str) -> Array:
    """The labels of a partition. Only a start may lack vertices, with a warning."""
    if given := os.fspath(partition) if is_path(partition) else data.frame(partition):
        labels, notes = data.instance.partition(given, argument, settings)
        data.notes += notes
        return np.frombuffer(labels, np.uint32)
    if isinstance(partition, Result):
        is_same = partition.names == data.names
        by_name = zip(partition.names, partition.labels.tolist())
        partition = partition.labels if is_same else dict(by_name)
    codes = groups_of(partition, data, argument)
    if (lacking := np.flatnonzero(codes < 0)).size:
        cause = f"{argument} lacks {len(lacking)} of the vertices, such as {data.names[lacking[0]]!r}"
        if argument != "start":
            raise ValueError(cause)
        data.notes.append((True, f"{cause}; each starts alone"))
        codes[lacking] = codes.max() + 1 + np.arange(len(lacking))
    return codes.astype(np.uint32)


def groups_of(groups: Any, data: Data, argument: str) -> Array:
    """A number for the group of each vertex, or -1 if it has none.

    `groups` maps names to labels, lists the members of each group, or lists the
    label of each vertex in order.
    """
    if not hasattr(groups, "__iter__"):
        raise TypeError(f"{argument} must hold labels or clusters, not be {groups!r}")
    if is_instance(groups, "pandas", "Series"):
        is_counted = list(groups.index) == list(range(len(data.names)))
        is_by_name = not is_counted or all(
            data.find(at) is not None for at in groups.index
        )
        named = list(groups.items()) if is_by_name else None
    elif isinstance(groups, Mapping):
        named = list(groups.items())
    else:
        if (groups := column(groups)).ndim != 1:
            raise ValueError(
                f"{argument} must be a column, not of shape {groups.shape}"
            )
        are_clusters = groups.size and isinstance(
            groups[0], list | set | frozenset | np.ndarray
        )
        members = enumerate(groups if are_clusters else [])
        named = (
            [(name, at) for at, names in members for name in names]
            if are_clusters
            else None
        )
    if named is None:
        if len(groups) != len(data.names):
            raise ValueError(
                f"{argument} has {len(groups)} labels for {len(data.names)} vertices"
            )
        return factorize(groups)[0]
    vertices = np.array([data.vertex(name, argument) for name, _ in named], np.int64)
    if (twice := np.flatnonzero(np.bincount(vertices) > 1)).size:
        raise ValueError(f"{argument} has {data.names[twice[0]]!r} twice")
    codes = np.full(len(data.names), -1, np.int64)
    codes[vertices] = factorize(objects(label for _, label in named))[0]
    return codes
