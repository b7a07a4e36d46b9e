"""Boxes, Rips and DTM side by side."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, overload

from numpy.typing import ArrayLike

from . import _native, _options
from ._arrays import native_cloud
from ._errors import warn
from ._filtration import SharedOptions
from ._job import Job, Locatable, settle
from ._persistence import Persistence, Sweep, compute
from ._types import Share, Shares

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Comparison(Locatable, Sequence[Persistence]):
    """The runs of `compare`: boxes, then the baselines. It saves them as one file or page.

    A baseline that did not run is None, or for DTM empty.

    Attributes:
        boxes: The box filtration, for each α or mass.
        rips: The Rips filtration.
        dtm: The DTM filtration, for each of its masses.
        sublevel: An image's sublevel sets.
        superlevel: Its superlevel sets, with bars in negated values.
        notes: The warnings that the runs issued.
    """

    boxes: Sweep
    rips: Persistence | None
    dtm: Sequence[Persistence]
    sublevel: Persistence | None
    superlevel: Persistence | None
    notes: list[str]
    _runs: list[Persistence]

    def __repr__(self) -> str:
        return f"<Comparison {', '.join(run.label for run in self)}>"

    def _recorded(self) -> Mapping[str, Any]:
        return self.boxes[0].parameters

    def __len__(self) -> int:
        return len(self._runs)

    @overload
    def __getitem__(self, index: int) -> Persistence: ...
    @overload
    def __getitem__(self, index: slice) -> list[Persistence]: ...
    def __getitem__(self, index: int | slice) -> Persistence | list[Persistence]:
        return self._runs[index]


def compare(
    X: ArrayLike,
    *,
    alpha: Share | Shares | None = None,
    mass: Share | Shares | None = None,
    dtm_mass: Share | Shares | None = None,
    filtration: Literal["rips", "dtm", "sublevel", "superlevel"] | None = None,
    **options: Unpack[SharedOptions],
) -> Comparison:
    """Compute the box, Rips and DTM diagrams of one cloud, or for an image those of boxes and of its level sets.

    It takes the options of `box_filtration`, where `filtration` chooses the one baseline to set beside boxes. Rips and
    DTM take the frame of the boxes, and at most 2,000 points unless `subsample` or `landmarks` says otherwise.
    """
    weights = options.pop("weights", None)
    named = {"alpha": alpha, "mass": mass, "dtm_mass": dtm_mass, "filtration": filtration}
    given = _options.keywords("compare", {**named, **options})
    job = Job(_native.Comparison, native_cloud(X, given, weights), given, given.get("threads"))
    settle(job)
    comparison = Comparison()
    comparison._job, comparison.notes = job, job.notes()
    sweeps = [
        compute(Job(_native.Persistence, job.cloud, given | {"compared": index}, job.threads, result))
        for index, result in enumerate(job.result().results())
    ]
    by_name = {sweep._job.result().filtration(): sweep for sweep in sweeps}
    comparison._runs = [run for sweep in sweeps for run in sweep]
    comparison.boxes, comparison.dtm = by_name["box"], by_name.get("dtm", ())
    comparison.rips, comparison.sublevel, comparison.superlevel = (
        by_name[name][0] if name in by_name else None for name in ("rips", "sublevel", "superlevel")
    )
    warn(comparison.notes)
    return comparison
