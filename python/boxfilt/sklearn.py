"""A scikit-learn transformer from clouds to diagrams, with the conventions of `gudhi.sklearn`."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Iterator, Sequence, Sized
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _options, _threads
from ._arrays import noted_cloud
from ._errors import optional, warn
from ._filtration import filtration_of
from ._persistence import LISTED, batch_notes
from ._types import Backend, Birth, Complex, Cover, Filtration, Floats, Normalize, Share, Solver

optional("sklearn", "sklearn")

from joblib import effective_n_jobs  # noqa: E402
from sklearn import get_config  # noqa: E402
from sklearn.base import BaseEstimator, TransformerMixin  # noqa: E402
from sklearn.utils.parallel import Parallel, delayed  # noqa: E402
from sklearn.utils.validation import check_is_fitted  # noqa: E402

if TYPE_CHECKING:
    from typing_extensions import Self

__all__ = ["BoxPersistence"]

Diagrams: TypeAlias = list[Floats] | list[list[Floats]]


class _Outcome(NamedTuple):
    """What a worker sends back for one cloud."""

    diagrams: list[Floats]
    notes: list[str]
    columns: int
    far_rows: list[int]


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
        dimension_: The number of columns of the fitted clouds; None for distance matrices.
        cover_: The cover that all clouds share; None for Rips and DTM.
        pixel_size_: Their pixel size; None without pixels.
        step_: Their step length; None for Rips and DTM.
    """

    # Older pickles lack these.
    project: int | Literal["auto"] | None = None
    distances: bool = False
    landmarks: int | Literal["auto"] | None = None
    adapter: int | str | None = None
    dimension_: int | None = None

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
        project: int | Literal["auto"] | None = None,
        distances: bool = False,
        landmarks: int | Literal["auto"] | None = None,
        filtration: Filtration = "box",
        dtm_mass: Share | None = None,
        subsample: int | None = None,
        seed: int = 0,
        k_optimal: int | None = None,
        solver: Solver = "auto",
        complex: Complex = "auto",
        backend: Backend = "auto",
        adapter: int | str | None = None,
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
        self.project = project
        self.distances = distances
        self.landmarks = landmarks
        self.filtration = filtration
        self.dtm_mass = dtm_mass
        self.subsample = subsample
        self.seed = seed
        self.k_optimal = k_optimal
        self.solver = solver
        self.complex = complex
        self.backend = backend
        self.adapter = adapter
        self.threads = threads
        self.max_memory = max_memory
        self.n_jobs = n_jobs

    def fit(self, X: Iterable[ArrayLike], y: object = None) -> Self:
        """Settle the cover and the lengths left to their defaults, as for the cloud of median extent."""
        options, clouds = self._keywords(), self._clouds(X)
        if not clouds:
            raise ValueError("X has no clouds; give at least one")
        # A run on one point checks the options, so that their errors name no cloud.
        frame = {"scale": 1, "normalize": "none", "project": None, "distances": False, "landmarks": None}
        quick: dict[str, Any] = {
            "backend": "cpu",
            "adapter": None,
            "steps": 0 if self.filtration == "box" else self.steps,
        }
        checked = _options.keywords("run", options | quick)
        filtration_of([[0]], **options | quick | frame)

        columns, dimensions, extents = zip(*(_measure(*cloud, checked) for cloud in enumerate(clouds)), strict=True)
        for index, count in enumerate(columns):
            if count != columns[0] and not self.distances:
                raise ValueError(f"cloud {index} has {count} dimensions, but cloud 0 has {columns[0]}")
        settled = {}
        if self.filtration == "box":
            # A cover that suits the most dimensions suits fewer, and a single point has no extent to suit.
            most = max(dimensions)
            highest = [index for index, dimension in enumerate(dimensions) if dimension == most]
            order = sorted([index for index in highest if extents[index] > 0] or highest, key=extents.__getitem__)
            with _naming(median := order[len(order) // 2]):
                settled = filtration_of(clouds[median], **options | quick).parameters
        self.dimension_ = None if self.distances else columns[0]
        self.cover_: Cover | None = settled.get("cover")
        self.pixel_size_: float | None = settled.get("pixel_size")
        self.step_: float | None = settled.get("step")
        return self

    def transform(self, X: Iterable[ArrayLike]) -> Diagrams:
        """Compute each cloud's diagram, or its list of them if `homology_dimensions` is a list."""
        check_is_fitted(self)
        options = self._keywords() | {"cover": self.cover_, "pixel_size": self.pixel_size_, "step": self.step_}
        clouds = self._clouds(X)
        jobs = max(1, min(effective_n_jobs(self.n_jobs), len(clouds)))
        share, stop = max(1, _threads.default_threads() // jobs), _Stop()
        try:
            # The work releases the GIL, so threads need no copies of the clouds.
            results = Parallel(n_jobs=self.n_jobs, prefer="threads")(
                delayed(_diagrams)(index, cloud, options, share, stop) for index, cloud in enumerate(clouds)
            )
        finally:
            stop.stopped = True
        warn(batch_notes(self._notes(outcome) for outcome in results))
        return self._nested([[outcome.diagrams[dimension] for dimension in self._dimensions()] for outcome in results])

    def fit_transform(self, X: Iterable[ArrayLike], y: object = None) -> Diagrams:
        """Fit and then transform, going through `X` once."""
        clouds = self._clouds(X)
        # A Series lends its index to pandas output.
        return self.fit(clouds, y).transform(X if isinstance(X, Sized) else clouds)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array, tags.input_tags.three_d_array = False, True
        tags.transformer_tags.preserves_dtype = []
        return tags

    def _more_tags(self) -> dict[str, Any]:
        """The same, for scikit-learn before 1.6."""
        return {"X_types": ["3darray"], "preserves_dtype": []}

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

    def _clouds(self, X: Any) -> list[ArrayLike]:
        if not np.iterable(X) and not hasattr(X, "columns"):
            raise ValueError(f"X is a {type(X).__name__}; give a list of clouds")
        clouds = [] if hasattr(X, "columns") else list(X)
        # A condensed distance matrix is a list of numbers too.
        if hasattr(X, "columns") or (clouds and not self.distances and _is_point(clouds[0])):
            raise ValueError("X is one cloud, but a list of clouds is needed; pass [X]")
        return clouds

    def _notes(self, outcome: _Outcome) -> list[str]:
        notes, far = list(outcome.notes), outcome.far_rows
        if self.dimension_ not in (None, outcome.columns):
            cause = f"has {outcome.columns} dimensions, but the fitted clouds had {self.dimension_}"
            notes.insert(0, f"{cause}; fit on clouds like these")
        # A run names its far rows only if it sets the lengths, which here `fit` has done.
        is_fitted = self.step_ is not None and self.pixel_size is None and self.step is None
        if far and is_fitted and not any(" far from the other " in note for note in notes):
            rows = ", ".join(map(str, far[:LISTED])) + (f" and {len(far) - LISTED} more" if len(far) > LISTED else "")
            subject = f"rows {rows} (counting from 0) lie" if len(far) > 1 else f"row {rows} (counting from 0) lies"
            notes.append(f"{subject} far from the other points; every row is kept")
        return notes

    def _nested(self, rows: list[list[Floats]]) -> Diagrams:
        default = {"transform": get_config()["transform_output"]}
        if (default | getattr(self, "_sklearn_output_config", {}))["transform"] == "default":
            return rows if _options.is_sweep(self.homology_dimensions) else [row[0] for row in rows]
        # A data frame would spread a list of arrays over its columns.
        cells = np.empty((len(rows), len(self._dimensions())), object)
        for row, column in np.ndindex(cells.shape):
            cells[row, column] = rows[row][column]
        return cast("Diagrams", cells)


def _is_point(item: Any) -> bool:
    return np.iterable(item) and not hasattr(item, "columns") and isinstance(next(iter(item), None), numbers.Real)


def _measure(index: int, cloud: ArrayLike, options: dict[str, Any]) -> tuple[int, int, float]:
    with _naming(index), _threads.native_call(options.get("threads")) as call:
        return noted_cloud(cloud, options)[0].measure(call, options)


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


def _diagrams(index: int, cloud: ArrayLike, options: dict[str, Any], share: int, stop: _Stop) -> _Outcome:
    """One task. Its threads are settled here, since the worker may be another machine."""
    options = options | {"threads": options["threads"] or _threads.default_threads(share)}
    token = _threads.stopped.set(stop)
    try:
        with _naming(index):
            result = filtration_of(cloud, **options)
            columns = len(result._job.cloud.axes())
            return _Outcome(result.diagrams, result.notes, columns, result.parameters.get("far_rows", []))
    finally:
        _threads.stopped.reset(token)
