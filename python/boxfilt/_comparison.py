"""Boxes, Rips and DTM side by side."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, overload

from numpy.typing import ArrayLike

from . import _native, _options
from ._arrays import native_cloud
from ._errors import warn
from ._filtration import SharedOptions
from ._job import Exportable, Job
from ._persistence import Persistence, Sweep, compute
from ._types import Share, Shares

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Comparison(Exportable, Sequence[Persistence]):
    """The runs of `compare`: boxes, then Rips, then DTM. It saves them as one file or page.

    Attributes:
        boxes: The box filtration, for each α or mass.
        rips: The Rips filtration.
        dtm: The DTM filtration, for each of its masses.
        notes: The warnings that the runs issued.
    """

    boxes: Sweep
    rips: Persistence
    dtm: Sweep
    notes: list[str]

    def __repr__(self) -> str:
        return f"<Comparison {', '.join(run.label for run in self)}>"

    def __len__(self) -> int:
        return len(self.boxes) + 1 + len(self.dtm)

    @overload
    def __getitem__(self, index: int) -> Persistence: ...
    @overload
    def __getitem__(self, index: slice) -> list[Persistence]: ...
    def __getitem__(self, index: int | slice) -> Persistence | list[Persistence]:
        return [*self.boxes, self.rips, *self.dtm][index]


def compare(
    X: ArrayLike,
    *,
    alpha: Share | Shares | None = None,
    mass: Share | Shares | None = None,
    dtm_mass: Share | Shares | None = None,
    **options: Unpack[SharedOptions],
) -> Comparison:
    """Compute the box, Rips and DTM diagrams of one cloud.

    It takes the options of `box_filtration`, but for `filtration`. Rips and DTM use at most 2,000 points unless
    `subsample` or `landmarks` says otherwise.
    """
    weights = options.pop("weights", None)
    given = _options.keywords("compare", {"alpha": alpha, "mass": mass, "dtm_mass": dtm_mass, **options})
    job = Job(_native.Comparison, native_cloud(X, given, weights), given, given.get("threads"))
    comparison = Comparison()
    comparison._job, comparison.notes = job, job.notes()
    comparison.boxes, (comparison.rips,), comparison.dtm = (
        compute(Job(_native.Persistence, job.cloud, given | {"compared": index}, job.threads, result))
        for index, result in enumerate(job.result().results())
    )
    warn(comparison.notes)
    return comparison
