from typing import Any, Self, TypeAlias, final

from numpy.typing import NDArray

__all__ = [
    "SAMPLE_ROWS",
    "Frame",
    "Instance",
    "__version__",
    "main",
    "seconds",
    "solvers",
]

_Array: TypeAlias = NDArray[Any]
_Notes: TypeAlias = list[tuple[bool, str]]

__version__: str
SAMPLE_ROWS: int

def main(launcher: list[str], arguments: list[str]) -> int: ...
def solvers() -> list[str]: ...
def seconds(duration: str) -> float: ...

@final
class Frame:
    def __new__(
        cls, given: list[Any], rows: int, titles: list[str] | None, index: int
    ) -> Self: ...
    @property
    def name_columns(self) -> list[int]: ...
    def pair_columns(self, options: str) -> tuple[list[int] | None, bool]: ...

@final
class Instance:
    @staticmethod
    def open(
        spec: str, options: str, vertices: Frame | None, threads: int
    ) -> Instance: ...
    @staticmethod
    def table(
        frame: Frame, options: str, vertices: Frame | None, threads: int
    ) -> Instance: ...
    @staticmethod
    def graph(
        names: int | list[str],
        ends: _Array,
        attributes: Frame,
        options: str,
        vertices: Frame | None,
        threads: int,
    ) -> Instance: ...
    @staticmethod
    def rows(
        starts: _Array,
        columns: _Array,
        values: _Array | None,
        options: str,
        vertices: Frame | None,
        threads: int,
    ) -> Instance: ...
    @property
    def vertices(self) -> int: ...
    @property
    def first_integer(self) -> int | None: ...
    @property
    def is_rounded(self) -> bool: ...
    def names(self, first: int, is_bare: bool = False) -> list[str]: ...
    def whole_names(self) -> bytes: ...
    def sides(self) -> tuple[list[str], bool, list[int | None]]: ...
    def vertex(self, name: str) -> int | None: ...
    def notes(self, is_constrained: bool) -> _Notes: ...
    def partition(
        self, given: str | Frame, argument: str, settings: object
    ) -> tuple[bytes, _Notes]: ...
    def solve(
        self,
        solver: str,
        parameters: list[tuple[str, str]],
        start: _Array | None,
        constraints: object,
        settings: object,
    ) -> dict[str, Any]: ...
    def certify(
        self,
        labels: _Array | None,
        wants_certificate: bool,
        constraints: object,
        settings: object,
    ) -> dict[str, Any]: ...
    def evaluate(
        self,
        labels: _Array,
        certificate: bytes | None,
        constraints: object,
        settings: object,
    ) -> dict[str, Any]: ...
    def best_moves(
        self, labels: _Array, threads: int
    ) -> list[tuple[float, int | None]]: ...
    def list_clusters(self, labels: _Array, threads: int) -> str: ...
    def plot(self, labels: _Array, threads: int) -> str: ...
