"""A cloud's pieces, loops and voids, found without tuning."""

from __future__ import annotations

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _native, _options
from ._arrays import native_cloud
from ._errors import warn
from ._job import Exportable, Job
from ._threads import native_call
from ._types import Backend, Floats, Integers, Normalize, Solver


@dataclass(frozen=True, eq=False)
class ShapeFeature:
    """A piece, a loop or a void. Places are in the coordinates of `X`.

    Attributes:
        dim: 0 for a piece, 1 for a loop and 2 for a void.
        verdict: "clear" if it is counted, or "possible" if it is only listed.
        witness: The filtration that shows it: "boxes", "counts" or "dtm".
        score: Its evidence, as a multiple of what makes a feature clear. Infinite for one piece, and no p-value.
        location: Its middle.
        radius: The root mean square distance of its points from there.
        share: For a clear piece, its share of the points.
        resampled: The share of the resamples in which it was found again, if any were drawn.
        trace: For a loop, a curve through its dense points that ends where it starts. Otherwise it has no rows.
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


class Shape(Exportable):
    """The shape of a cloud, as `shape` returns it. Printing it gives the answer in plain words.

    It saves as .json, .csv (each row's piece and phases), .html, .svg or .png.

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
    normalize: Normalize = "none",
    project: int | Literal["auto"] | None = None,
    distances: bool = False,
    delay: int | tuple[int, int] | None = None,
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
        witnesses: Look only in these filtrations.
        seed: The seed of subsamples and resamples.

    Raises:
        ValueError: For a bad row or option, which the message names, or a cloud beyond a limit.
        RuntimeError: If `backend="gpu"` finds no adapter, or the adapter fails.
    """
    options = _options.arguments("shape", locals())
    job = Job(_native.Shape, native_cloud(X, options, weights), options, options.get("threads"))
    document = json.loads(job.export("json"))
    found = Shape()
    found._job, found._summary, found.notes = job, job.result().summary(), job.notes()
    found.betti, found.features = document["betti"], [_feature(fields) for fields in document["features"]]
    frame = {"scale": (scale, 1), "normalize": (normalize, "none"), "distances": (distances, False)}
    same_cloud: dict[str, Any] = {name: value for name, (value, default) in frame.items() if value != default}
    given = {"weights": weights, "project": project, "delay": delay}
    same_cloud |= {name: value for name, value in given.items() if value is not None}
    found.cannot_tell, found.run_options = document["cannot_tell"], same_cloud | document["run"]
    found.parameters, found.backend = document["parameters"], document["backend"]
    warn(found.notes)
    return found


def _feature(fields: dict[str, Any]) -> ShapeFeature:
    location = np.array(fields["location"], float)
    trace = np.array(fields["trace"], float).reshape(-1, len(location))
    score = math.inf if fields["score"] is None else fields["score"]
    fields |= {"location": location, "trace": trace, "score": score}
    return ShapeFeature(**fields)
