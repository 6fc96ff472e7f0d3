"""Correlation clustering: the partition with the fewest conflicts.

Given who is friend and who is enemy, `solve` finds the clusters, and their number.

>>> result = solve([("Ada", "Ben", 2), ("Ben", "Cy", 1), ("Ada", "Cy", -3)])
>>> result.clusters, result.conflicts
([['Ada', 'Ben'], ['Cy']], 1)
"""

from typing import TYPE_CHECKING

from ._core import __version__
from ._functions import certify, evaluate, solve, solvers, verify
from ._result import Margin, Result
from ._settings import InputWarning, Progress

__all__ = [
    "InputWarning",
    "Margin",
    "Progress",
    "Result",
    "__version__",
    "certify",
    "evaluate",
    "solve",
    "solvers",
    "verify",
]

if TYPE_CHECKING:
    from ._estimator import CorrelationClustering as CorrelationClustering
else:

    def __getattr__(name: str) -> object:
        # scikit-learn is optional, and slow to import.
        if name == "CorrelationClustering":
            from ._estimator import CorrelationClustering

            return CorrelationClustering
        raise AttributeError(f"module 'corrclust' has no attribute {name!r}")
