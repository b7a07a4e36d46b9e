"""The box filtration, and the Rips and DTM baselines."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, TypedDict, overload

from numpy.typing import ArrayLike

from . import _native, _options
from ._arrays import native_cloud
from ._errors import warn
from ._job import Job
from ._persistence import Persistence, Sweep, compute
from ._types import Backend, Birth, Complex, Cover, Delay, Filtration, Normalize, Period, Project, Share, Shares, Solver

if TYPE_CHECKING:
    from typing_extensions import Unpack


class SharedOptions(TypedDict, total=False):
    """The options that `box_filtration` and `compare` share, and that are never lists."""

    weights: ArrayLike | str | None
    pixel_size: float | None
    cover: Cover | None
    birth: Birth | None
    step: float | None
    steps: int | None
    gather_far_rows: bool
    max_dim: int
    scale: float
    normalize: Normalize | None
    project: Project | None
    distances: bool
    delay: Delay | None
    raw_series: bool
    period: Period | None
    landmarks: int | Literal["auto"] | None
    subsample: int | None
    seed: int
    k_optimal: int | None
    solver: Solver
    complex: Complex
    backend: Backend
    adapter: int | str | None
    threads: int | None
    max_memory: float | str | None


class _Options(SharedOptions, total=False):
    filtration: Filtration


@overload
def box_filtration(
    X: ArrayLike,
    *,
    alpha: Share | None = None,
    mass: Share | None = None,
    dtm_mass: Share | None = None,
    **options: Unpack[_Options],
) -> Persistence: ...
@overload
def box_filtration(X: ArrayLike, *, alpha: Shares, **options: Unpack[_Options]) -> Sweep: ...
@overload
def box_filtration(X: ArrayLike, *, mass: Shares, **options: Unpack[_Options]) -> Sweep: ...
@overload
def box_filtration(X: ArrayLike, *, dtm_mass: Shares, **options: Unpack[_Options]) -> Sweep: ...
def box_filtration(
    X: ArrayLike,
    *,
    alpha: Share | Shares | None = None,
    mass: Share | Shares | None = None,
    weights: ArrayLike | str | None = None,
    pixel_size: float | None = None,
    cover: Cover | None = None,
    birth: Birth | None = None,
    step: float | None = None,
    steps: int | None = None,
    gather_far_rows: bool = False,
    max_dim: int = 1,
    scale: float = 1.0,
    normalize: Normalize | None = None,
    project: Project | None = None,
    distances: bool = False,
    delay: Delay | None = None,
    raw_series: bool = False,
    period: Period | None = None,
    landmarks: int | Literal["auto"] | None = None,
    filtration: Filtration = "box",
    dtm_mass: Share | Shares | None = None,
    subsample: int | None = None,
    seed: int = 0,
    k_optimal: int | None = None,
    solver: Solver = "auto",
    complex: Complex = "auto",
    backend: Backend = "auto",
    adapter: int | str | None = None,
    threads: int | None = None,
    max_memory: float | str | None = None,
) -> Persistence | Sweep:
    """Compute the persistence diagrams of a cloud.

    `alpha`, `mass` and `dtm_mass` are exact: 0.1, numpy.float32(0.1), "0.1" and Fraction(1, 10) all mean one tenth.
    Lengths are in the data's units, after `scale`, `normalize` and `project`.

    The mass, the lengths, the frame and landmarks are chosen from the data unless they are given, and the result's
    `chosen` lists them. With `pixel_size` or `step`, and for the baselines, the coordinates stay as they are.

    Args:
        X: Any array-like shaped (points, dimensions), or a `Cloud`, which may have weights or be an image.
        alpha: From 0 to 1; lower ignores more outliers.
        mass: In place of `alpha`: the share of the points that a box's face may leave outside.
        weights: A number of 0 or more for each row, or the name of a column of X. Whole weights act as repeated rows,
            and a mass is a share of the total.
        pixel_size: The side of a pixel.
        cover: What boxes grow from: "pixel" by default up to 3 dimensions or with `pixel_size`, otherwise "point".
        birth: When a box enters the nerve: "pivot" by default, or "grown" with `mass`.
        step: The step length π. The default is one pixel, or a round length near 1/100 of the extent.
        steps: Stop after this step, even if the diagram is not final.
        gather_far_rows: Count scattered far rows as one heavy point, as is done when no length is given.
        max_dim: The highest homology dimension.
        scale: Multiply every coordinate by this.
        normalize: Then even out the columns ("standard", "signal", "whiten") or the rows ("counts", "unit"), or leave
            them ("none").
        project: Turn to the principal axes and keep this many, or with "auto" those above the noise. "none" keeps
            the columns.
        distances: X is a distance matrix: square, one triangle of it, or condensed as by SciPy's `pdist`. Rips and
            DTM use it as it is, and boxes its classical scaling.
        delay: X is a series: embed it by delays in this many dimensions, at a lag chosen from the data; or give both,
            as (dimensions, lag). With "auto" both are chosen.
        raw_series: Embed a series as it is, with its trend and any code for missing values.
        period: The length after which coordinates wrap: one for all, one for each column (0 for none), or a dict by
            name. "none" ignores what a file or a longitude says.
        landmarks: Work on this many well-spread points, or "auto", each weighted by the rows nearest to it.
        filtration: "box", or the baseline "rips" or "dtm" on GUDHI's diameter scale. For an image, "sublevel" or
            "superlevel" gives the cubical persistence of its values; superlevel bars are in negated values.
        dtm_mass: The share of the points that DTM averages over. The default is 0.2.
        subsample: Run a baseline on at most this many points, drawn at random.
        seed: The seed of that draw.
        k_optimal: Stop the LP solver's search for the largest box after this many rounds.
        solver: "auto", "lp", "direct" or "full-lp". The boxes are the same.
        complex: "auto", "flag" or "cubical". The diagrams are the same.
        backend: "auto", "gpu" or "cpu". The results are the same.
        adapter: Which GPU to use: its number in `boxfilt-gpu devices`, a part of its name, or "spread" to give each
            worker process its own.
        threads: By default every core, within OMP_NUM_THREADS, or a worker's part of them under joblib and Dask.
        max_memory: Refuse a run estimated to need more: bytes, or a size such as "4G".

    Returns:
        A `Persistence`; or a `Sweep` of them if `alpha`, `mass` or `dtm_mass` is a list.

    Raises:
        ValueError: For a bad row or option, which the message names, or a run beyond a limit.
        RuntimeError: If `backend="gpu"` finds no adapter, or the adapter fails.
    """
    options = _options.arguments("run", locals())
    sweep = compute(Job(_native.Persistence, native_cloud(X, options, weights), options, options.get("threads")))
    warn(sweep[0].notes)
    return sweep if any(map(_options.is_sweep, (alpha, mass, dtm_mass))) else sweep[0]
