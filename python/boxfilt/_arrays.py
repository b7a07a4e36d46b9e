"""From any array-like to the float64 rows that the library takes, with errors that name the row."""

import os
import reprlib
from typing import Any

import numpy as np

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


def native_cloud(X: Any) -> _native.Cloud:
    """A copy of the points, with their axes' names if they have any."""
    if isinstance(X, str | os.PathLike):
        raise ValueError("X is a name, not an array; use boxfilt.read_cloud for a file, or boxfilt.example")
    points = table("X", X)
    if points.size == 0:
        raise ValueError("X has no points; give at least one row with one coordinate")
    if points.ndim != 2:
        hint = "; for points on a line, use X.reshape(-1, 1)" if points.ndim == 1 else ""
        raise ValueError(f"X has the shape {points.shape}, but needs (points, coordinates){hint}")
    names = list(getattr(X, "columns", ()))
    named = len(names) == points.shape[1] and all(isinstance(name, str) for name in names)
    with translated():
        return _native.Cloud(points, names if named else None)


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
