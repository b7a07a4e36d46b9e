"""From any array-like to the float64 rows that the library takes, with errors that name the row."""

import os
import reprlib
import warnings
from collections.abc import Collection, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _frames, _native, _sparse
from ._errors import translated
from ._types import Floats

LEVEL_SETS = ("sublevel", "superlevel")
# The options of a computation that bear on how its points are read.
READ_FOR = ("distances", "delay", "filtration", "scale", "normalize", "project", "threads", "max_memory")


def _first_fault(rows: Any) -> str | None:
    """Find what kept NumPy from making a table of numbers."""
    width = None
    for index, row in enumerate(rows):
        if isinstance(row, str | bytes) or not np.iterable(row):
            return f"row {index} is {reprlib.repr(row)}, not a list of numbers"
        cells = list(row)
        width = len(cells) if width is None else width
        if len(cells) != width:
            return f"row {index} has {len(cells)} value(s), but row 0 has {width}"
        for column, cell in enumerate(cells):
            try:
                float(cell)
            except (TypeError, ValueError, OverflowError):
                return f"row {index}, column {column} is {reprlib.repr(cell)}, not a real number"
    return None


def table(name: str, values: Any) -> Floats:
    """An aligned float64 array in C order, of any shape."""
    if np.ma.is_masked(values):
        row = np.argwhere(np.atleast_1d(np.ma.getmaskarray(values)))[0, 0]
        raise ValueError(f"{name}: row {row} is masked; drop or fill that row")
    if isinstance(values, np.ndarray) and not (values.dtype == np.float64 and values.flags.c_contiguous):
        # A view may be far larger than the memory behind it.
        _native.afford(name, values.size)
    rows = values
    try:
        rows = np.asarray(values)
        # NumPy would cast these, and lose the imaginary part, the unit or the fields.
        if rows.dtype.kind not in "cmMV":
            return np.require(rows, np.float64, ["C_CONTIGUOUS", "ALIGNED"])
        fault: str | None = f"the values have the type {rows.dtype}; give real numbers"
    except (TypeError, ValueError, OverflowError):
        if isinstance(rows, np.ndarray):
            rows = rows.tolist() if rows.ndim else None
        fault = _first_fault(rows) if np.iterable(rows) else None
    raise ValueError(f"{name}: {fault or f'a {type(values).__name__} is not an array of numbers'}")


def native_array(name: str, values: Any, names: list[str], options: Mapping[str, Any]) -> _native.Cloud:
    """The cloud that the reader makes of an array, if the memory allowed holds it."""
    if _sparse.is_sparse(values):
        return _sparse.sparse_cloud(name, values, options)
    array = _numbers(name, values)
    if array.size == 0:
        raise ValueError(f"{name} has no points; give at least one row with one coordinate")
    is_run = options.get("distances") or options.get("image") or options.get("delay") is not None
    if array.ndim == 1 and not is_run and options.get("filtration") not in LEVEL_SETS:
        fix = "for points on a line, use X.reshape(-1, 1)"
        raise ValueError(f"{name} has the shape {array.shape}, but needs (points, coordinates); {fix}")
    if array.ndim == 0:
        raise ValueError(f"{name} has the shape (), but needs (points, coordinates)")
    with translated():
        return _native.Cloud.from_blocks(array.shape, names, _blocks(array), dict(options))


def _numbers(name: str, values: Any) -> NDArray[Any]:
    """An array of real numbers of any type. One that is so already is not copied."""
    if getattr(getattr(values, "dtype", None), "kind", "O") in "biuf" and not np.ma.is_masked(values):
        array = np.asarray(values)
        if array.dtype.kind in "biuf":
            return array
    return table(name, values)


def _blocks(array: NDArray[Any]) -> Iterator[Floats]:
    flags: Any = ["external_loop", "buffered"]
    for block in np.nditer(array, flags, op_dtypes=[np.float64], order="C", casting="unsafe", buffersize=1 << 16):
        yield np.require(block, np.float64, ["C_CONTIGUOUS", "ALIGNED"])


def _names(labels: list[Any]) -> list[str]:
    return labels if all(isinstance(label, str) for label in labels) else []


def _are_labels(labels: list[Any]) -> bool:
    """Whether each picks one column. Arrow's `columns` are the columns themselves."""
    return bool(labels) and all(isinstance(label, str | int) for label in labels) and len(set(labels)) == len(labels)


def frame_cloud(X: Any, options: Mapping[str, Any]) -> tuple[_native.Cloud, list[str]]:
    """What the reader makes of an array or a data frame, given its own options; and notes on columns of other types."""
    if _sparse.is_annotated(X):
        points, names, notes = _sparse.matrix_of(X, options)
        return native_array("X", points, names, {"transpose": False, "extra_rows": True, **options}), notes
    labels, notes = list(getattr(X, "columns", ())), []
    if _are_labels(labels):
        kept, notes = _frames.coordinates(X, labels, ())
        X, labels = (X if kept == labels else X[kept]), kept
    return native_array("X", X, _names(labels), options), notes


