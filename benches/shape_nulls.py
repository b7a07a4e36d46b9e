"""Seeded clouds with no loop and no void, for shape_calibration.py. All but the mixtures are one piece."""

from itertools import pairwise

import numpy as np
from shape_clouds import FORK, Kind, Pen, Points, beside, join, length, wave

SIZES = (60, 200, 700, 3_000)
CROSS = [[(-1, 0), (1, 0)], [(0, -1), (0, 1)]]


def mixture(pen: Pen, dimension: int) -> Points:
    """Six Gaussians of unequal weight and spread, well apart."""
    centres = 14 * np.pad(wave(np.arange(6) / 6), [(0, 0), (0, dimension - 2)]) + pen.random.normal(
        0, 0.5, (6, dimension)
    )
    return join(
        *[pen.normal((2 + k) / 27, pen.random.uniform(0.6, 1.2, dimension)) + at for k, at in enumerate(centres)]
    )


def survey(pen: Pen) -> Points:
    """Ten five-point questions on one trait."""
    return np.clip(np.round(3 + pen.normal(1, [0.7]) + pen.normal(1, [0.8] * 10)), 1, 5)


NULLS = {
    "square": Kind((1, 0), SIZES, lambda p: p.box(1)),
    "Gaussian": Kind((1, 0), SIZES, lambda p: p.normal(1, [1, 0.5])),
    "heavy tails": Kind((1, 0), SIZES, lambda p: p.random.standard_t(2, (p.points, 2))),
    "skewed": Kind((1, 0), SIZES, lambda p: np.exp(p.normal(1, [0.7, 0.7]))),
    "line": Kind((1, 0), SIZES, lambda p: p.blur(p.box(1, 1), 0.01, 2)),
    "arc": Kind((1, 0), SIZES[1:], lambda p: p.blur(p.arc(1, turns=0.75), 0.06)),
    "littered arc": Kind((1, 0), SIZES[1:], lambda p: p.littered(p.blur(p.arc(1, turns=0.6), 0.03), 0.3)),
    "littered cross": Kind((1, 0), SIZES[1:], lambda p: p.littered(p.blur(p.wires(CROSS), 0.03), 0.25)),
    "fork": Kind((1, 0), SIZES[1:], lambda p: p.blur(p.wires(FORK), 0.03)),
    "zigzag": Kind((1, 0), SIZES[1:], lambda p: p.blur(p.wires(pairwise((x / 2, x % 2) for x in range(4))), 0.03)),
    "counts": Kind((1, 0), SIZES, lambda p: p.random.poisson([4, 9], (p.points, 2)).astype(float)),
    "mixture": Kind((6, 0), SIZES[2:], lambda p: mixture(p, 2)),
    "cube": Kind((1, 0, 0), SIZES, lambda p: p.box(1, 3)),
    "Gaussian in space": Kind((1, 0, 0), SIZES, lambda p: p.normal(1, [1, 0.7, 0.4])),
    "heavy tails in space": Kind((1, 0, 0), SIZES, lambda p: p.random.standard_t(3, (p.points, 3))),
    "saddle": Kind((1, 0, 0), SIZES, lambda p: p.blur(beside(x := p.box(1), x[:, 0] * x[:, 1]), 0.01)),
    "bowl": Kind((1, 0, 0), SIZES[1:], lambda p: p.littered(p.blur(beside(x := p.box(1), length(x) ** 2), 0.03), 0.2)),
    "mixture in space": Kind((6, 0, 0), SIZES[2:], lambda p: mixture(p, 3)),
    "Gaussian in 6": Kind((1, 0, 0), SIZES, lambda p: p.normal(1, 1 / np.arange(1, 7))),
    "survey": Kind((1, 0, 0), SIZES, survey),
}
