"""Clouds from files and images, and the built-in ones."""

import errno
import os
from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _native, _options
from ._arrays import frame_cloud, native_array
from ._errors import translated, warn
from ._threads import native_call
from ._types import Floats, Integers, Path


@dataclass(frozen=True, eq=False)
class Cloud:
    """The content of a file or an image. It stands for its `points`, with their weights, wherever an array is taken.

    Attributes:
        points: The coordinates, shaped (points, dimensions). Those of a wide sparse matrix are on its principal axes.
        columns: The coordinates' names.
        attributes: The other columns by name, with a float or a string for each point.
        skipped_rows: The file's rows that are invalid or weigh 0. Rows in results are those of `points`.
        notes: What the reader guessed or set aside.
        weights: The weight of each point, if they have any.
        image: The values of the image whose pixels the points are, shaped ([slices,] rows, columns). A missing pixel
            is NaN.
    """

    points: Floats
    columns: list[str]
    attributes: dict[str, NDArray[Any]] = field(repr=False)
    skipped_rows: Integers = field(repr=False)
    notes: list[str] = field(repr=False)
    weights: Floats | None = field(default=None, repr=False)
    image: Floats | None = field(default=None, repr=False)
    _pixel_reading: Any = field(default=None, repr=False)
    _facts: Any = field(default=(None, (), False), repr=False)

    @property
    def periods(self) -> Floats:
        """The translations under which the file says that space repeats, shaped (periods, dimensions)."""
        return np.array(self._facts[1], np.float64).reshape(-1, len(self.columns))

    def __len__(self) -> int:
        return len(self.points)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.points, dtype) if copy else np.asarray(self.points, dtype)

    def _extras(self) -> tuple[Floats | None, Floats | None, Any, Any]:
        """What `native_cloud` takes beside the array."""
        return self.weights, self.image, self._pixel_reading, self._facts


def _copied(name: str) -> Any:
    """An array that is fetched when it is first wanted. Writing to it would change no result, so that is refused."""

    def fetch(cloud: Any) -> Any:
        with translated():
            array = getattr(cloud._pixels, name)()
        array.flags.writeable = False
        return array

    return cached_property(fetch)


class ImageCloud(Cloud):
    """A `Cloud` whose pixels stay with the library, since most callers only pass it on."""

    points, weights = _copied("points"), _copied("weights")
    image, skipped_rows = _copied("image"), _copied("skipped_rows")

    def __reduce__(self) -> tuple[Any, ...]:
        return Cloud, tuple(getattr(self, own.name) for own in fields(self))


def _content(cloud: _native.Cloud, notes: Iterable[str] = ()) -> Cloud:
    notes = [*notes, *cloud.notes()]
    if (reading := cloud.pixel_reading()) is not None:
        image = object.__new__(ImageCloud)
        vars(image).update(columns=cloud.axes(), attributes={}, notes=notes)
        vars(image).update(_pixels=cloud, _pixel_reading=reading, _facts=cloud.facts())
        return image
    with translated():
        # As objects, one long text does not widen all the others.
        attributes = {name: np.asarray(v, object if isinstance(v, list) else None) for name, v in cloud.attributes()}
        points, skipped = cloud.points(), cloud.skipped_rows()
    content = Cloud(points, cloud.axes(), attributes, skipped, notes, cloud.weights(), _facts=cloud.facts())
    if cloud.is_sparse():
        # Functions start again from the matrix, so writing to its projection would change no result.
        points.flags.writeable = False
        vars(content).update(_matrix=cloud)
    return content


def read_cloud(
    path: Path | ArrayLike,
    *,
    columns: Iterable[str | int] | None = None,
    weights: str | int | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    format: str | None = None,
    array: str | None = None,
    sheet: str | int | None = None,
    skip_invalid: bool = False,
    distances: bool = False,
    transpose: bool | None = None,
    extra_rows: bool | None = None,
    image: bool | None = None,
    invert: bool | None = None,
    background: float | None = None,
    threads: int | None = None,
    max_memory: float | str | None = None,
) -> Cloud:
    """Read a table, sheet, array, mesh, scan, molecule or image, gzipped or not.

    Whatever is left as None is detected, and guesses worth checking are issued as warnings.

    Args:
        path: The file. An array, a data frame, a sparse matrix or an AnnData is read by the same rules.
        columns: The coordinates, in order, by name or by position from 0.
        weights: The column that gives each row a weight of 0 or more, by name or by position.
        header: Whether a table's first row names its columns.
        delimiter: The character between fields. A space stands for any run of spaces and tabs.
        decimal: The decimal mark, "." or ",".
        format: "table", "parquet", "sheet", "npy", "npz", "mtx", "mat", "ply", "obj", "off", "stl", "xyz", "las",
            "pcd", "pdb", "cif", "png", "tiff", "jpeg", "bmp", "pgm", "nifti", "mrc" or "esri".
        array: Which array of an .npz or MATLAB file to read; or vectors as the coordinates, as in "lon,lat".
        sheet: Which sheet of a workbook to read, by name or by position.
        skip_invalid: Skip rows with a missing or non-finite coordinate.
        distances: The file is a square or triangular distance matrix. `points` is then the square one, for a
            function's own `distances=True`.
        transpose: Whether each column is a point, or each row.
        extra_rows: Whether a table's totals, a scan's withheld points and atoms' alternate locations are points.
        image: Whether a table or an array is an image; see `image_cloud`.
        invert: See `image_cloud`.
        background: See `image_cloud`.
        threads: The number of threads; see `box_filtration`.
        max_memory: Refuse a file that needs more: bytes, or a size such as "4G".

    Raises:
        OSError: If the file cannot be opened or read.
        ValueError: If its content is malformed or ambiguous. The message names the line.
    """
    options = _options.arguments("read", locals())
    if not isinstance(path, str | bytes | os.PathLike):
        cloud = _content(*frame_cloud(path, options))
        warn(cloud.notes)
        return cloud
    if os.path.isdir(path):
        fix = "name a file in it, or pass pandas.read_parquet(folder) as X if it is a partitioned table"
        raise IsADirectoryError(errno.EISDIR, f"this is a folder; {fix}", os.fspath(path))
    # Python's own error names the file.
    os.stat(path)
    with native_call(options.get("threads")) as call:
        cloud = _content(_native.read_cloud(call, os.fsdecode(path), options))
    warn(cloud.notes)
    return cloud


def image_cloud(
    image: ArrayLike,
    *,
    invert: bool | None = None,
    background: float | None = None,
    max_memory: float | str | None = None,
) -> Cloud:
    """The centres of an image's pixels, each weighted by how far its intensity stands out from the background.

    A pixel has side 1. The x axis runs along a row, y down the rows and z through the slices.

    Args:
        image: Intensities, shaped (rows, columns) or (slices, rows, columns), or colours shaped (rows, columns, 3
            or 4). A missing pixel is NaN or masked.
        invert: Whether the shapes are darker than the background. The default is found in the image.
        background: The intensity that weighs nothing. The default is found in the image.
        max_memory: Refuse an image that needs more: bytes, or a size such as "4G".
    """
    if np.ma.is_masked(image):
        image = np.ma.filled(np.ma.asarray(image, np.float64), np.nan)
    given = {"image": True, "invert": invert, "background": background, "max_memory": max_memory}
    cloud = _content(native_array("image", image, [], _options.keywords("read", given)))
    warn(cloud.notes)
    return cloud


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
