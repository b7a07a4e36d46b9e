"""Clouds from files, and the built-in ones."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _native, _options
from ._errors import reworded, warn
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


def _character(name: str, value: str | None) -> str | None:
    if value is not None and len(_options.text(name, value)) != 1:
        raise ValueError(f"{name} is {value!r}; give one character")
    return value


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
    if isinstance(columns, str) or not (columns is None or np.iterable(columns)):
        raise ValueError(f"columns is {columns!r}; give a list of names or positions")
    options = {
        "columns": None if columns is None else [str(column) for column in columns],
        "header": None if header is None else _options.switch("header", header),
        "delimiter": _character("delimiter", delimiter),
        "decimal": _character("decimal", decimal),
        "format": _options.optional_text("format", format),
        "array": _options.optional_text("array", array),
        "skip_invalid": _options.switch("skip_invalid", skip_invalid),
    }
    with native_call(_options.thread_count(threads)) as call:
        cloud = _native.read_cloud(call, path, options)
    notes = [reworded(note) for note in cloud.notes()]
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
    name, points = _options.text("name", name), _options.optional_integer("points", points)
    noise, seed = _options.optional_real("noise", noise), _options.integer("seed", seed, 0, 2**64 - 1)
    with native_call(None) as call:
        return _native.example(call, name, points, noise, seed).points()


def examples() -> dict[str, str]:
    """The names of the built-in clouds, each with a line that describes it."""
    return dict(_native.examples())
