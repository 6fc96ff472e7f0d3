"""Constraints by name as constraints by vertex."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ._arrays import Array, is_instance
from ._data import Data
from ._partitions import groups_of
from ._settings import Path, is_path

NAMES = ("must_link", "cannot_link", "one_per", "one_per_source", "clusters", "size")


@dataclass
class Constraints:
    """The constraints, as the binding reads them."""

    must_link_file: Path | None = None
    cannot_link_file: Path | None = None
    one_per_file: Path | None = None
    one_per_source: bool = False
    clusters: str = "1.."
    size: str = "1.."
    must_link: list[tuple[int, int]] = field(default_factory=list)
    cannot_link: list[tuple[int, int]] = field(default_factory=list)
    #: Each is a list of vertices with their groups.
    one_per: list[list[tuple[int, int]]] = field(default_factory=list)


def _pairs(pairs: Any, data: Data, argument: str) -> list[tuple[int, int]]:
    if is_instance(pairs, "pandas", "DataFrame"):
        pairs = pairs.itertuples(index=False)
    found = []
    for pair in pairs:
        if isinstance(pair, str) or not hasattr(pair, "__len__") or len(pair) != 2:
            raise ValueError(f"{argument} takes pairs of names, not {pair!r}")
        a, b = pair
        found.append((data.vertex(a, argument), data.vertex(b, argument)))
    return found


def _members(codes: Array) -> list[tuple[int, int]]:
    return [
        (vertex, group) for vertex, group in enumerate(codes.tolist()) if group >= 0
    ]


def _limits(limits: Any) -> str:
    if isinstance(limits, range) and limits.step == 1:
        limits = (limits.start, limits.stop - 1)
    if isinstance(limits, tuple | list) and len(limits) == 2:
        least, most = limits
        return f"{1 if least is None else least}..{'' if most is None else most}"
    return str(limits)


def resolve(given: Mapping[str, Any], data: Data) -> Constraints:
    constraints = Constraints()
    for name, value in given.items():
        if name in ("clusters", "size"):
            setattr(constraints, name, _limits(value))
        elif name == "one_per_source" and data.sides is not None:
            constraints.one_per.append(_members(np.array(data.sides)))
        elif name == "one_per_source":
            constraints.one_per_source = bool(value)
        elif is_path(value):
            setattr(constraints, f"{name}_file", value)
        elif name == "one_per":
            constraints.one_per.append(_members(groups_of(value, data, name)))
        else:
            setattr(constraints, name, _pairs(value, data, name))
    return constraints
