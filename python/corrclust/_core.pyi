from typing import Any, TypeAlias, final

from numpy.typing import NDArray

__all__ = [
    "Instance",
    "__version__",
    "column_roles",
    "main",
    "seconds",
    "solvers",
    "spelled_values",
]

_Array: TypeAlias = NDArray[Any]
_Names: TypeAlias = int | list[str]
_Notes: TypeAlias = list[tuple[bool, str]]

__version__: str

def main(launcher: list[str], arguments: list[str]) -> int: ...
def solvers() -> list[str]: ...
def seconds(duration: str) -> float: ...
def spelled_values(texts: list[str], options: str) -> list[float]: ...
def column_roles(
    rows: list[list[str]], chosen: list[int], options: str
) -> tuple[list[int], int | None, int | None, list[int] | None, _Notes]: ...

@final
class Instance:
    @staticmethod
    def open(spec: str, options: str, threads: int) -> Instance: ...
    @staticmethod
    def pairs(
        names: _Names, ends: _Array, values: _Array | None, options: str, threads: int
    ) -> Instance: ...
    @staticmethod
    def rows(
        starts: _Array,
        columns: _Array,
        values: _Array | None,
        options: str,
        threads: int,
    ) -> Instance: ...
    @staticmethod
    def matrix(
        names: _Names, cells: _Array, options: str, threads: int
    ) -> Instance: ...
    @staticmethod
    def vectors(
        names: _Names, values: _Array, dimensions: int, threshold: float, threads: int
    ) -> Instance: ...
    @staticmethod
    def labels(
        names: _Names, codes: _Array, rows: int, threshold: float, threads: int
    ) -> Instance: ...
    @property
    def vertices(self) -> int: ...
    @property
    def first_integer(self) -> int | None: ...
    @property
    def is_rounded(self) -> bool: ...
    def names(self, first: int) -> list[str]: ...
    def vertex(self, name: str) -> int | None: ...
    def notes(self, is_constrained: bool) -> _Notes: ...
    def partition(
        self, spec: str, is_start: bool, settings: object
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
