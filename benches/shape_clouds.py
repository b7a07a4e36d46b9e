"""Seeded clouds of known shape, for shape_accuracy.py and shape_speed.py. Each is drawn about 2 across."""

import zlib
from collections.abc import Callable, Iterable, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]


class Pen:
    """Draws the parts of one cloud. Sizes are shares of its number of points."""

    def __init__(self, name: str, points: int, seed: int) -> None:
        self.random = np.random.default_rng([seed, points, zlib.crc32(name.encode())])
        self.points = points

    def uniform(self, share: float, high: float = 1, low: float = 0) -> Points:
        return self.random.uniform(low, high, round(share * self.points))

    def normal(self, share: float, deviations: Sequence[float] | Points) -> Points:
        return self.random.standard_normal((round(share * self.points), len(deviations))) * deviations

    def blur(self, points: Points, deviation: float, dimension: int = 0) -> Points:
        """Adds noise, on further axes too if `dimension` asks for them."""
        noisy = deviation * self.random.standard_normal((len(points), max(dimension, points.shape[1])))
        noisy[:, : points.shape[1]] += points
        return noisy

    def arc(self, share: float, radius: float = 1, at: Sequence[float] = (0, 0), turns: float = 1) -> Points:
        return radius * wave(self.uniform(share, turns)) + at

    def box(self, share: float, dimension: int = 2, half: float = 1) -> Points:
        return self.random.uniform(-half, half, (round(share * self.points), dimension))

    def sphere(self, share: float = 1, dimension: int = 3) -> Points:
        points = self.normal(share, [1] * dimension)
        return points / length(points)[:, None]

    def solid(self, dimension: int, inside: Callable[[Points], NDArray[np.bool_]]) -> Points:
        points = self.box(20, dimension)
        return points[inside(points)][: self.points]

    def wires(self, ends: Iterable[object]) -> Points:
        starts, stops = np.array(list(ends), float).transpose(1, 0, 2)
        lengths = length(stops - starts)
        chosen = self.random.choice(len(lengths), self.points, p=lengths / lengths.sum())
        return np.asarray(starts[chosen] + self.uniform(1)[:, None] * (stops - starts)[chosen])

    def littered(self, points: Points, share: float) -> Points:
        """Replaces a share of the points by ones spread evenly over their bounding box."""
        count = round(share * len(points))
        litter = self.random.uniform(points.min(0), points.max(0), (count, points.shape[1]))
        return join(litter, self.random.permutation(points)[count:])


def join(*parts: Points) -> Points:
    return np.concatenate(parts)


def beside(*columns: Points) -> Points:
    return np.column_stack(columns)


def length(points: Points) -> Points:
    return np.asarray(np.sqrt((points * points).sum(1)))


def wave(turns: Points) -> Points:
    return beside(np.cos(2 * np.pi * turns), np.sin(2 * np.pi * turns))


def tube(round_axis: Points, round_tube: Points, radius: float) -> Points:
    section = radius * wave(round_tube)
    return beside((1 + section[:, :1]) * wave(round_axis), section[:, 1])


def spiral(turns: Points) -> Points:
    return turns[:, None] * wave(turns)


def lattice(count: int, dimension: int) -> Points:
    side = np.linspace(-1, 1, round(count ** (1 / dimension)))
    return np.stack(np.meshgrid(*[side] * dimension), -1).reshape(-1, dimension)


def band(pen: Pen) -> Points:
    turns, across = pen.uniform(1), pen.uniform(1, 0.3, -0.3)
    section = across[:, None] * wave(turns / 2)
    return beside((1 + section[:, :1]) * wave(turns), section[:, 1])


def bumps(pen: Pen, turns: float) -> Points:
    """Sixty cells, each of which responds near its own phase."""
    offsets = wave(pen.uniform(1, turns)) @ wave(np.arange(60) / 60).T
    return pen.blur(np.exp(6 * (offsets - 1)), 0.15)


