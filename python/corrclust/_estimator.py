"""The scikit-learn estimator."""

from collections.abc import Mapping
from numbers import Integral
from typing import Any, Literal, Self

import numpy as np

try:
    from sklearn.base import BaseEstimator, ClusterMixin
    from sklearn.utils import check_random_state
    from sklearn.utils.validation import validate_data
except ImportError as error:
    raise ImportError(
        "CorrelationClustering needs scikit-learn 1.6 or later"
    ) from error

from ._arrays import Array
from ._functions import solve
from ._settings import Limits, Options


class CorrelationClustering(ClusterMixin, BaseEstimator):  # type: ignore[misc]
    """Clusters with the fewest conflicts, whose number need not be given.

    A pair weighs its similarity less the threshold. The conflicts are the positive
    weight between clusters plus the absolute negative weight inside them.

    Parameters
    ----------
    threshold : float, default=0.5
        The similarity above which two samples are friends. Use 0 for signed weights.
    metric : {"cosine", "precomputed"}, default="cosine"
        With "cosine", X holds vectors, and no matrix is built. With "precomputed", X
        is a square matrix of similarities, dense or sparse.
    distances : bool, default=False
        Whether the matrix holds distances, so that pairs below the threshold attract.
    missing : {"neutral", "enemy"} or float, optional
        The weight of a pair that a sparse matrix does not store.
    n_clusters, size : int or (least, most), optional
        Limits on the number of clusters, and on their size.
    solver, parameters, time_limit
        As in `corrclust.solve`.
    random_state : int, RandomState or None, default=1
        The seed.
    n_jobs : int, optional
        The number of threads. None and -1 mean one for each core.

    Attributes
    ----------
    labels_ : ndarray of shape (n_samples,)
        The cluster of each sample. A vector of zeros has no direction, and is alone.
    n_clusters_ : int
    conflicts_ : float
    """

    def __init__(
        self,
        threshold: float = 0.5,
        *,
        metric: Literal["cosine", "precomputed"] = "cosine",
        distances: bool = False,
        missing: Literal["neutral", "enemy"] | float | None = None,
        n_clusters: Limits | None = None,
        size: Limits | None = None,
        solver: str = "auto",
        parameters: Mapping[str, object] | None = None,
        time_limit: float | None = None,
        random_state: int | np.random.RandomState | None = 1,
        n_jobs: int | None = None,
    ) -> None:
        self.threshold = threshold
        self.metric = metric
        self.distances = distances
        self.missing = missing
        self.n_clusters = n_clusters
        self.size = size
        self.solver = solver
        self.parameters = parameters
        self.time_limit = time_limit
        self.random_state = random_state
        self.n_jobs = n_jobs

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise = self.metric == "precomputed"
        tags.input_tags.sparse = self.metric == "precomputed"
        return tags

    def fit(self, X: Any, y: object = None) -> Self:
        """Cluster the samples in X. `y` is ignored."""
        if self.metric not in ("cosine", "precomputed"):
            raise ValueError(
                f'metric must be "cosine" or "precomputed", not {self.metric!r}'
            )
        is_matrix = self.metric == "precomputed"
        X = validate_data(
            self, X, accept_sparse=is_matrix and "csr", dtype=[np.float64, np.float32]
        )
        has_direction = np.ones(X.shape[0], bool) if is_matrix else X.any(axis=1)
        if not has_direction.all() and (self.n_clusters, self.size) != (None, None):
            raise ValueError(
                "a vector of zeros is left alone, which n_clusters or size may forbid"
            )
        # A label that no cluster has, for the samples that are left out.
        labels: Array = -1 - np.arange(X.shape[0])
        self.conflicts_ = 0.0
        if has_direction.any():
            seed: Any = self.random_state
            if not isinstance(seed, Integral):
                seed = check_random_state(seed).randint(2**31)
            options: Options = {
                "format": "matrix" if is_matrix else "vectors",
                "threshold": self.threshold,
                "distances": self.distances,
                "missing": self.missing,
                "clusters": self.n_clusters,
                "size": self.size,
            }
            result = solve(
                X if has_direction.all() else X[has_direction],
                solver=self.solver,
                parameters=self.parameters,
                seed=seed,
                time_limit=self.time_limit,
                threads=None if self.n_jobs is None or self.n_jobs < 0 else self.n_jobs,
                **options,
            )
            labels[has_direction] = result.labels
            self.conflicts_ = float(result.conflicts)
        _, firsts, codes = np.unique(labels, return_index=True, return_inverse=True)
        self.labels_: Array = np.argsort(np.argsort(firsts))[codes]
        self.n_clusters_ = len(firsts)
        return self
