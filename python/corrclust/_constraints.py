"""Constraints by name as constraints by vertex."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from . import _core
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
    #: Vertices with their groups.
    one_per: list[tuple[int, int]] = field(default_factory=list)
    #: Data frames, each with the argument that it was given as.
    frames: list[tuple[str, _core.Frame]] = field(default_factory=list)


def _pairs(pairs: Any, data: Data, argument: str) -> list[tuple[int, int]]:
    found = []
    for pair in pairs:
        if isinstance(pair, str) or not hasattr(pair, "__len__") or len(pair) != 2:
            raise ValueError(f"{argument} takes pairs of names, not {pair!r}")
        a, b = pair
        found.append((data.vertex(a, argument), data.vertex(b, argument)))
    return found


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
        elif name == "one_per_source":
            constraints.one_per_source = bool(value)
        elif is_path(value):
            setattr(constraints, f"{name}_file", value)
        elif frame := data.frame(value):
            constraints.frames.append((name, frame))
        elif name == "one_per":
            groups = enumerate(groups_of(value, data, name).tolist())
            constraints.one_per = [member for member in groups if member[1] >= 0]
        else:
            setattr(constraints, name, _pairs(value, data, name))
    return constraints