def tree(pen: Pen, dimension: int) -> Points:
    """A binary tree, each of whose branches has an axis of its own."""
    nodes = np.zeros((7, 7))
    for node in range(1, 7):
        nodes[node] = nodes[(node - 1) // 2] + np.eye(7)[node]
    return pen.blur(pen.wires((nodes[node], nodes[(node - 1) // 2]) for node in range(1, 7)), 0.05, dimension)


class Kind(NamedTuple):
    betti: tuple[int, ...]
    sizes: tuple[int, ...]
    draw: Callable[[Pen], Points]


SMALL, LARGE, SPACE, WIDE = (300, 3_000), (1_500, 30_000), (3_000, 30_000), (800, 10_000)
CORNERS = [(1, 1, 1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1)]
PANES = [[(-1, at), (1, at)] for at in (-1, -1 / 3, 1 / 3, 1)]
FORK = [[(0, -1), (0, 0)], [(0, 0), (-0.6, 0.5)], [(0, 0), (0.6, 0.5)], [(0.6, 0.5), (0.4, 1)], [(0.6, 0.5), (1, 0.7)]]
HOLES = np.array([(-0.5, -0.4, 0.35), (0.45, 0.4, 0.3), (0.5, -0.5, 0.22)])

KINDS = {
    # Loops in the plane
    "circle": Kind((1, 1), (60, 1_000), lambda p: p.blur(p.arc(1), 0.05)),
    "exact circle": Kind((1, 1), (24, 5_000), lambda p: wave(np.arange(p.points) / p.points)),
    "littered circle": Kind((1, 1), (150, 100_000), lambda p: p.littered(p.arc(1), 0.33)),
    "blurred circle": Kind((1, 1), SMALL, lambda p: p.blur(p.arc(1), 0.22)),
    "lopsided circle": Kind(
        (1, 1), (600, 20_000), lambda p: p.blur(wave(p.random.vonmises(0, 1, p.points) / 6.283), 0.05)
    ),
    "rounded circle": Kind((1, 1), LARGE, lambda p: np.round(p.blur(p.arc(1), 0.08), 1)),
    "flat ellipse": Kind((1, 1), SMALL, lambda p: p.blur(p.arc(1), 0.06) * [1, 0.01]),
    "annulus": Kind((1, 1), (500, 20_000), lambda p: p.solid(2, lambda x: abs(length(x) - 0.7) < 0.3)),
    "theta": Kind((1, 2), (400, 5_000), lambda p: p.blur(join(p.arc(0.75), p.box(0.25) * [1, 0]), 0.04)),
    "window": Kind((1, 9), LARGE, lambda p: p.littered(p.blur(p.wires([*PANES, *np.flip(PANES, 2)]), 0.015), 0.1)),
    "two circles": Kind(
        (2, 2), (400, 8_000), lambda p: p.littered(p.blur(join(p.arc(0.5), p.arc(0.5, 0.7, (2.6, 0))), 0.04), 0.15)
    ),
    "far circles": Kind((2, 2), SMALL, lambda p: p.blur(join(p.arc(0.5), p.arc(0.5, 1, (60, 0))), 0.05)),
    "tiny and large": Kind(
        (2, 2), LARGE, lambda p: join(p.blur(p.arc(0.8), 0.04), p.blur(p.arc(0.2, 0.07, (1.6, 0)), 0.004))
    ),
    "three nested": Kind((3, 3), LARGE, lambda p: p.blur(join(p.arc(0.5), p.arc(0.33, 0.66), p.arc(0.17, 0.33)), 0.02)),
    "lollipop": Kind((1, 1), SMALL, lambda p: p.blur(join(p.arc(0.6, 0.5), p.box(0.4) * [0.75, 0] + [1.25, 0]), 0.04)),
    "holed plate": Kind(
        (1, 3), (2_500, 30_000), lambda p: p.solid(2, lambda x: np.all([length(x - h[:2]) > h[2] for h in HOLES], 0))
    ),
    # None in the plane
    "few points": Kind((1, 0), (12, 50), lambda p: p.box(1)),
    "disc": Kind((1, 0), (150, 1_000, 30_000), lambda p: p.solid(2, lambda x: length(x) < 1)),
    "lattice": Kind((1, 0), (100, 2_500), lambda p: lattice(p.points, 2)),
    "whole numbers": Kind((1, 0), (500, 50_000), lambda p: np.round(p.normal(1, [4, 3]))),
    "skewed": Kind((1, 0), SMALL, lambda p: np.exp(p.normal(1, [0.8, 0.8]))),
    "cauchy": Kind((1, 0), LARGE, lambda p: p.normal(1, [1, 1]) / abs(p.normal(1, [1]))),
    "banana": Kind((1, 0), SMALL, lambda p: (x := p.normal(1, [1, 0.3])) + x[:, :1] ** 2 * [0, 0.7]),
    "letter C": Kind((1, 0), (300, 3_000, 30_000), lambda p: p.littered(p.blur(p.arc(1, turns=0.82), 0.04), 0.1)),
    "spiral": Kind((1, 0), LARGE, lambda p: p.blur(spiral(p.uniform(1, 9, 0.25) ** 0.5), 0.06)),
    "zigzag": Kind((1, 0), SMALL, lambda p: p.blur(p.wires(pairwise((x / 2, x % 2) for x in range(5))), 0.02)),
    "fork": Kind((1, 0), SMALL, lambda p: p.littered(p.blur(p.wires(FORK), 0.02), 0.2)),
    # Pieces
    "two on a line": Kind((2, 0), (100, 5_000), lambda p: join(p.normal(0.6, [1]), p.normal(0.4, [1]) + 9)),
    "moons": Kind(
        (2, 0),
        (300, 3_000, 30_000),
        lambda p: p.blur(join(p.arc(0.5, turns=0.5), [1, 0.5] - p.arc(0.5, turns=0.5)), 0.06),
    ),
    "two spirals": Kind(
        (2, 0), LARGE, lambda p: p.blur(join(*[s * spiral(p.uniform(0.5, 3, 0.1) ** 0.5) for s in (1, -1)]), 0.03)
    ),
    "unequal blobs": Kind(
        (3, 0),
        (500, 20_000),
        lambda p: join(
            p.normal(0.7, [1, 1]),
            p.normal(0.2, [0.15, 0.15]) + np.array([6, 0]),
            p.normal(0.1, [0.5, 0.5]) + np.array([0, 8]),
        ),
    ),
    "stripes": Kind(
        (3, 0), (600, 6_000), lambda p: join(*[p.normal(1 / 3, [1, 0.04]) + np.array([0, y]) for y in (0, 0.4, 0.8)])
    ),
    "twelve blobs": Kind(
        (12, 0),
        LARGE,
        lambda p: p.littered(join(*[p.normal(1 / 12, [0.08, 0.08]) + divmod(i, 4) for i in range(12)]), 0.15),
    ),
    "ring of blobs": Kind(
        (6, 0), (600, 6_000), lambda p: join(*[p.normal(1 / 6, [0.09, 0.09]) + at for at in wave(np.arange(6) / 6)])
    ),
    # Space
    "sphere": Kind((1, 0, 1), (300, 5_000), lambda p: p.blur(p.sphere(), 0.03)),
    "ellipsoid": Kind((1, 0, 1), SPACE, lambda p: p.littered(p.blur(p.sphere(), 0.03) * [1, 0.6, 0.3], 0.2)),
    "two spheres": Kind(
        (2, 0, 2), SPACE, lambda p: p.blur(join(p.sphere(0.6), 0.7 * p.sphere(0.4) + [2.6, 0, 0]), 0.03)
    ),
    "nested spheres": Kind((2, 0, 2), SPACE, lambda p: p.blur(join(p.sphere(0.75), 0.5 * p.sphere(0.25)), 0.02)),
    "thick shell": Kind((1, 0, 1), SPACE, lambda p: p.solid(3, lambda x: abs(length(x) - 0.8) < 0.2)),
    "torus": Kind((1, 2, 1), (2_000, 30_000), lambda p: p.blur(tube(p.uniform(1), p.uniform(1), 0.4), 0.015)),
    "solid torus": Kind(
        (1, 1, 0), SPACE, lambda p: p.solid(3, lambda x: np.hypot(length(x[:, :2]) - 0.7, x[:, 2]) < 0.3)
    ),
    "pipe": Kind((1, 1, 0), (1_000, 20_000), lambda p: p.blur(beside(p.arc(1, 0.5), p.box(1, 1)), 0.02)),
    "twisted band": Kind((1, 1, 0), (1_000, 20_000), lambda p: p.blur(band(p), 0.02)),
    "trefoil": Kind(
        (1, 1, 0), (800, 20_000), lambda p: p.littered(p.blur(tube(2 * (t := p.uniform(1)), 3 * t, 0.45), 0.03), 0.1)
    ),
    "chain": Kind(
        (3, 3, 0),
        LARGE,
        lambda p: p.blur(join(*[np.insert(p.arc(1 / 3, 1, (1.4 * i, 0)), 1 + i % 2, 0, 1) for i in range(3)]), 0.04),
    ),
    "wire tetrahedron": Kind(
        (1, 3, 0), (800, 20_000), lambda p: p.littered(p.blur(p.wires(combinations(CORNERS, 2)), 0.04), 0.15)
    ),
    "helix": Kind((1, 0, 0), (800, 20_000), lambda p: p.blur(beside(wave(t := p.uniform(1, 3)), 0.7 * t), 0.04)),
    "rolled sheet": Kind(
        (1, 0, 0), (2_000, 30_000), lambda p: p.blur(beside(spiral(p.uniform(1, 2.25, 0.75)), p.box(1, 1, 1.7)), 0.02)
    ),
    "cup": Kind((1, 0, 0), (1_000, 20_000), lambda p: p.blur((x := p.sphere(1.25))[x[:, 2] < 0.6], 0.02)),
    "ball": Kind((1, 0, 0), (200, 3_000, 30_000), lambda p: p.solid(3, lambda x: length(x) < 1)),
    "cubic lattice": Kind((1, 0, 0), (1_000,), lambda p: lattice(p.points, 3)),
    "five blobs": Kind(
        (5, 0, 0),
        (300, 10_000),
        lambda p: join(*[p.normal(0.2, [0.2, 0.15, 0.1]) + at for at in [*CORNERS, (0, 0, 0)]]),
    ),
    # Many dimensions
    "circle in 200": Kind((1, 1, 0), (200, 3_000), lambda p: p.blur(p.arc(1), 0.12, 200)),
    "tuning curves": Kind((1, 1, 0), (300, 5_000), lambda p: bumps(p, 1)),
    "open tuning curves": Kind((1, 0, 0), (300, 5_000), lambda p: bumps(p, 0.7)),
    "eight in 12": Kind(
        (1, 2, 0),
        WIDE,
        lambda p: p.blur(
            join(*[np.roll(beside(p.arc(0.5, 1, (1, 0)), np.zeros((p.points // 2, 2))), i, 1) for i in (0, 2)]),
            0.06,
            12,
        ),
    ),
    "sphere in 30": Kind((1, 0, 1), WIDE, lambda p: p.blur(p.sphere(), 0.08, 30)),
    "torus in 4": Kind(
        (1, 2, 1), (1_500, 20_000), lambda p: p.littered(p.blur(beside(p.arc(1), p.arc(1, 0.8)), 0.04), 0.1)
    ),
    "3-sphere": Kind((1, 0, 0), WIDE, lambda p: p.sphere(1, 4)),
    "tree in 40": Kind((1, 0, 0), WIDE, lambda p: tree(p, 40)),
    "noise in 8": Kind((1, 0, 0), (100, 5_000), lambda p: p.box(1, 8)),
    "noise in 100": Kind((1, 0, 0), (60, 2_000), lambda p: p.normal(1, [1] * 100)),
    "heavy tails in 10": Kind((1, 0, 0), WIDE, lambda p: p.random.standard_t(2, (p.points, 10))),
    "seven blobs in 20": Kind(
        (7, 0, 0),
        (400, 10_000),
        lambda p: join(*[p.normal(i / 35, [0.06 + 0.006 * i] * 20) + np.eye(20)[i] for i in range(2, 9)]),
    ),
}


def cloud(name: str, points: int, seed: int) -> Points:
    """One draw, in a random order, orientation, position and unit."""
    pen = Pen(name, points, seed)
    drawn = pen.random.permutation(KINDS[name].draw(pen))
    rotation, _ = np.linalg.qr(pen.random.standard_normal((drawn.shape[1],) * 2))
    unit = np.exp(pen.random.uniform(-7, 7))
    return np.asarray(unit * (drawn @ rotation + pen.random.uniform(-9, 9, drawn.shape[1])))
