"""Figures in matplotlib, which is imported only when one is drawn."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, cast

import numpy as np

from ._errors import optional
from ._types import Floats, Integers

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _axes(ax: Axes | None) -> Axes:
    return cast("Axes", optional("matplotlib.pyplot", "plot").subplots()[1]) if ax is None else ax


def diagram(diagrams: Sequence[Floats], title: str, ax: Axes | None) -> Axes:
    """A persistence diagram, with endless bars on a line above the rest."""
    ax = _axes(ax)
    ends = np.concatenate(diagrams)
    finite = ends[np.isfinite(ends)]
    # An image's values may be negative.
    least = float(finite.min(initial=0))
    span = float(finite.max(initial=least)) - least or 1.0
    low, endless, high = (least + share * span for share in (-0.04, 1.08, 1.14))
    ax.plot([low, high], [low, high], color="0.6", linewidth=0.8)
    if np.isinf(ends).any():
        ax.axhline(endless, color="0.6", linewidth=0.8, linestyle="--")
        ax.annotate("∞", (low, endless), xytext=(-4, 0), textcoords="offset points", ha="right", va="center")
    for dimension, bars in enumerate(diagrams):
        # Bars repeat often on a grid of steps, and drawing each once keeps large diagrams light.
        births, deaths = np.unique(np.minimum(bars, endless), axis=0).T
        ax.scatter(births, deaths, s=22, marker="o^sD"[dimension % 4], alpha=0.8, label=f"$H_{{{dimension}}}$")
    ax.set_yticks([tick for tick in ax.get_yticks() if least <= tick <= least + 1.02 * span])
    ax.set(xlim=(low, high), ylim=(low, high), xlabel="Birth", ylabel="Death", title=title, aspect="equal")
    ax.legend(loc="lower right")
    return ax


def graph(
    centers: Floats, pairs: Integers, sizes: Integers, colors: Sequence[float | str | None], ax: Axes | None
) -> Axes:
    """A graph whose nodes have areas that grow with their sizes."""
    ax = _axes(ax)
    centers = np.pad(centers, ((0, 0), (0, max(0, 2 - centers.shape[1]))))
    xy = centers[:, np.sort(np.argsort(-np.ptp(centers, axis=0), kind="stable")[:2])]
    ax.add_collection(optional("matplotlib.collections", "plot").LineCollection(xy[pairs], colors="0.6", zorder=1))
    areas = 20 + 100 * sizes / sizes.max()
    if any(isinstance(color, str) for color in colors):
        for name in sorted(map(str, set(colors))):
            chosen = np.array([color == name for color in colors])
            ax.scatter(xy[chosen, 0], xy[chosen, 1], s=areas[chosen], label=name, zorder=2)
        ax.legend()
    else:
        shades = np.array(colors, float)
        known = np.isfinite(shades)
        if known.any():
            drawn = ax.scatter(xy[known, 0], xy[known, 1], s=areas[known], c=shades[known], zorder=2)
            ax.figure.colorbar(drawn, ax=ax)
        if not known.all():
            ax.scatter(xy[~known, 0], xy[~known, 1], s=areas[~known], color="0.5" if known.any() else "C0", zorder=2)
    ax.set_aspect("equal", adjustable="datalim")
    return ax
