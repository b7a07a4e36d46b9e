"""From any array-like to the float64 rows that the library takes, with errors that name the row."""

import math
import os
import reprlib
import warnings
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import translated
from ._types import Floats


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
    array = _numbers(name, values)
    if array.size == 0:
        raise ValueError(f"{name} has no points; give at least one row with one coordinate")
    series = array.ndim == 1 and (options.get("distances") or options.get("delay") is not None)
    if array.ndim != 2 and not series and not options.get("image"):
        hints = {1: "; for points on a line, use X.reshape(-1, 1)", 3: "; for a volume, use boxfilt.image_cloud(X)"}
        hint = hints.get(array.ndim, "")
        raise ValueError(f"{name} has the shape {array.shape}, but needs (points, coordinates){hint}")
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


def _is_measured(column: Any) -> bool:
    """Whether a data frame's column is meant as numbers. One that has words among them is, and gets an error."""
    values = np.asarray(column)
    if values.dtype.kind in "mM":
        return False
    return values.dtype.kind not in "OUS" or any(_is_number(value) for value in values[:1000].tolist())


def _is_number(value: Any) -> bool:
    try:
        return math.isfinite(float(value))
    except (TypeError, ValueError, OverflowError):
        return False


def _coordinates(X: Any, names: list[str], weights: str | None) -> list[str]:
    """The columns of a data frame that are coordinates, with a warning for those of text or times."""
    others = [name for name in names if name != weights and not _is_measured(X[name])]
    kept = [name for name in names if name != weights and name not in others]
    if len(kept) < 2:
        # So little of the frame is numbers that it is likelier to be wrong, and the error names the cell.
        return [name for name in names if name != weights]
    if others:
        warnings.warn(f"set aside columns that are not numbers: {reprlib.repr(others)[1:-1]}", stacklevel=4)
    return kept


def native_cloud(X: Any, options: Mapping[str, Any] | None = None, weights: Any = None) -> _native.Cloud:
    """A copy of the points, with any names of axes, weights and image that they have.

    `options` are the checked ones of the calling function. `weights` holds a number for each row, or names a column of
    a data frame or of a `Cloud`.
    """
    if isinstance(X, str | os.PathLike):
        raise ValueError("X is a name, not an array; use boxfilt.read_cloud for a file, or boxfilt.example")
    options = {name: (options or {}).get(name) for name in ("distances", "delay", "max_memory")}
    names = list(getattr(X, "columns", ()))
    names = names if all(isinstance(name, str) for name in names) else []
    own, image, attributes = X._extras() if hasattr(type(X), "_extras") else (None, None, None)
    if own is not None and weights is not None:
        raise ValueError("X has weights already; leave weights out, or pass X.points")
    column = weights if isinstance(weights, str) else None
    if column is not None and column not in [*names, *(attributes or ())]:
        raise ValueError(f"weights: X has no column {column!r}; give a column's name, or a number for each row")
    if attributes is None and names and len(set(names)) == len(names):
        weights = weights if column is None else X[column]
        kept = _coordinates(X, names, column)
        X, names = (X if kept == names else X[kept]), kept
    elif attributes is not None and column in attributes:
        weights = attributes[column]
    elif column is not None:
        points, at = table("X", X), names.index(column)
        X, weights, names = np.delete(points, at, 1), points[:, at], names[:at] + names[at + 1 :]
    cloud = native_array("X", X, names, options)
    weights = own if weights is None else weights
    if weights is None:
        return cloud
    weights = table("weights", weights)
    if weights.ndim != 1:
        raise ValueError(f"weights has the shape {weights.shape}; give one number for each row")
    with translated():
        return cloud.completed(weights, None if image is None else table("image", image))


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