def native_cloud(
    X: Any, options: Mapping[str, Any] | None = None, weights: Any = None, wanted: Collection[str] = ()
) -> _native.Cloud:
    """`noted_cloud`, with its notes as warnings at the line that called a public function."""
    cloud, notes = noted_cloud(X, options, weights, wanted)
    for note in notes:
        warnings.warn(note, stacklevel=3)
    return cloud


def noted_cloud(
    X: Any, options: Mapping[str, Any] | None = None, weights: Any = None, wanted: Collection[str] = ()
) -> tuple[_native.Cloud, list[str]]:
    """A copy of the points, with any names of axes, weights and image that they have; and notes on their columns.

    `options` are the checked ones of the calling function. `weights` holds a number for each row, or names a column of
    a data frame or of a `Cloud`. The `wanted` columns of a data frame have another use, and may have gaps.
    """
    if isinstance(X, str | os.PathLike):
        raise ValueError("X is a name, not an array; use boxfilt.read_cloud for a file, or boxfilt.example")
    options = {name: value for name, value in (options or {}).items() if name in READ_FOR}
    if hasattr(type(X), "_extras"):
        return _of_cloud(X, options, weights), []
    if weights is not None:
        # There is one for each row, so the rows are points and none is a summary.
        options |= {"transpose": False, "extra_rows": True, "filtration": None}
    if _sparse.is_annotated(X):
        cloud, notes = frame_cloud(X, options)
        return _weighted(cloud, _column(X.obs, weights) if isinstance(weights, str) else weights), notes
    labels, notes = list(getattr(X, "columns", ())), []
    column = weights if isinstance(weights, str) else None
    if column is not None:
        weights = _column(X if _are_labels(labels) else {}, column)
    if _are_labels(labels) and (_names(labels) or not options.get("distances")):
        kept, notes = _frames.coordinates(X, [label for label in labels if label != column], wanted)
        X, labels = (X if kept == labels else X[kept]), kept
    cloud = native_array("X", X, _names(labels), options | ({"extra_rows": True} if wanted else {}))
    return _weighted(cloud, weights), notes


def _column(columns: Any, name: str) -> Any:
    if name not in getattr(columns, "columns", columns):
        raise ValueError(f"weights: X has no column {name!r}; give a column's name, or a number for each row")
    return columns[name]


def _weighted(cloud: _native.Cloud, weights: Any, image: Any = None, reading: Any = None) -> _native.Cloud:
    if weights is None:
        return cloud
    weights = table("weights", weights)
    if weights.ndim != 1:
        raise ValueError(f"weights has the shape {weights.shape}; give one number for each row")
    with translated():
        return cloud.completed(weights, None if image is None else table("image", image), reading)


def _of_cloud(X: Any, options: dict[str, Any], weights: Any) -> _native.Cloud:
    """The same for a `Cloud`, whose rows and columns are settled."""
    pixels: _native.Cloud | None = getattr(X, "_pixels", None)
    if pixels is not None and weights is None and not options.get("distances"):
        return pixels
    own, image, reading, facts = X._extras()
    if own is not None and weights is not None:
        raise ValueError("X has weights already; leave weights out, or pass X.points")
    points, names = table("X", X), list(X.columns)
    if isinstance(weights, str) and weights in names and weights not in X.attributes:
        at = names.index(weights)
        points, weights, names = np.delete(points, at, 1), points[:, at], names[:at] + names[at + 1 :]
        facts = None
    elif isinstance(weights, str):
        weights = _column(X.attributes, weights)
    weights = own if weights is None else weights
    is_image = weights is None and options.get("filtration") in LEVEL_SETS
    if (matrix := getattr(X, "_matrix", None)) is not None and facts is not None:
        cloud = matrix
    elif is_image or options.get("distances") or options.get("delay") is not None:
        settled = {"transpose": False, "filtration": None} if weights is not None else {}
        cloud = native_array("X", points, names, options | settled | {"extra_rows": True})
    else:
        with translated():
            cloud = _native.Cloud(points, names or None, facts=facts)
    return _weighted(cloud, weights, image, reading)


def bars(name: str, diagram: Any) -> Floats:
    """An (n, 2) array of births and deaths."""
    array = table(name, diagram)
    if array.shape in ((0,), (0, 2)):
        return np.empty((0, 2))
    if array.ndim != 2 or array.shape[1] != 2:
        raise ValueError(f"{name} has the shape {array.shape}, but needs (bars, 2), such as result.diagrams[1]")
    for row in np.flatnonzero(~(np.isfinite(array[:, 0]) & (array[:, 1] >= array[:, 0])))[:1]:
        raise ValueError(f"{name}: row {row} is {array[row].tolist()}; a bar needs a finite birth and no earlier death")
    return array
