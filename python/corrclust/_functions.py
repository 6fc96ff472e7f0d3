"""`solve`, `evaluate`, `certify` and `verify`."""

import os
import warnings
from collections.abc import Callable, Mapping
from datetime import timedelta
from typing import Any, Unpack

import numpy as np

from . import _constraints, _core
from ._arrays import Array
from ._data import Data, load
from ._partitions import labels_of
from ._result import Result
from ._settings import (
    InputWarning,
    Options,
    Path,
    Progress,
    Settings,
    optional_total,
    parameter_texts,
    settings,
    total,
)


def _warn(notes: list[tuple[bool, str]]) -> None:
    for is_warning, text in notes:
        if is_warning:
            # From here, the user's code is behind a helper and a public function.
            warnings.warn(text, InputWarning, stacklevel=4)


def _prepare(
    data: object,
    options: Mapping[str, Any],
    run: Settings,
    argument: str,
    partition: object,
) -> tuple[Data, _constraints.Constraints, Array | None]:
    """Read the data, the constraints and any partition, and pass on the warnings."""
    if unknown := set(options) - set(Options.__annotations__):
        raise TypeError(
            f"unknown option {min(unknown)!r}; the options are "
            f"{', '.join(Options.__annotations__)}, and a solver's go in `parameters`"
        )
    given = {k: v for k, v in options.items() if v is not None and v is not False}
    constraints = {
        name: given.pop(name) for name in _constraints.NAMES if name in given
    }
    loaded = load(data, given, run.threads)
    labels = None if partition is None else labels_of(partition, loaded, run, argument)
    loaded.notes += loaded.instance.notes(bool(constraints))
    _warn(loaded.notes)
    return loaded, _constraints.resolve(constraints, loaded), labels


def _result(data: Data, run: Settings, found: Mapping[str, Any]) -> Result:
    _warn(found["notes"])
    converted = {
        "notes": [text for _, text in data.notes + found["notes"]],
        "counts": dict(found.get("counts", ())),
        "labels": np.frombuffer(found["labels"], np.uint32).astype(np.int64),
        "conflicts": total(found["conflicts"]),
        "lower_bound": optional_total(found.get("lower_bound")),
    }
    return Result(
        **{**found, **converted},
        names=data.names,
        rounded=data.instance.is_rounded,
        _instance=data.instance,
        _threads=run.threads,
    )


def solvers() -> list[str]:
    """The names that `solve` takes as its solver."""
    return _core.solvers()


def solve(
    data: object,
    *,
    solver: str = "auto",
    parameters: Mapping[str, object] | None = None,
    start: object = None,
    seed: int = 1,
    time_limit: float | str | timedelta | None = None,
    threads: int | None = None,
    progress: bool | Callable[[Progress], object] = False,
    **options: Unpack[Options],
) -> Result:
    """Find a partition with few conflicts.

    Parameters
    ----------
    data
        A square NumPy, SciPy or pandas matrix; a table of pandas, polars, pyarrow or
        DuckDB; a NetworkX or igraph graph; `(sources, targets, weights)` as columns, or
        a list of such tuples; a path; or a spec such as "gcd:500". A positive weight
        joins friends and a negative one enemies. A symmetric matrix counts each pair once.
    solver, parameters
        One of `solvers()`, and its parameters by name.
    start
        A partition to improve, in any form that `evaluate` takes. It may lack vertices.
    seed
        Without a time limit, the result depends only on the data, the options and this.
    time_limit
        In seconds, or as "500ms" or "2m". The best partition so far is then returned.
    threads
        By default, one for each core.
    progress
        True for a line on standard error, or a function that takes a `Progress`.
    threshold, probabilities, distances
        Turn values into weights: subtract a threshold, take log-odds, or let larger
        values repel.
    missing
        What an unlisted pair is: "neutral", "enemy" or any weight up to 0.
    repeats
        How the values of a repeated pair combine: "sum", "mean", "max" or "min".
    columns
        The source, the target and any weight of pairs; an attribute of edges; or the
        names ("_" for none) and any values of vectors and labels.
    format
        "edges" or "matrix" to settle a doubt; "vectors" or "labels" for one row a
        vertex; or the format of a file.
    two_mode, vertices, decimal
        Whether the two columns are separate sets of names; further names to include;
        and the decimal mark of a file.
    must_link, cannot_link
        Pairs of names, or a table or a file of them.
    one_per, one_per_source
        A cluster has at most one vertex of each group, given as a partition is, or of
        each side of two-mode data or linked tables.
    clusters, size
        Limits on the number and the size of clusters: K, or (least, most) with None
        for an open end.

    Raises
    ------
    ValueError, TypeError
        If the data or an argument is faulty, or the constraints cannot be met.
    MemoryError
        If the job is past a limit, or would not fit.

    Warns
    -----
    InputWarning
        If the instance may well differ from what was meant.
    """
    texts = parameter_texts(parameters)
    with settings(seed, threads, time_limit, progress) as run:
        loaded, constraints, labels = _prepare(data, options, run, "start", start)
        found = loaded.instance.solve(solver, texts, labels, constraints, run)
    return _result(loaded, run, found)


