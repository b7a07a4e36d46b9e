"""scikit-learn transformers of clouds: to diagrams, with the conventions of `gudhi.sklearn`, and to vectors."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence, Sized
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native, _options, _threads
from ._arrays import LEVEL_SETS
from ._batch import batch_notes, listed, native_clouds
from ._errors import optional, warn
from ._persistence import SWEPT
from ._types import (
    Backend,
    Birth,
    Complex,
    Cover,
    Delay,
    Filtration,
    Floats,
    Normalize,
    Period,
    Project,
    Share,
    Shares,
    Solver,
)

optional("sklearn", "sklearn")

from joblib import effective_n_jobs  # noqa: E402
from sklearn import get_config  # noqa: E402
from sklearn.base import BaseEstimator, TransformerMixin  # noqa: E402
from sklearn.utils.parallel import Parallel, delayed  # noqa: E402
from sklearn.utils.validation import check_is_fitted  # noqa: E402

if TYPE_CHECKING:
    from typing_extensions import Self

__all__ = ["BoxPersistence", "BoxProfile"]

Diagrams: TypeAlias = list[Floats] | list[list[Floats]]
Keywords: TypeAlias = dict[str, Any]
# Some clouds of a list, and the number of the first.
Clouds: TypeAlias = tuple[list[_native.Cloud], int]
# For each cloud, its row of the output and its notes.
Rows: TypeAlias = list[tuple[Any, list[str]]]
Work: TypeAlias = Callable[[_native.Call, Clouds, Keywords, Keywords], Rows]

# The most clouds in one batch, which holds a copy of them and all their results.
BATCH = 2048


def _diagrams(call: _native.Call, clouds: Clouds, options: Keywords, chosen: Keywords) -> Rows:
    results = _native.run_all(call, clouds, options | {"stored": {"chosen": chosen, "readings": {}}})
    return [(diagrams, result.notes()) for result in results for _, _, diagrams, _, _ in result.runs()]


def _vectors(call: _native.Call, clouds: Clouds, options: Keywords, chosen: Keywords) -> Rows:
    return [(row, []) for row in _native.profiles(call, clouds, options, chosen)[2]]


@dataclass
class _Task:
    """The work on a batch. It can be sent to a process, and ends on other threads after Ctrl-C or an error."""

    work: Work
    options: Keywords
    chosen: Keywords
    columns: int | None
    cores: int
    stopped: bool = False

    def run(self, inputs: list[ArrayLike], first: int) -> Rows:
        clouds, notes = native_clouds(inputs, self.options, first)
        for cloud, own in zip(clouds, notes, strict=True):
            if self.columns not in (None, count := len(cloud.axes())):
                cause = f"has {count} dimensions, but the fitted clouds had {self.columns}"
                own.append(f"{cause}; fit on clouds like these")
        token = _threads.stopped.set(lambda: self.stopped)
        try:
            # The threads are settled here, since the worker may be another machine.
            with _threads.native_call(self.options.get("threads") or _threads.default_threads(self.cores)) as call:
                rows = self.work(call, (clouds, first), self.options, self.chosen)
        finally:
            _threads.stopped.reset(token)
        return [(row, own + more) for own, (row, more) in zip(notes, rows, strict=True)]


class _CloudTransformer(TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Makes one choice of options in `fit`, and works on the clouds in batches."""

    homology_dimensions: int | Sequence[int]
    n_jobs: int | None
    dimension_: int | None = None

    def fit_transform(self, X: Iterable[ArrayLike], y: object = None) -> Any:
        """Fit and then transform, going through `X` once."""
        clouds = listed(X, self._keywords())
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

    def _dimensions(self) -> list[int]:
        given: Any = self.homology_dimensions
        dimensions = list(given) if _options.is_sweep(given) else [given]
        if not dimensions:
            raise ValueError("homology_dimensions is empty; give at least one dimension")
        return [_options.integer("homology_dimensions", dimension, 0, 30) for dimension in dimensions]

    def _keywords(self) -> Keywords:
        # Not get_params, which would include the parameters that a subclass adds.
        names = (BoxProfile if isinstance(self, BoxProfile) else BoxPersistence)._get_param_names()
        given = {name: getattr(self, name) for name in names if name not in ("homology_dimensions", "n_jobs")}
        return _options.keywords("run", given | {"max_dim": max(self._dimensions())})

    def _choose(self, X: Iterable[ArrayLike], *, is_profile: bool) -> None:
        options = self._keywords()
        clouds, _ = native_clouds(listed(X, options), options)
        if not clouds:
            raise ValueError("X has no clouds; give at least one")
        columns = [len(cloud.axes()) for cloud in clouds]
        may_differ = options.get("distances") or options.get("filtration") in LEVEL_SETS
        for index, count in enumerate(columns):
            if count != columns[0] and not may_differ:
                raise ValueError(f"cloud {index} has {count} dimensions, but cloud 0 has {columns[0]}")
        with _threads.native_call(options.get("threads")) as call:
            self.chosen_ = _native.choose(call, (clouds, 0), options, is_profile)
        self.dimension_ = None if may_differ else columns[0]

    def _rows(self, X: Iterable[ArrayLike], work: Work) -> tuple[list[Any], list[str]]:
        """The row of each cloud, and the notes of them all."""
        check_is_fitted(self)
        options = self._keywords()
        clouds = listed(X, options)
        jobs = max(1, min(effective_n_jobs(self.n_jobs), len(clouds)))
        size = max(1, min(BATCH, -(-len(clouds) // jobs)))
        task = _Task(work, options, self.chosen_, self.dimension_, max(1, _threads.default_threads() // jobs))
        try:
            # The work releases the GIL, so threads need no copies of the clouds.
            parts = Parallel(n_jobs=self.n_jobs, prefer="threads")(
                delayed(task.run)(clouds[first : first + size], first) for first in range(0, len(clouds), size)
            )
        finally:
            task.stopped = True
        rows = [row for part in parts for row in part]
        return [row for row, _ in rows], batch_notes(notes for _, notes in rows)


class BoxPersistence(_CloudTransformer):
    """Compute the persistence diagrams of each cloud in a list.

    The other parameters are those of `boxfilt.box_filtration`, with one value each. `fit` chooses those that are not
    given, once for all clouds, so that their diagrams can be compared.

    Args:
        homology_dimensions: With an integer, each cloud gives one (n, 2) array. With a list, each gives a list of
            arrays in that order.
        n_jobs: The number of batches to work on at once, through joblib. None is 1, except in a
            `joblib.parallel_config` context, which can also send the work to a Dask cluster.
        threads: The threads for each batch. By default the jobs share the cores.

    Attributes:
        chosen_: The keywords that `fit` chose.
        dimension_: The number of columns of the fitted clouds; None for distance matrices and level sets.
        cover_: The cover that all clouds share; None for the baselines.
        pixel_size_: Their pixel size; None without pixels.
        step_: Their step length; None for the baselines.
    """

    # Older pickles lack these.
    project: Project | None = None
    period: Period | None = None
    distances: bool = False
    delay: Delay | None = None
    landmarks: int | Literal["auto"] | None = None
    adapter: int | str | None = None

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
        normalize: Normalize | None = None,
        project: Project | None = None,
        period: Period | None = None,
        distances: bool = False,
        delay: Delay | None = None,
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
        self.period = period
        self.distances = distances
        self.delay = delay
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

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Older releases chose only these.
        if "cover_" in state and "chosen_" not in state:
            lengths = {name: state[f"{name}_"] for name in ("cover", "pixel_size", "step")}
            state = state | {"chosen_": {name: value for name, value in lengths.items() if value is not None}}
        super().__setstate__(state)

    def fit(self, X: Iterable[ArrayLike], y: object = None) -> Self:
        """Choose the options that were not given."""
        self._choose(X, is_profile=False)
        settled = self._keywords() | self.chosen_
        self.pixel_size_: float | None = settled.get("pixel_size")
        self.step_: float | None = settled.get("step", self.pixel_size_)
        self.cover_: Cover | None = "pixel" if self.pixel_size_ else "point" if self.step_ else None
        return self

    def transform(self, X: Iterable[ArrayLike]) -> Diagrams:
        """Compute each cloud's diagram, or its list of them if `homology_dimensions` is a list."""
        rows, notes = self._rows(X, _diagrams)
        warn(notes)
        return self._nested([[diagrams[dimension] for dimension in self._dimensions()] for diagrams in rows])

    def get_feature_names_out(self, input_features: object = None) -> NDArray[np.object_]:
        """The names "H0", "H1" and so on, for `set_output`."""
        return np.array([f"H{dimension}" for dimension in self._dimensions()], object)

    def _keywords(self) -> Keywords:
        for name in SWEPT:
            if _options.is_sweep(getattr(self, name)):
                raise ValueError(f"{name} is a list; give one value, and use GridSearchCV to try several")
        return super()._keywords()

    def _nested(self, rows: list[list[Floats]]) -> Diagrams:
        default = {"transform": get_config()["transform_output"]}
        if (default | getattr(self, "_sklearn_output_config", {}))["transform"] == "default":
            return rows if _options.is_sweep(self.homology_dimensions) else [row[0] for row in rows]
        # A data frame would spread a list of arrays over its columns.
        cells = np.empty((len(rows), len(self._dimensions())), object)
        for row, column in np.ndindex(cells.shape):
            cells[row, column] = rows[row][column]
        return cast("Diagrams", cells)


class BoxProfile(_CloudTransformer):
    """Turn each cloud into one vector of fixed length: its Betti numbers over masses and steps.

    `fit` settles the grid. A vector is ordered by dimension, then by mass and then by step. The other parameters are
    those of `boxfilt.box_filtration` and `BoxPersistence`.

    Args:
        homology_dimensions: The dimensions whose Betti numbers are counted.
        mass: The masses of the grid.
        pixel_size: The side of a pixel, and so the length of a step.
        steps: The number of steps of the grid.

    Attributes:
        chosen_: The keywords that `fit` chose.
        dimension_: The number of columns of the fitted clouds; None for distance matrices.
        labels_: The run at each mass, such as "mass=0.01".
        values_: The value of each step.
    """

    def __init__(
        self,
        homology_dimensions: int | Sequence[int] = (0, 1),
        *,
        mass: Share | Shares | None = None,
        alpha: Share | Shares | None = None,
        pixel_size: float | None = None,
        cover: Cover | None = None,
        birth: Birth | None = None,
        step: float | None = None,
        steps: int | None = None,
        scale: float = 1.0,
        normalize: Normalize | None = None,
        project: Project | None = None,
        period: Period | None = None,
        distances: bool = False,
        delay: Delay | None = None,
        landmarks: int | Literal["auto"] | None = None,
        backend: Backend = "auto",
        adapter: int | str | None = None,
        threads: int | None = None,
        max_memory: float | str | None = None,
        n_jobs: int | None = None,
    ) -> None:
        self.homology_dimensions = homology_dimensions
        self.mass = mass
        self.alpha = alpha
        self.pixel_size = pixel_size
        self.cover = cover
        self.birth = birth
        self.step = step
        self.steps = steps
        self.scale = scale
        self.normalize = normalize
        self.project = project
        self.period = period
        self.distances = distances
        self.delay = delay
        self.landmarks = landmarks
        self.backend = backend
        self.adapter = adapter
        self.threads = threads
        self.max_memory = max_memory
        self.n_jobs = n_jobs

    def fit(self, X: Iterable[ArrayLike], y: object = None) -> Self:
        """Settle the grid, and the other options that were not given."""
        self._choose(X, is_profile=True)
        with _threads.native_call(1) as call:
            self.labels_, values, _ = _native.profiles(call, ([], 0), self._keywords(), self.chosen_)
        self.values_ = np.array(values)
        return self

    def transform(self, X: Iterable[ArrayLike]) -> Floats:
        """An array with a row for each cloud."""
        rows, notes = self._rows(X, _vectors)
        warn(notes)
        dimensions, each = self._dimensions(), len(self.labels_) * len(self.values_)
        table = np.reshape(rows, (len(rows), max(dimensions) + 1, each))
        return table[:, dimensions].reshape(len(rows), len(dimensions) * each)

    def get_feature_names_out(self, input_features: object = None) -> NDArray[np.object_]:
        """Names such as "H1 mass=0.01 step=4"."""
        check_is_fitted(self)
        steps = range(1, len(self.values_) + 1)
        names = [f"H{k} {label} step={j}" for k in self._dimensions() for label in self.labels_ for j in steps]
        return np.array(names, object)
