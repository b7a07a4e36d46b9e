"""Many clouds at once."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _native, _options
from ._arrays import LEVEL_SETS, noted_cloud
from ._errors import warn
from ._job import Job
from ._persistence import SWEPT, Persistence, Sweep, compute
from ._threads import native_call
from ._types import Path

# The most clouds that a note names, and the most notes of a batch.
LISTED = 20
NOTES = 5


class Batch(Sequence[Any]):
    """The results of `box_filtrations`: a `Persistence` for each cloud, or a `Sweep` if an option is a list.

    Attributes:
        chosen: The keywords that were chosen for all the clouds.
        notes: The warnings that the batch issued. Each result has its own notes in full.
    """

    chosen: dict[str, Any]
    notes: list[str]
    _results: list[Persistence | Sweep]

    def __repr__(self) -> str:
        return f"<Batch of {len(self)} clouds>"

    def __len__(self) -> int:
        return len(self._results)

    @overload
    def __getitem__(self, index: int) -> Any: ...
    @overload
    def __getitem__(self, index: slice) -> list[Any]: ...
    def __getitem__(self, index: int | slice) -> Any:
        return self._results[index]

    def save(self, path: Path) -> None:
        """Write all the diagrams as one .json, .csv or .pers file, whole or not at all."""
        results = [result._job.result() for result in self._results]
        with native_call(self._results[0]._job.threads) as call:
            _native.save_all(call, results, path)


def box_filtrations(clouds: Iterable[ArrayLike], **options: Any) -> Batch:
    """Compute the persistence diagrams of many clouds as one batch.

    It takes the options of `box_filtration`, but for `weights`. Those that are not given are chosen once for all the
    clouds, so that their diagrams can be compared.
    """
    given = _options.keywords("run", options)
    inputs, notes = native_clouds(listed(clouds, given), given)
    with native_call(given.get("threads")) as call:
        results = _native.run_all(call, (inputs, 0), given)
    jobs = (
        Job(_native.Persistence, cloud, given, given.get("threads"), result)
        for cloud, result in zip(inputs, results, strict=True)
    )
    sweeps = [compute(job) for job in jobs]
    is_swept = any(_options.is_sweep(options.get(name)) for name in SWEPT)
    batch = Batch()
    batch._results = [sweep if is_swept else sweep[0] for sweep in sweeps]
    batch.chosen = sweeps[0][0].chosen
    batch.notes = batch_notes(own + sweep[0].notes for own, sweep in zip(notes, sweeps, strict=True))
    warn(batch.notes)
    return batch


def listed(X: Any, options: Mapping[str, Any]) -> list[ArrayLike]:
    """The clouds of X as a list. One cloud on its own is refused."""
    if not np.iterable(X) and not hasattr(X, "columns"):
        raise ValueError(f"X is a {type(X).__name__}; give a list of clouds")
    is_table = hasattr(X, "columns") or hasattr(X, "nnz")
    clouds = [] if is_table else list(X)
    # A condensed distance matrix and a series are lists of numbers too.
    may_be_flat = options.get("distances") or "delay" in options or options.get("filtration") in LEVEL_SETS
    if is_table or (clouds and not may_be_flat and _is_point(clouds[0])):
        raise ValueError("X is one cloud, but a list of clouds is needed; pass [X]")
    return clouds


def _is_point(item: Any) -> bool:
    return np.iterable(item) and not hasattr(item, "columns") and isinstance(next(iter(item), None), numbers.Real)


def native_clouds(
    clouds: Iterable[ArrayLike], options: Mapping[str, Any], first: int = 0
) -> tuple[list[_native.Cloud], list[list[str]]]:
    """`noted_cloud` of each, with errors that name the cloud by its number from `first`."""
    inputs, notes = [], []
    for index, X in enumerate(clouds, first):
        try:
            cloud, own = noted_cloud(X, options)
        except ValueError as error:
            raise ValueError(f"cloud {index}: {error}") from None
        inputs.append(cloud)
        notes.append(own)
    return inputs, notes


def batch_notes(notes_of_clouds: Iterable[Iterable[str]]) -> list[str]:
    """The commonest notes of a batch, each once with the clouds that it concerns, and a count of the others."""
    clouds_of: dict[str, list[int]] = {}
    for cloud, notes in enumerate(notes_of_clouds):
        for note in notes:
            clouds_of.setdefault(note, []).append(cloud)
    ranked = sorted(clouds_of.items(), key=lambda entry: -len(entry[1]))
    worded = [f"{_named(clouds)}: {note}" for note, clouds in ranked[:NOTES]]
    if others := sorted({cloud for _, clouds in ranked[NOTES:] for cloud in clouds}):
        worded.append(f"{_named(others)}: further notes, which box_filtration shows for each cloud")
    return worded


def _named(clouds: list[int]) -> str:
    more = f" and {len(clouds) - LISTED} more" if len(clouds) > LISTED else ""
    return f"cloud{'s' * (len(clouds) > 1)} {', '.join(map(str, clouds[:LISTED]))}{more}"
