"""The results of a filtration."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple, overload

import numpy as np

from . import _native, _options, _plots
from ._errors import optional
from ._job import Job, Locatable, settle
from ._threads import native_call
from ._types import Floats, Integers, Path

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SWEPT = ("alpha", "mass", "dtm_mass")


@dataclass(frozen=True, eq=False)
class Feature:
    """A bar, placed in the cloud.

    Attributes:
        dimension: 0 for a component, 1 for a loop, 2 for a void.
        birth: The value at which it appears.
        death: The value at which it vanishes, or infinity.
        location: The point where it dies; None for an endless bar. With `project`, this and `path` are mapped back
            to the columns of X.
        rows: For a component, its rows just before it dies. For a loop, one row for each vertex of a cycle, in
            order. Otherwise empty.
        path: For a loop, the points of its rows and the first again, ready to plot. Otherwise empty.
        trace: For a loop, a closed curve through the dense points that make it, in the columns and units of X.
            Otherwise empty.
    """

    dimension: int
    birth: float
    death: float
    location: Floats | None
    rows: Integers
    path: Floats
    trace: Floats = field(default_factory=lambda: np.empty((0, 0)))

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Older pickles have no trace.
        self.__dict__.update({"trace": state["path"][:0]} | state)


class Reading(NamedTuple):
    """A heuristic count of the features in one dimension. It is no test of significance.

    Attributes:
        standing_out: The bars that outlast the noise, and the endless ones.
        ratio: The length of the shortest of them over that of the next bar; None without both.
        entropy: The persistence entropy of the finite bars.
    """

    standing_out: int
    ratio: float | None
    entropy: float


def _dimension(dimension: int, run: Persistence) -> int:
    return _options.integer("dimension", dimension, 0, len(run.diagrams) - 1)


class _Diagrams(Locatable):
    _job: Job[_native.Persistence]

    def save_boxes(self, path: Path) -> None:
        """Write every box, to the last step, as CSV: a row for each pivot at step 0 and at each change."""
        with native_call(self._job.threads) as call:
            self._job.result().save_boxes(call, path)


class Persistence(_Diagrams):
    """The diagrams of one cloud at one α or mass, as `box_filtration` returns them.

    Boxes, edges and features are computed when asked for. Lengths are in the data's units after `scale`,
    `normalize` and `project`, and step j has the value j × `parameters["step"]`.

    Attributes:
        diagrams: For each dimension up to `max_dim`, an (n, 2) float64 array of births and deaths, sorted, with
            `inf` for an endless bar.
        label: The run's name, such as "alpha=0.2" or "rips".
        complete: False if `steps` stopped the run before its diagram was final.
        last_change: The last step at which a bar begins or ends; None for Rips and DTM.
        parameters: The settled parameters, defaults included.
        backend: "cpu" or "gpu": the one that ran.
        adapter: The GPU that ran, as a dict of its name, api, driver and software; or None.
        notes: The warnings that the run issued.
    """

    diagrams: list[Floats]
    label: str
    complete: bool
    last_change: int | None
    parameters: dict[str, Any]
    backend: str
    adapter: dict[str, Any] | None = None
    notes: list[str]
    # The boxes come from a run of the whole sweep, while `_job` writes files with this run alone.
    _sweep: Job[_native.Persistence]
    _run: int

    def __repr__(self) -> str:
        counts = ", ".join(f"H{dimension}: {len(bars)}" for dimension, bars in enumerate(self.diagrams))
        return f"<Persistence {self.label}, bars in {counts}>"

    def _recorded(self) -> Mapping[str, Any]:
        return self.parameters

    def reading(self, dimension: int) -> Reading:
        """Which bars stand out in a dimension, as the command's summary says."""
        return Reading(*self._sweep.result().reading(self._run, _dimension(dimension, self)))

    def doubtful(self, dimension: int) -> int:
        """How many other bars may be features, or may be noise."""
        return self._sweep.result().doubtful(self._run, _dimension(dimension, self))

    def verdict(self, dimension: int) -> str:
        """That reading in words: "1 stands out by 7.5×", "none stands out" or "cannot tell: 1 bar is doubtful".

        If the bars of far rows change it, the reading without them follows.
        """
        return self._sweep.result().verdict(self._run, _dimension(dimension, self))

    def boxes(self, step: int) -> Floats:
        """Every pivot's box at a step, shaped (pivots, 2, dimensions): the low corner, then the high one.

        Step 0 gives the pivots themselves, in lexicographic order. A step past the run's last stands for the last.
        """
        with native_call(self._sweep.threads) as call:
            corners = self._sweep.result().boxes(call, self._run, _step(step))
        return corners.reshape(len(corners), 2, -1)

    def pivot_of_rows(self) -> Integers:
        """The pivot of each row of the cloud: with `landmarks` that of its nearest one, and -1 if its weight is 0."""
        with native_call(self._sweep.threads) as call:
            return self._sweep.result().pivots(call, self._run)

    def edges(self, step: int | None = None) -> Integers:
        """The nerve's edges up to a step, by default `last_change`.

        Each row holds two pivots, the lower first, and the first step at which their boxes meet. Rows are sorted
        by that step.
        """
        return self._nerve(step)[1]

    def features(self, count: int = 5) -> list[Feature]:
        """Place the `count` longest bars of each dimension, by dimension and then longest first."""
        with native_call(self._sweep.threads) as call:
            placed = self._sweep.result().features(call, self._run, _options.integer("count", count))
        return [
            Feature(dim, birth, death, None if at is None else np.array(at), np.array(rows, np.int64), path, trace)
            for dim, birth, death, at, rows, path, trace in placed
        ]

    def cycles(self, count: int = 5) -> list[Feature]:
        """The `count` longest loops, longest first, each with a cycle that exists at its birth."""
        return [feature for feature in self.features(count) if feature.dimension == 1]

    def to_simplex_tree(self, step: int | None = None, *, expand: bool = True) -> Any:
        """The nerve up to a step, by default `last_change`, as a `gudhi.SimplexTree` on the pivots.

        Args:
            step: The last step to include.
            expand: Add the simplices up to dimension `max_dim` + 1. Their number grows as that power of the pivots,
                so for a large nerve pass False, and call `collapse_edges` before `expansion`.
        """
        tree = optional("gudhi", "gudhi").SimplexTree()
        for cells in self._nerve(step):
            steps, positions = np.unique(cells[:, -1], return_inverse=True)
            values = np.array(self._sweep.result().values(self._run, steps.tolist()))
            if len(cells):
                tree.insert_batch(cells[:, :-1].T.astype(np.int32), values[positions])
        if expand:
            tree.expansion(len(self.diagrams))
        return tree

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the persistence diagram with matplotlib, on new axes unless some are given."""
        return _plots.diagram(self.diagrams, self.label, ax)

    def _nerve(self, step: int | None) -> tuple[Integers, Integers]:
        last = (self.last_change or 0) if step is None else _step(step)
        with native_call(self._sweep.threads) as call:
            return self._sweep.result().nerve(call, self._run, last)


def _step(step: int) -> int:
    return min(_options.integer("step", step), 2**32 - 1)


class Sweep(_Diagrams, Sequence[Persistence]):
    """A sequence of `Persistence` results, one for each value of a list. It saves them as one file or page."""

    _runs: list[Persistence]

    def __repr__(self) -> str:
        return f"<Sweep {', '.join(run.label for run in self._runs)}>"

    def _recorded(self) -> Mapping[str, Any]:
        return self[0].parameters

    def consensus(self, dimension: int) -> tuple[int, int]:
        """The commonest number of bars that stand out in a dimension, and how many runs have it."""
        return self._job.result().consensus(_dimension(dimension, self[0]))

    def __len__(self) -> int:
        return len(self._runs)

    @overload
    def __getitem__(self, index: int) -> Persistence: ...
    @overload
    def __getitem__(self, index: slice) -> list[Persistence]: ...
    def __getitem__(self, index: int | slice) -> Persistence | list[Persistence]:
        return self._runs[index]


def compute(job: Job[_native.Persistence]) -> Sweep:
    """Run a job, and gather what its results hold without further work."""
    settle(job)
    result, sweep = job.result(), Sweep()
    runs, (backend, adapter) = result.runs(), result.backend()
    sweep._job, sweep._runs = job, []
    for index, (label, share, diagrams, complete, last_change) in enumerate(runs):
        run = Persistence()
        run.label, run.diagrams, run.complete, run.last_change = label, diagrams, complete, last_change
        run.parameters = dict([share] if share else []) | result.parameters()
        run.backend, run.notes = backend, job.notes()
        run.adapter = (
            None if adapter is None else dict(zip(("name", "api", "driver", "software"), adapter, strict=True))
        )
        run._job, run._sweep, run._run = job, job, index
        if share and len(runs) > 1:
            run._job = Job(job.kind, job.cloud, job.options, job.threads)
            run._job.keep({share[0]: [job.options[share[0]][index]]}, job.stored)
        sweep._runs.append(run)
    return sweep
