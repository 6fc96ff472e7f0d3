"""The keyword arguments that the functions share."""

import json
import math
import operator
import os
import sys
import time
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal
from typing import Any, Literal, NamedTuple, TypeAlias, TypedDict

import numpy as np

from . import _core

Path: TypeAlias = str | os.PathLike[str]
Total: TypeAlias = int | Decimal
Limits: TypeAlias = int | str | tuple[int | None, int | None]

MOST_THREADS = 1024


class InputWarning(UserWarning):
    """The instance may well differ from what its author meant."""


class Progress(NamedTuple):
    """How far a run has come."""

    phase: str
    fraction: float
    conflicts: Total | None
    lower_bound: Total | None


class Options(TypedDict, total=False):
    """How the data is read, and the constraints. See `solve`."""

    format: str | None
    columns: str | Sequence[Hashable] | None
    threshold: float | None
    probabilities: bool
    distances: bool
    missing: Literal["neutral", "enemy"] | float | None
    repeats: Literal["sum", "mean", "max", "min"] | None
    two_mode: bool
    vertices: Path | Iterable[Hashable] | None
    decimal: Literal["point", "comma"] | None

    must_link: Path | Iterable[Iterable[Hashable]] | None
    cannot_link: Path | Iterable[Iterable[Hashable]] | None
    one_per: Path | Mapping[Any, Hashable] | Iterable[Hashable] | None
    one_per_source: bool
    clusters: Limits | None
    size: Limits | None


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def total(text: str) -> Total:
    """A total with every digit."""
    return Decimal(text) if "." in text or "e" in text else int(text)


def optional_total(text: str | None) -> Total | None:
    return None if text is None else total(text)


def _plain(value: object) -> object:
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    # By way of its text, a float32 of 0.1 stays a tenth.
    if isinstance(value, np.floating | Decimal):
        return float(str(value))
    if isinstance(value, np.generic):
        return value.item()
    raise TypeError(f"{value!r} is no value for an option")


def as_json(options: Mapping[str, object]) -> str:
    """Options for the library, which knows their names and checks their values."""
    for name, value in options.items():
        if isinstance(value, float | np.floating) and not math.isfinite(value):
            raise ValueError(f"{name} must be a finite number, not {value}")
    return json.dumps(options, default=_plain)


def parameter_texts(parameters: Mapping[str, object] | None) -> list[tuple[str, str]]:
    """The parameters of a solver as `--set` takes them."""
    given = dict(parameters or {}).items()
    return [(k, json.dumps(v, default=_plain)) for k, v in given if v is not None]


@dataclass(frozen=True)
class Settings:
    """The settings of a run, as the binding reads them."""

    seed: int
    time_limit: float | None
    threads: int
    progress: Callable[[str, float, str | None, str | None], object] | None


class _ProgressLine:
    """Keeps one line of standard error up to date."""

    def __init__(self) -> None:
        self.started = time.monotonic()
        self.width = 0

    def __call__(self, now: Progress) -> None:
        text = (
            f"{time.monotonic() - self.started:.1f} s {now.fraction:4.0%} {now.phase}"
        )
        if now.conflicts is not None:
            text += f", {now.conflicts} conflicts"
        if now.lower_bound is not None:
            text += f", at least {now.lower_bound}"
        self.width = max(self.width, len(text))
        print(f"\r{text:{self.width}}", end="", file=sys.stderr, flush=True)


def _whole(name: str, value: int, least: int, most: int) -> int:
    try:
        value = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be a whole number, not {value!r}") from None
    if not least <= value <= most:
        raise ValueError(f"{name} must be from {least} to {most}, not {value}")
    return value


def _seconds(limit: float | str | timedelta | None) -> float | None:
    if isinstance(limit, timedelta):
        return limit.total_seconds()
    if isinstance(limit, str):
        return _core.seconds(limit)
    return None if limit is None or limit == math.inf else float(limit)


@contextmanager
def settings(
    seed: int,
    threads: int | None,
    time_limit: float | str | timedelta | None = None,
    progress: bool | Callable[[Progress], object] = False,
) -> Iterator[Settings]:
    """Check the settings of a run, and end its line of progress afterwards."""
    line = _ProgressLine()
    show = progress if callable(progress) else line

    def report(phase: str, done: float, best: str | None, bound: str | None) -> None:
        show(Progress(phase, done, optional_total(best), optional_total(bound)))

    try:
        yield Settings(
            _whole("seed", seed, 0, 2**64 - 1),
            _seconds(time_limit),
            0 if threads is None else _whole("threads", threads, 1, MOST_THREADS),
            report if progress else None,
        )
    finally:
        if line.width:
            print(file=sys.stderr)
