"""The box mapper."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from numbers import Real
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native, _options
from ._arrays import native_cloud
from ._clouds import Cloud
from ._errors import warn
from ._frames import is_missing
from ._graph import MapperGraph, compute
from ._job import Job
from ._types import Backend, Floats, Normalize, Share, Solver


def box_mapper(
    X: ArrayLike,
    *,
    skeleton: bool = False,
    lens: str | ArrayLike | None = None,
    clusters: int | None = None,
    labels: ArrayLike | None = None,
    weights: str | ArrayLike | None = None,
    landmarks: int | Literal["auto"] | None = None,
    alpha: Share | None = None,
    mass: Share | None = None,
    pixel_size: float | None = None,
    step: float | None = None,
    steps: int = 1,
    min_shared: int = 0,
    color: str | ArrayLike | None = None,
    categorical: str | Sequence[str] | ArrayLike | None = None,
    triangles: bool = False,
    scale: float = 1.0,
    normalize: Normalize | None = None,
    project: int | Literal["auto", "none"] | None = None,
    distances: bool = False,
    delay: int | tuple[int, int] | Literal["auto"] | None = None,
    period: float | str | Sequence[float] | Mapping[str, float] | None = None,
    raw_series: bool = False,
    seed: int = 0,
    k_optimal: int | None = None,
    solver: Solver = "auto",
    backend: Backend = "auto",
    adapter: int | str | None = None,
    threads: int | None = None,
    max_memory: float | str | None = None,
) -> MapperGraph:
    """Cluster a cloud, grow a box around each cluster, and join the boxes that meet.

    Unless `labels` or an option of growth is given, the graph is guided by what `shape` finds: the background is in no
    node, and only boxes whose points are neighbours are joined. Options that are not listed here are those of
    `box_filtration`.

    Args:
        X: Any array-like shaped (points, dimensions).
        skeleton: Reduce the graph to its branches and lasting loops.
        lens: What the skeleton follows in place of distance along the graph: "density", "pca", a column's name, or a
            number for each row. It implies `skeleton`.
        clusters: The number of k-means clusters. The default starts from 0.4 √points, kept between 12 and 200.
        labels: In place of k-means, a label for each row; −1 marks noise. Nodes follow the labels' sorted order.
        alpha: From 0 to 1; higher grows the boxes more. The default is 1 in a guided graph, and else 0.1.
        step: The step length π. The default is three pixels, or more if a guided graph needs it.
        steps: The number of steps to grow for.
        min_shared: Keep only the edges whose boxes share this many points.
        color: A number or a text for each row, or the name of a column of `X` or of an attribute of a `Cloud`.
            None, NaN and masked values are left out, and a column that has some is no coordinate.
        categorical: Columns whose numbers are classes, and so no coordinates: a name or a list of names, a class for
            each row, or True for `color`. The first is the default `color`.
        triangles: List the nerve's triangles too.
        seed: The seed of samples and of k-means.

    Raises:
        ValueError: For a bad row or option, which the message names, or a run beyond a limit.
        RuntimeError: If `backend="gpu"` finds no adapter, or the adapter fails.
    """
    options = _options.arguments("mapper", locals() | dict.fromkeys(["color", "lens", "categorical"]))
    given = [color, lens, *(categorical if isinstance(categorical, list | tuple) else [categorical])]
    cloud = native_cloud(X, options, weights, {name for name in given if isinstance(name, str)})
    columns = _Columns(X, cloud)
    options["color"] = None if color is None else columns.name("color", color)
    options["lens"] = None if lens is None else columns.name("lens", lens)
    options["categorical"] = columns.classes(categorical, options["color"]) or None
    options |= {"labels": None if labels is None else _labels(labels), "attributes": list(columns.values.items())}
    graph = compute(Job(_native.MapperGraph, cloud, options, options.get("threads")))
    warn(graph.notes)
    return graph


def _column(name: str, values: Any) -> NDArray[Any]:
    """One value for each row, with None for a masked one."""
    if np.ma.is_masked(values):
        values = np.where(np.ma.getmaskarray(values), np.array(None), np.ma.getdata(values).astype(object))
    column = np.asarray(values)
    if column.dtype.kind == "U" and not hasattr(values, "dtype"):
        # NumPy would spell a NaN among texts as "nan".
        column = np.asarray(values, object)
    if column.ndim != 1:
        raise ValueError(f"{name} has the shape {column.shape}; give one value for each row")
    return column


def _labels(labels: ArrayLike) -> list[str]:
    values = _column("labels", labels).tolist()
    for row, label in enumerate(values):
        if is_missing(label):
            raise ValueError(f"labels: row {row} is {label!r}; give it a label, or -1 for noise")
    return [str(label) for label in values]


def _numbers_or_texts(column: NDArray[Any]) -> Floats | list[str]:
    """A missing number is NaN, and a missing text is empty."""
    if column.dtype.kind in "iuf":
        return column.astype(np.float64)
    values = [None if is_missing(value) else value for value in column.tolist()]
    kinds = {type(value) for value in values if value is not None}
    if column.dtype.kind == "O" and bool not in kinds and all(issubclass(kind, Real | Decimal) for kind in kinds):
        return np.array(values, np.float64)
    return ["" if value is None else str(value) for value in values]


class _Columns:
    """The values that travel beside the coordinates: those of `X`, and those that arguments give."""

    def __init__(self, X: Any, cloud: _native.Cloud) -> None:
        self.axes, self.skipped = cloud.axes(), cloud.skipped_rows()
        # A condensed distance matrix has more values than rows.
        shape = np.shape(X)
        self.rows = shape[0] if len(shape) == 2 else len(cloud.points()) + len(self.skipped)
        self.values: dict[str, Floats | list[str]] = {}
        others = X.attributes if isinstance(X, Cloud) else {}
        names = [] if isinstance(X, Cloud) else list(getattr(X, "columns", ()))
        names = [name for name in names if isinstance(name, str)]
        if len(set(names)) == len(names):
            others = others or {name: X[name] for name in names if name not in self.axes}
        for name, values in others.items():
            self.add(name, name, values)

    def add(self, argument: str, name: str, values: Any) -> str:
        column = _column(argument, values)
        if len(column) != self.rows:
            raise ValueError(f'{argument}: column "{name}" has {len(column)} values, but X has {self.rows} rows')
        self.values[name] = _numbers_or_texts(np.delete(column, self.skipped))
        return name

    def name(self, argument: str, given: Any) -> str:
        """The name of an argument's column. Values get their own name, unless that names a lens."""
        if isinstance(given, str):
            return given
        own = str(getattr(given, "name", None) or argument)
        is_taken = argument != "color" and (own in self.values or own in ("distance", "density", "pca"))
        return self.add(argument, argument if is_taken else own, given)

    def classes(self, categorical: Any, color: str | None) -> list[str]:
        if isinstance(categorical, bool | np.bool_):
            if categorical and color is None:
                raise ValueError("categorical is True, which takes color for classes; give color, or the classes")
            return [color] if categorical and color is not None else []
        is_names = isinstance(categorical, list | tuple) and all(isinstance(name, str) for name in categorical)
        if is_names and (len(categorical) != self.rows or set(categorical) <= {*self.axes, *self.values}):
            return list(categorical)
        return [] if categorical is None else [self.name("categorical", categorical)]
