"""A scikit-learn transformer from clouds to diagrams, with the conventions of `gudhi.sklearn`."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _options, _threads
from ._arrays import native_cloud
from ._errors import optional
from ._filtration import box_filtration
from ._persistence import Persistence
from ._types import Backend, Birth, Complex, Cover, Filtration, Floats, Normalize, Share, Solver

optional("sklearn", "sklearn")

from joblib import effective_n_jobs  # noqa: E402
from sklearn.base import BaseEstimator, TransformerMixin  # noqa: E402
from sklearn.utils.parallel import Parallel, delayed  # noqa: E402
from sklearn.utils.validation import check_is_fitted  # noqa: E402

if TYPE_CHECKING:
    from typing_extensions import Self

__all__ = ["BoxPersistence"]


class BoxPersistence(TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Compute the persistence diagrams of each cloud in a list.

    The other parameters are those of `boxfilt.box_filtration`, with one value each.

    Args:
        homology_dimensions: With an integer, each cloud gives one (n, 2) array. With a list, each gives a list of
            arrays in that order.
        n_jobs: The number of clouds to work on at once, through joblib. None is 1, except in a
            `joblib.parallel_config` context, which can also send the work to a Dask cluster.
        threads: The threads for each cloud. By default the jobs share the cores.

    Attributes:
        cover_: The cover that all clouds share; None for Rips and DTM.
        pixel_size_: Their pixel size; None without pixels.
        step_: Their step length; None for Rips and DTM.
    """

    def __init__(
        self,
        homology_dimensions: int | Sequence[int] = 1,
        *,
        alpha: Share | None = None,
        mass: Share | None = None,
        pixel_size: float | None = None,
        cover: Cover | None = None,
        birth: Birth | None = None,
        step: float | None = None,
        steps: int | None = None,
        scale: float = 1.0,
        normalize: Normalize = "none",
        filtration: Filtration = "box",
        dtm_mass: Share | None = None,
        subsample: int | None = None,
        seed: int = 0,
        k_optimal: int | None = None,
        solver: Solver = "auto",
        complex: Complex = "auto",
        backend: Backend = "auto",
        threads: int | None = None,
        max_memory: float | str | None = None,
        n_jobs: int | None = None,
    ) -> None:
        self.homology_dimensions = homology_dimensions
        self.alpha = alpha
        self.mass = mass
        self.pixel_size = pixel_size
        self.cover = cover
        self.birth = birth
        self.step = step
        self.steps = steps
        self.scale = scale
        self.normalize = normalize
        self.filtration = filtration
        self.dtm_mass = dtm_mass
        self.subsample = subsample
        self.seed = seed
        self.k_optimal = k_optimal
        self.solver = solver
        self.complex = complex
        self.backend = backend
        self.threads = threads
        self.max_memory = max_memory
        self.n_jobs = n_jobs

    def fit(self, X: Sequence[ArrayLike], y: object = None) -> Self:
        """Settle the cover and the lengths left to their defaults, as for the cloud of median extent."""
        options = self._keywords()
        if len(X) == 0:
            raise ValueError("X has no clouds; give at least one")
        corners = [self._corners(index, cloud) for index, cloud in enumerate(X)]
        for index, pair in enumerate(corners):
            if pair.shape != corners[0].shape:
                raise ValueError(f"cloud {index} has {pair.shape[1]} dimensions, but cloud 0 has {corners[0].shape[1]}")
        # A single point has no extent to suit.
        corners = sorted([pair for pair in corners if _extent(pair) > 0] or corners, key=_extent)
        # The defaults depend on the bounding box alone, so a run on its two corners finds them and checks the options.
        options |= {"scale": 1, "normalize": "none", "backend": "cpu", "threads": 1}
        options["steps"] = 0 if self.filtration == "box" else self.steps
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            settled = box_filtration(corners[len(corners) // 2], **options).parameters
        self.cover_: Cover | None = settled.get("cover")
        self.pixel_size_: float | None = settled.get("pixel_size")
        self.step_: float | None = settled.get("step")
        return self

    def transform(self, X: Sequence[ArrayLike]) -> list[Floats] | list[list[Floats]]:
        """Compute each cloud's diagram, or its list of them if `homology_dimensions` is a list."""
        check_is_fitted(self)
        options = self._keywords() | {"cover": self.cover_, "pixel_size": self.pixel_size_, "step": self.step_}
        jobs = max(1, min(effective_n_jobs(self.n_jobs), len(X)))
        share, stop = max(1, _threads.default_threads() // jobs), _Stop()
        try:
            # The work releases the GIL, so threads need no copies of the clouds.
            results = Parallel(n_jobs=self.n_jobs, prefer="threads")(
                delayed(_diagrams)(index, cloud, options, share, stop) for index, cloud in enumerate(X)
            )
        finally:
            stop.stopped = True
        dimensions = self._dimensions()
        if _options.is_sweep(self.homology_dimensions):
            return [[diagrams[dimension] for dimension in dimensions] for diagrams in results]
        return [diagrams[dimensions[0]] for diagrams in results]

    def get_feature_names_out(self, input_features: object = None) -> NDArray[np.object_]:
        """The names "H0", "H1" and so on, for `set_output`."""
        return np.array([f"H{dimension}" for dimension in self._dimensions()], object)

    def _dimensions(self) -> list[int]:
        given: Any = self.homology_dimensions
        dimensions = list(given) if _options.is_sweep(given) else [given]
        if not dimensions:
            raise ValueError("homology_dimensions is empty; give at least one dimension")
        return [_options.integer("homology_dimensions", dimension, 0, 30) for dimension in dimensions]

    def _keywords(self) -> dict[str, Any]:
        # Not get_params, which would include the parameters that a subclass adds.
        options = {name: getattr(self, name) for name in BoxPersistence._get_param_names()}
        del options["homology_dimensions"], options["n_jobs"]
        for name in ("alpha", "mass", "dtm_mass"):
            if _options.is_sweep(options[name]):
                raise ValueError(f"{name} is a list; give one value, and use GridSearchCV to try several")
        return options | {"max_dim": max(self._dimensions())}

    def _corners(self, index: int, cloud: ArrayLike) -> Floats:
        scale, normalize = _options.real("scale", self.scale), _options.text("normalize", self.normalize)
        with _naming(index), _threads.native_call(_options.thread_count(self.threads)) as call:
            points = native_cloud(cloud).transformed(call, scale, normalize).points()
        return np.array([points.min(axis=0), points.max(axis=0)])


def _extent(corners: Floats) -> float:
    return float((corners[1] - corners[0]).max())


class _Stop:
    """Ends the tasks on other threads after Ctrl-C or an error. Unlike an Event, it can be sent to a process."""

    stopped = False

    def __call__(self) -> bool:
        return self.stopped


@contextmanager
def _naming(index: int) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(f"cloud {index}: {error}") from None


def _diagrams(index: int, cloud: ArrayLike, options: dict[str, Any], share: int, stop: _Stop) -> list[Floats]:
    """One task. Its threads are settled here, since the worker may be another machine."""
    options = options | {"threads": options["threads"] or _threads.default_threads(share)}
    token = _threads.stopped.set(stop)
    try:
        with _naming(index):
            result: Persistence = box_filtration(cloud, **options)
            return result.diagrams
    finally:
        _threads.stopped.reset(token)
