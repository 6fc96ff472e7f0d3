"""What `solve`, `evaluate`, `certify` and `verify` return."""

import os
import tempfile
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._settings import Path, Total


class Margin(NamedTuple):
    """How firmly a vertex sits in its cluster."""

    name: Hashable
    cluster: int
    #: The conflicts that its best move would add.
    margin: float
    #: The cluster of that move, or None for a new one.
    to: int | None


@dataclass(eq=False, repr=False)
class Result:
    """A partition and its conflicts.

    Attributes
    ----------
    labels
        The cluster of each vertex, numbered from 0 in order of first appearance.
    names
        The vertices in the same order, as the objects that went in.
    conflicts
        The total, with every digit: an `int`, or a `Decimal` if it has a fraction.
    lower_bound
        No partition has fewer conflicts than this, if a bound was found.
    rounded
        Whether weights were rounded. Totals and proofs are then those of the rounded ones.
    stop
        Why the run ended, such as "optimal" or "time-limit".
    counts
        What the solver counted, such as its sweeps.
    certificate
        The proof of the bound, as the bytes of the file that `verify` takes. A bound that
        rests on the inequalities for the integers has none.
    violations
        The constraints that an evaluated partition breaks.
    notes
        What was decided, dropped or rounded as the data was read.
    """

    labels: NDArray[np.int64]
    names: Sequence[Any]
    conflicts: Total
    lower_bound: Total | None = None
    rounded: bool = False
    stop: str | None = None
    counts: Mapping[str, int] = field(default_factory=dict)
    certificate: bytes | None = None
    violations: Sequence[str] = ()
    notes: Sequence[str] = ()
    _instance: _core.Instance | None = None
    _threads: int = 0

    @property
    def optimal(self) -> bool:
        """Whether the partition is proved optimal. If not, it may be so all the same."""
        return self.lower_bound == self.conflicts and not self.violations

    @property
    def n_clusters(self) -> int:
        """The number of clusters."""
        return int(self.labels.max()) + 1

    @cached_property
    def clusters(self) -> list[list[Any]]:
        """The names in each cluster, in the order of the labels."""
        clusters: list[list[Any]] = [[] for _ in range(self.n_clusters)]
        for name, label in zip(self.names, self.labels.tolist()):
            clusters[label].append(name)
        return clusters

    def to_dict(self) -> dict[Any, int]:
        """The cluster of each name."""
        return dict(zip(self.names, self.labels.tolist()))

    def margins(self) -> list[Margin]:
        """For each vertex, what its best move would add and where to, smallest first.

        The moves take no account of constraints. `pandas.DataFrame` takes the list.
        """
        moves = self._weights().best_moves(self.labels.astype(np.uint32), self._threads)
        rows = zip(self.names, self.labels.tolist(), moves)
        margins = (Margin(name, cluster, *move) for name, cluster, move in rows)
        return sorted(margins, key=lambda row: row.margin)

    def plot(self, path: Path | None = None) -> str:
        """The matrix in the order of the clusters, as SVG, which is also saved to any path."""
        if path is not None:
            _write_whole(path, self._picture.encode())
        return self._picture

    def _weights(self) -> _core.Instance:
        if self._instance is None:
            raise ValueError(
                "a pickled result has no weights; evaluate(data, result) brings them back"
            )
        return self._instance

    @cached_property
    def _picture(self) -> str:
        return self._weights().plot(self.labels.astype(np.uint32), self._threads)

    @cached_property
    def _listing(self) -> str:
        return self._weights().list_clusters(
            self.labels.astype(np.uint32), self._threads
        )

    def _repr_svg_(self) -> str:
        return self._picture

    def __repr__(self) -> str:
        bound = "" if self.lower_bound is None else f", at least {self.lower_bound}"
        return (
            f"<Result: {len(self.labels):,} vertices in {self.n_clusters:,} clusters, "
            f"{self.conflicts} conflicts{', optimal' if self.optimal else bound}"
            f"{' (of rounded weights)' if self.rounded else ''}>"
        )

    def __str__(self) -> str:
        return f"{self!r}\n{self._listing}"

    def __getstate__(self) -> dict[str, object]:
        # The weights may be huge, so only what was drawn from them goes along.
        shown = {"_picture": self._picture, "_listing": self._listing}
        return {**vars(self), **shown, "_instance": None}


def _write_whole(path: Path, content: bytes) -> None:
    place = os.path.realpath(path)
    if os.path.exists(place) and not os.path.isfile(place):
        with open(place, "wb") as device:
            device.write(content)
        return
    with tempfile.TemporaryDirectory(dir=os.path.dirname(place)) as folder:
        with open(os.path.join(folder, "part"), "wb") as file:
            file.write(content)
        os.replace(file.name, place)
