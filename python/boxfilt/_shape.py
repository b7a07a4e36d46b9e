"""A cloud's pieces, loops and voids, found without tuning."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native, _options
from ._arrays import native_cloud
from ._errors import warn
from ._job import Exportable, Job
from ._threads import native_call
from ._types import Backend, Delay, Floats, Integers, Normalize, Period, Project, Solver


@dataclass(frozen=True, eq=False)
class ShapeFeature:
    """A piece, a loop or a void. Places and lengths are in the units of `X`.

    Attributes:
        dim: 0 for a piece, 1 for a loop and 2 for a void.
        verdict: "clear" if it is counted, or "possible" if it is only listed.
        witness: The filtration that shows it: "boxes", "counts" or "dtm".
        score: Its evidence, as a multiple of what makes a feature clear. Infinite for one piece, and no p-value.
        location: Its middle.
        radius: The root mean square distance from there to a piece's points, a loop's trace or a void's nearest wall.
        share: For a clear piece, its share of the points.
        resampled: The share of the resamples in which it was found again, if any were drawn.
        trace: For a loop, a curve through its dense points that ends where it starts. Otherwise it has no rows.
        piece: The number of a clear piece, or of the one that a loop or a void belongs to.
        size: For a piece, the length, area or volume that it fills. For an image, that of its pixels.
        size_dim: 1 if its size is a length, 2 for an area, 3 for a volume, and so on.
    """

    dim: int
    verdict: Literal["clear", "possible"]
    witness: str
    score: float
    location: Floats
    radius: float
    share: float | None
    resampled: float | None
    trace: Floats = field(repr=False)
    piece: int | None = None
    size: float | None = None
    size_dim: int | None = None


class Shape(Exportable):
    """The shape of a cloud, as `shape` returns it. Printing it gives the answer in plain words.

    It saves as .json, .csv (each row's piece and phases), .html, .svg or .png, and for an image as .tif.

    Attributes:
        betti: The number of clear pieces, loops and, from 3 dimensions, voids.
        features: The features by dimension, and within it the clear ones first.
        cannot_tell: Each reason that the counts may be too low.
        run_options: The keywords of the `box_filtration` whose diagram shows the features best.
        parameters: The settings that were chosen.
        backend: "cpu" or "gpu": the one that grew the boxes.
        notes: The warnings that the search issued.
    """

    betti: list[int]
    features: list[ShapeFeature]
    cannot_tell: list[str]
    run_options: dict[str, Any]
    parameters: dict[str, Any]
    backend: str
    notes: list[str]
    _summary: list[str]

    def __getstate__(self) -> dict[str, Any]:
        if self._job.stored["rows"] is None:
            self._job.stored["rows"] = (self.labels.ravel(), self.phases)
        return {name: value for name, value in self.__dict__.items() if name not in ("_rows", "labels")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        if self._job.stored is None:
            # The release that stored only these fields has the rows too if they had been asked for.
            rows = ((self.pieces + 1).astype(np.uint32), self.phases) if "_rows" in state else None
            given = self._job.options
            run = {name: one for name, one in self.run_options.items() if name != "weights" and given.get(name) != one}
            run |= {"max_dim": len(self.betti) - 1} if len(self.betti) != 2 else {}
            run.pop("delay", None)
            stored = {name: state[name] for name in ("betti", "features", "cannot_tell", "parameters", "backend")}
            self._job.keep({}, stored | {"run": run, "frame": {}, "description": "", "adapter": None, "rows": rows})

    def __repr__(self) -> str:
        return f"<Shape with Betti numbers {self.betti}{', but cannot tell for sure' if self.cannot_tell else ''}>"

    def __str__(self) -> str:
        return "\n  ".join(self._summary)

    @property
    def pieces(self) -> Integers:
        """The number of each row's clear piece, or −1 for the background and for rows of weight 0."""
        return self._rows[0]

    @property
    def phases(self) -> Floats:
        """Each row's position round each clear loop, in [0, 1), shaped (rows, loops). NaN outside the loop's piece."""
        pieces, phases = self._rows
        return phases.reshape(-1, len(pieces)).T

    @cached_property
    def labels(self) -> NDArray[np.uint32]:
        """0 for the background, and otherwise 1 more than the number of the piece. For an image it has its shape."""
        result: _native.Shape = self._job.result()
        with native_call(self._job.threads) as call:
            return result.labels(call).reshape((result.image_size() or [-1])[::-1])

    @cached_property
    def _rows(self) -> tuple[Integers, Floats]:
        result: _native.Shape = self._job.result()
        with native_call(self._job.threads) as call:
            return result.rows(call)


def shape(
    X: ArrayLike,
    *,
    weights: ArrayLike | str | None = None,
    max_dim: int | None = None,
    resamples: int = 0,
    witnesses: Sequence[Literal["boxes", "counts", "dtm"]] | None = None,
    scale: float = 1.0,
    normalize: Normalize | None = None,
    project: Project | None = None,
    distances: bool = False,
    delay: Delay | None = None,
    raw_series: bool = False,
    period: Period | None = None,
    seed: int = 0,
    solver: Solver = "auto",
    backend: Backend = "auto",
    adapter: int | str | None = None,
    threads: int | None = None,
    max_memory: float | str | None = None,
) -> Shape:
    """Say how many pieces, loops and voids the dense part of a cloud has, with settings chosen from the cloud.

    Options that are not listed here are those of `box_filtration`.

    >>> import boxfilt
    >>> boxfilt.shape(boxfilt.example("ring", points=1000)).betti
    [1, 1]

    Args:
        X: Any array-like shaped (points, dimensions).
        weights: A weight of 0 or more for each row, or the name of a column of `X`.
        max_dim: 0 for pieces, 1 for loops too, 2 for voids too. The default is 1, or 2 from 3 dimensions.
        resamples: Give each feature the share of this many bootstrap resamples in which it is found again.
        witnesses: Let only these filtrations propose loops and voids.
        seed: The seed of subsamples and resamples.

    Raises:
        ValueError: For a bad row or option, which the message names, or a cloud beyond a limit.
        RuntimeError: If `backend="gpu"` finds no adapter, or the adapter fails.
    """
    options = _options.arguments("shape", locals())
    job = Job(_native.Shape, native_cloud(X, options, weights), options, options.get("threads"))
    found, fields = Shape(), job.result().fields()
    fields["features"] = [ShapeFeature(**feature) for feature in fields["features"]]
    job.keep({name: value for name, value in fields["frame"].items() if name == "delay"}, fields | {"rows": None})
    found._job, found._summary, found.notes = job, job.result().summary(), job.notes()
    found.betti, found.features, found.cannot_tell = fields["betti"], fields["features"], fields["cannot_tell"]
    found.parameters, found.backend = fields["parameters"], fields["backend"]
    usual = {"scale": (scale, 1), "distances": (distances, False), "raw_series": (raw_series, False)}
    same_cloud: dict[str, Any] = {name: value for name, (value, default) in usual.items() if value != default}
    given = {"weights": weights, "normalize": normalize, "project": project, "delay": delay, "period": period}
    same_cloud |= {name: value for name, value in given.items() if value is not None}
    found.run_options = same_cloud | fields["run"]
    warn(found.notes)
    return found
