"""The box mapper."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native, _options
from ._arrays import native_cloud
from ._clouds import Cloud
from ._errors import warn
from ._graph import MapperGraph, compute
from ._job import Job
from ._types import Backend, Normalize, Share, Solver


def box_mapper(
    X: ArrayLike,
    *,
    clusters: int | None = None,
    labels: ArrayLike | None = None,
    alpha: Share | None = None,
    mass: Share | None = None,
    pixel_size: float | None = None,
    step: float | None = None,
    steps: int = 1,
    min_shared: int = 0,
    color: str | ArrayLike | None = None,
    triangles: bool = False,
    scale: float = 1.0,
    normalize: Normalize = "none",
    seed: int = 0,
    k_optimal: int | None = None,
    solver: Solver = "auto",
    backend: Backend = "auto",
    threads: int | None = None,
    max_memory: float | str | None = None,
) -> MapperGraph:
    """Cluster a cloud, grow a box around each cluster, and join the boxes that meet.

    Options that are not listed here are those of `box_filtration`.

    Args:
        X: Any array-like shaped (points, dimensions).
        clusters: The number of k-means clusters. The default is 0.4 √points, kept between 12 and 200.
        labels: In place of k-means, a label for each row; −1 marks noise. Nodes follow the labels' sorted order.
        alpha: From 0 to 1; higher grows the boxes more. The default is 0.1.
        step: The step length π. The default is three pixels.
        steps: The number of steps to grow for.
        min_shared: Keep only the edges whose boxes share this many points.
        color: A number or a text for each row, or the name of a column of `X` or of an attribute of a `Cloud`.
        triangles: List the nerve's triangles too.
        seed: The seed of k-means.

    Raises:
        ValueError: For a bad row or option, which the message names, or a run beyond a limit.
        RuntimeError: If `backend="gpu"` finds no adapter, or the adapter fails.
    """
    options = _options.arguments("mapper", locals() | {"color": None})
    options |= {"labels": None if labels is None else _labels(labels), **_color(X, color)}
    graph = compute(Job(_native.MapperGraph, native_cloud(X), options, options.get("threads")))
    warn(graph.notes)
    return graph


def _column(name: str, values: Any) -> NDArray[Any]:
    column = np.asarray(values)
    if column.ndim != 1:
        raise ValueError(f"{name} has the shape {column.shape}; give one value for each row")
    return column


def _is_missing(value: Any) -> bool:
    try:
        return value is None or bool(value != value)
    except TypeError:
        # pandas' NA is neither equal nor unequal to itself.
        return True


def _labels(labels: ArrayLike) -> list[str]:
    values = _column("labels", labels).tolist()
    for row, label in enumerate(values):
        if _is_missing(label):
            raise ValueError(f"labels: row {row} is {label!r}; give it a label, or -1 for noise")
    return [str(label) for label in values]


def _color(X: ArrayLike, color: Any) -> dict[str, Any]:
    """The colour's name, and its values unless the library will find them on an axis."""
    if isinstance(color, str) and isinstance(X, Cloud) and color in X.attributes:
        name, values = color, X.attributes[color]
    elif color is None or isinstance(color, str):
        return {"color": color, "color_values": None}
    else:
        name, values = str(getattr(color, "name", None) or "color"), _column("color", color)
    numeric = values.dtype.kind in "iuf"
    return {"color": name, "color_values": values.astype(np.float64) if numeric else [str(v) for v in values.tolist()]}
