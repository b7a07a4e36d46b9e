"""The box filtration over both step and mass."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native, _options
from ._arrays import native_cloud
from ._errors import optional, warn
from ._filtration import SharedOptions
from ._job import Job, Locatable, settle
from ._threads import native_call
from ._types import Floats, Integers, Share, Shares

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Bifiltration(Locatable):
    """The Betti numbers of the boxes at each value and mass. It also saves its complex, as .scc or .rivet.

    Attributes:
        values: The value of each step, up to the last at which a Betti number changes.
        masses: The masses, in the order asked for. An α stands for (1 − α)/α over the total weight.
        hilbert: The Betti numbers, indexed by dimension, mass and value.
        notes: The warnings that the runs issued.
    """

    values: Floats
    masses: Floats
    hilbert: Integers
    notes: list[str]

    def __init__(self, job: Job[_native.Bifiltration]) -> None:
        settle(job)
        values, masses, hilbert = job.result().table()
        self._job, self.notes = job, job.notes()
        self.values, self.masses = np.array(values), np.array(masses)
        self.hilbert = hilbert.reshape(-1, len(masses), len(values))

    def __setstate__(self, state: dict[str, Any]) -> None:
        job = state["_job"]
        # Release 98e48ad did not store its ladder of masses among the options.
        if job.stored is None and not (job.options.get("mass") or job.options.get("alpha")):
            job.keep(_options.keywords("run", {"mass": state["masses"].tolist()}))
        super().__setstate__(state)

    def __repr__(self) -> str:
        return f"<Bifiltration of {len(self.masses)} masses by {len(self.values)} values>"

    def to_multipers(self) -> Any:
        """The complex as a multi-critical `multipers.SimplexTreeMulti`. A grade is a value and a negated mass.

        Raises:
            ValueError: If it has more than two million simplices. The message says what to coarsen.
        """
        multipers = optional("multipers", "multipers")
        with native_call(self._job.threads) as call:
            blocks = self._job.result().complex(call)
        tree = multipers.SimplexTreeMulti(num_parameters=2, kcritical=True, dtype=np.float64)
        for vertices, grades in blocks:
            if len(vertices):
                tree.insert_batch(vertices.T, grades.reshape(len(vertices), -1, 2))
        return tree


def bifiltration(
    X: ArrayLike,
    *,
    mass: Share | Shares | None = None,
    alpha: Share | Shares | None = None,
    **options: Unpack[SharedOptions],
) -> Bifiltration:
    """Compute the Betti numbers of the box filtration over both its value and its mass.

    It takes the options of `box_filtration`, but for those of Rips and DTM and `k_optimal`. Without `mass` or `alpha`,
    the masses are a ladder from 0.1 down to 0.001.
    """
    weights = options.pop("weights", None)
    given = _options.keywords("bifiltration", {"mass": mass, "alpha": alpha, **options})
    result = Bifiltration(Job(_native.Bifiltration, native_cloud(X, given, weights), given, given.get("threads")))
    warn(result.notes)
    return result
