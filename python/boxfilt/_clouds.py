"""Clouds from files, and the built-in ones."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _native, _options
from ._errors import warn
from ._threads import native_call
from ._types import Floats, Integers, Path


@dataclass(frozen=True, eq=False)
class Cloud:
    """The content of a file. It stands for its `points` wherever an array is taken.

    Attributes:
        points: The coordinates, shaped (points, dimensions).
        columns: The coordinates' names.
        attributes: The other columns by name, with a float or a string for each point.
        skipped_rows: The file's rows that `skip_invalid` left out. Rows in results are those of `points`.
        notes: What the reader guessed or set aside.
    """

    points: Floats
    columns: list[str]
    attributes: dict[str, NDArray[Any]] = field(repr=False)
    skipped_rows: Integers = field(repr=False)
    notes: list[str] = field(repr=False)

    def __len__(self) -> int:
        return len(self.points)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.points, dtype) if copy else np.asarray(self.points, dtype)


def read_cloud(
    path: Path,
    *,
    columns: Iterable[str | int] | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    format: str | None = None,
    array: str | None = None,
    skip_invalid: bool = False,
    threads: int | None = None,
) -> Cloud:
    """Read a table, or a .npy, .npz, PLY, OBJ, OFF, STL or .xyz file, gzipped or not.

    Whatever is left as None is detected, and guesses worth checking are issued as warnings.

    Args:
        path: The file.
        columns: The coordinates, in order, by name or by position from 0.
        header: Whether a table's first row names its columns.
        delimiter: The character between fields. A space stands for any run of spaces and tabs.
        decimal: The decimal mark, "." or ",".
        format: "table", "npy", "npz", "ply", "obj", "off", "stl" or "xyz".
        array: Which array of an .npz file to read.
        skip_invalid: Skip rows with a missing or non-finite coordinate.
        threads: The number of threads; see `box_filtration`.

    Raises:
        OSError: If the file cannot be opened or read.
        ValueError: If its content is malformed or ambiguous. The message names the line.
    """
    options = _options.arguments("read", locals())
    # Python's own error names the file.
    os.stat(path)
    with native_call(options.get("threads")) as call:
        cloud = _native.read_cloud(call, path, options)
    notes = cloud.notes()
    warn(notes)
    # As objects, one long text does not widen all the others.
    attributes = {name: np.asarray(v, object if isinstance(v, list) else None) for name, v in cloud.attributes()}
    return Cloud(cloud.points(), cloud.axes(), attributes, np.array(cloud.skipped_rows(), np.int64), notes)


def example(name: str, *, points: int | None = None, noise: float | None = None, seed: int = 0) -> Floats:
    """Draw a built-in cloud, shaped (points, dimensions).

    Args:
        name: One of `examples()`.
        points: Its size. Its parts keep their proportions.
        noise: The standard deviation of Gaussian jitter: by default 2 for "ring" and "loop-10d", and otherwise 0.
        seed: Fixes the points and the direction of their jitter, on every platform.
    """
    options = _options.keywords("example", {"points": points, "noise": noise, "seed": seed})
    with native_call(None) as call:
        return _native.example(call, _options.text("name", name), options).points()


def examples() -> dict[str, str]:
    """The names of the built-in clouds, each with a line that describes it."""
    return dict(_native.examples())