def evaluate(
    data: object,
    partition: object,
    *,
    seed: int = 1,
    threads: int | None = None,
    **options: Unpack[Options],
) -> Result:
    """Count the conflicts of a partition, and list the constraints that it breaks.

    The partition is a `Result`, a label for each vertex in order, a mapping or a
    Series from names to labels, a list of lists or sets of names, a table, a path, or one of
    "singletons", "random", "spf", "modified", "greedy" and "truth". All else is as
    in `solve`.
    """
    with settings(seed, threads) as run:
        loaded, constraints, labels = _prepare(
            data, options, run, "partition", partition
        )
        found = loaded.instance.evaluate(_required(labels), None, constraints, run)
    return _result(loaded, run, found)


def certify(
    data: object,
    partition: object = None,
    *,
    certificate: bool = True,
    seed: int = 1,
    time_limit: float | str | timedelta | None = None,
    threads: int | None = None,
    progress: bool | Callable[[Progress], object] = False,
    **options: Unpack[Options],
) -> Result:
    """Prove a lower bound, and set it beside the conflicts of a partition.

    Without a partition, one is found first. The result has `lower_bound`, `optimal`
    and `certificate`. The arguments are as in `solve` and `evaluate`.

    The optimum of `gcd:N` also follows from inequalities, which are much quicker but leave
    no certificate. They are used if one would not fit in memory, or `certificate` is false.
    """
    if not isinstance(certificate, bool):
        raise TypeError("certificate must be True or False; the result holds the bytes")
    with settings(seed, threads, time_limit, progress) as run:
        loaded, constraints, labels = _prepare(
            data, options, run, "partition", partition
        )
        found = loaded.instance.certify(labels, certificate, constraints, run)
    return _result(loaded, run, found)


def verify(
    data: object,
    partition: object,
    certificate: bytes | Path | None = None,
    *,
    seed: int = 1,
    threads: int | None = None,
    **options: Unpack[Options],
) -> Result:
    """Check a certificate, with code that shares nothing with the search.

    The certificate is a path or its bytes, and by default that of the `Result` given
    as the partition. The options must be those that `certify` had. One that is not
    valid raises `ValueError`.
    """
    if certificate is None and isinstance(partition, Result):
        certificate = partition.certificate
    if certificate is None:
        raise ValueError("there is no certificate to check; `certify` makes one")
    if not isinstance(certificate, bytes):
        with open(os.fspath(certificate), "rb") as file:
            certificate = file.read()
    with settings(seed, threads) as run:
        loaded, constraints, labels = _prepare(
            data, options, run, "partition", partition
        )
        found = loaded.instance.evaluate(
            _required(labels), loaded.respelled(certificate), constraints, run
        )
    return _result(loaded, run, {**found, "certificate": certificate})


def _required(labels: Array | None) -> Array:
    if labels is None:
        raise TypeError("the partition must hold labels or clusters, not be None")
    return labels
