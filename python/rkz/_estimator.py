"""`RobustKMedoids`."""

import json
from collections.abc import Hashable, Iterable, Iterator
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arguments import WrongType, real, seconds, string, thread_count, whole
from ._arrays import Doubles, Table, arrays
from ._base import Estimator, NotFittedError


class Settings(NamedTuple):
    k: int
    z: int
    metric: str
    objective: str | None
    method: str
    gap: float
    epsilon: float
    open: list[int]
    time_limit: float
    seed: int
    threads: int


class RobustKMedoids(Estimator):
    """Chooses the medoids that make the worst group's cost least, with a checked lower bound.

    Parameters
    ----------
    n_clusters : how many medoids to choose.
    z : the power of the distances: 1 for k-median, 2 for k-means.
    metric : "euclidean", "manhattan", "chebyshev", "l3" and so on, "cosine", "haversine" (km
        between rows of a latitude and a longitude, in degrees), or "precomputed" (X has a column
        for each candidate, and infinity marks an unreachable pair).
    objective : "average" (the default with groups), "total" (without) or "radius" (k-center).
    method : "auto", "exact", "fpt" or "epas".
    gap : stop once the bound is within this fraction of the cost.
    epsilon : the accuracy of "epas" and "fpt".
    open : the positions of candidates that must be medoids.
    time_limit : seconds, or None for no limit.
    random_state : the seed. None is 0, so that a fit can always be repeated.
    n_jobs : how many threads to use, by default all. The result does not depend on it.

    Attributes
    ----------
    medoid_indices_ : the medoids' positions among the candidates, in increasing order.
    cluster_centers_ : their rows, or None if the distances are precomputed.
    labels_ : each row's nearest medoid, counted from 0; -1 if none reaches it.
    cost_, lower_bound_, gap_, optimal_ : what the checker has verified.
    group_costs_ : each group's cost, by its label.
    stop_ : why the search ended, such as "finished" or "time_limit".
    certificate_ : the text that `rkz.check` replays against the same arrays.
    """

    medoid_indices_: NDArray[np.intp]
    cluster_centers_: Doubles | None
    labels_: NDArray[np.intp]
    cost_: float
    lower_bound_: float
    gap_: float
    optimal_: bool
    group_costs_: dict[Hashable, float]
    stop_: str
    certificate_: str
    n_features_in_: int
    feature_names_in_: NDArray[np.object_]

    def __init__(
        self,
        n_clusters: int = 8,
        *,
        z: int = 1,
        metric: str = "euclidean",
        objective: Literal["average", "total", "radius"] | None = None,
        method: Literal["auto", "exact", "fpt", "epas"] = "auto",
        gap: float = 0.0,
        epsilon: float = 0.1,
        open: Iterable[int] = (),
        time_limit: float | None = 60,
        random_state: int | np.random.RandomState | None = None,
        n_jobs: int | None = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.z = z
        self.metric = metric
        self.objective = objective
        self.method = method
        self.gap = gap
        self.epsilon = epsilon
        self.open = open
        self.time_limit = time_limit
        self.random_state = random_state
        self.n_jobs = n_jobs

    def fit(
        self,
        X: Any,
        y: Any = None,
        sample_weight: Any = None,
        groups: Any = None,
        candidates: Any = None,
    ) -> Self:
        """Choose the medoids among the rows of `candidates`, or else of `X`. `y` is ignored.

        `groups` has a label for each row, or several columns of labels for groups that overlap.
        """
        settings = self._settings()
        is_matrix = settings.metric == "precomputed"
        points = Table("X", X, allows_infinity=is_matrix)
        data, labels = arrays(points, groups, sample_weight, candidates)
        sites = data.candidates or points
        if data.candidates is None and not is_matrix and settings.k > points.shape[0]:
            raise ValueError(f"n_clusters={settings.k} is more than n_samples={points.shape[0]}")
        first = (points.columns or [""])[0].lower()
        if settings.metric.lower() == "haversine" and ("lon" in first or "lng" in first):
            raise ValueError(f"haversine takes the latitude first, but X begins with {first!r}")
        text, certificate = _native.solve(data, settings)
        report = json.loads(text)

        self.certificate_, self.stop_, self._metric = certificate, report["stop"], settings.metric
        self.medoid_indices_ = np.array(report["centers"], dtype=np.intp)
        self.cluster_centers_ = None if is_matrix else sites.rows(self.medoid_indices_)
        self.cost_, self.lower_bound_ = report["cost"], report["lower_bound"]
        self.gap_, self.optimal_ = report["gap"], report["optimal"]
        keys = range(points.shape[0]) if settings.objective == "radius" else labels or ["all"]
        self.group_costs_ = dict(zip(keys, report["group_costs"], strict=True))
        self.n_features_in_, self._n_features_out = points.shape[1], settings.k
        vars(self).pop("feature_names_in_", None)
        if points.columns:
            self.feature_names_in_ = np.array(points.columns, dtype=object)
        self.labels_ = self.predict(points.data)
        return self

    def predict(self, X: Any) -> NDArray[np.intp]:
        """Each row's nearest medoid, counted from 0; -1 if none reaches it."""
        blocks = self._distances(X)
        return np.concatenate(
            [np.where(np.isinf(it.min(axis=1)), -1, it.argmin(axis=1)) for it in blocks]
        )

    def transform(self, X: Any) -> Doubles:
        """Each row's distance to each medoid."""
        return np.concatenate(list(self._distances(X)))

    def fit_predict(self, X: Any, y: Any = None, **arguments: Any) -> NDArray[np.intp]:
        """`labels_`, after `fit`."""
        return self.fit(X, y, **arguments).labels_

    def fit_transform(self, X: Any, y: Any = None, **arguments: Any) -> Doubles:
        """`transform`, after `fit`."""
        return self.fit(X, y, **arguments).transform(X)

    def _distances(self, X: Any) -> Iterator[Doubles]:
        name = type(self).__name__
        if not hasattr(self, "certificate_"):
            raise NotFittedError(f"This {name} instance is not fitted yet; call fit first")
        points = Table("X", X, allows_infinity=self.cluster_centers_ is None)
        if points.shape[1] != self.n_features_in_:
            raise ValueError(
                f"X has {points.shape[1]} features, but {name} is expecting "
                f"{self.n_features_in_} features as input"
            )
        known = list(getattr(self, "feature_names_in_", []))
        if known and points.columns and points.columns != known:
            raise ValueError(
                f"The feature names should match those that were passed during fit: {known}"
            )
        threads = thread_count("n_jobs", self.n_jobs)
        for block in points.blocks(len(self.medoid_indices_)):
            if self.cluster_centers_ is None:
                yield block[:, self.medoid_indices_]
            else:
                tables = Table("X", block), Table("cluster_centers_", self.cluster_centers_)
                yield np.frombuffer(_native.distances(*tables, self._metric, threads)).reshape(
                    len(block), -1
                )

    def _settings(self) -> Settings:
        seed = self.random_state
        if isinstance(seed, np.random.RandomState):
            seed = int(seed.randint(2**31))
        if not isinstance(self.open, Iterable):
            raise WrongType(f"open must be a list of positions, not {self.open!r}")
        return Settings(
            k=whole("n_clusters", self.n_clusters, 1),
            z=whole("z", self.z, 1),
            metric=string("metric", self.metric),
            objective=None if self.objective is None else string("objective", self.objective),
            method=string("method", self.method),
            gap=real("gap", self.gap),
            epsilon=real("epsilon", self.epsilon),
            open=[whole("a position in open", position) for position in self.open],
            time_limit=seconds(self.time_limit),
            seed=0 if seed is None else whole("random_state", seed, 0, 2**64 - 1),
            threads=thread_count("n_jobs", self.n_jobs),
        )
