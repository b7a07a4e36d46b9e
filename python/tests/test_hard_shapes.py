"""Clouds on which chance or noise tempts `shape` and the skeleton to a wrong count. Each seed is one that does."""

import numpy as np
import pytest

import boxfilt

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def circle(rng, count):
    angles = rng.uniform(0, 2 * np.pi, count)
    return np.column_stack([np.cos(angles), np.sin(angles)])


def thick_ring(rng):
    """In ten columns, whose noise is as wide as the hole."""
    return np.pad(1.7 * circle(rng, 8000), [(0, 0), (0, 8)]) + rng.normal(size=(8000, 10)) * np.linspace(0.5, 0.4, 10)


def noisy_ring(rng):
    return circle(rng, 3000) + rng.normal(0, 0.2, (3000, 2))


def small_ring(rng):
    return circle(rng, 700) + rng.normal(0, 0.1, (700, 2))


def blob(rng):
    return rng.normal(size=(500, 2))


def bridged_blobs(rng):
    along = np.minimum(rng.uniform(0, 2.5, (3000, 1)), 1)
    return np.eye(3)[rng.integers(3, size=3000)] * along + rng.normal(0, 0.05, (3000, 3))


def lattice(rng):
    walls = rng.integers(10, size=6000)
    points = np.column_stack([walls % 5, rng.uniform(0, 4, 6000)])
    return np.where(walls[:, None] < 5, points, points[:, ::-1]) + rng.normal(0, 0.03, (6000, 2))


def pretzel(rng):
    """The surface of three solid rings in a row."""
    round_hole, round_tube, centres = circle(rng, 8000), circle(rng, 8000), 60.0 * np.arange(3)
    points = np.column_stack([(30 + 9 * round_tube[:, :1]) * round_hole, 9 * round_tube[:, 1]])
    points[:, 0] += rng.choice(centres, 8000)
    x, y, z = points.T[:, :, None]
    return points[(np.hypot(np.hypot(x - centres, y) - 30, z) > 8.999).all(1)]


def spiral_on_sphere(count):
    heights, angles = np.linspace(-1, 1, count), np.pi * (3 - 5**0.5) * np.arange(count)
    radii = np.sqrt(1 - heights**2)
    return np.column_stack([radii * np.cos(angles), radii * np.sin(angles), heights])


def uneven_sphere(rng):
    """An even mesh with coarse patches, and more points than a first sample."""
    fine, coarse, phase = spiral_on_sphere(45_000), spiral_on_sphere(8_000), rng.uniform(0, 7, 3)
    is_coarse = [np.sin(7 * points + phase).prod(1) > 0.3 for points in (fine, coarse)]
    return np.concatenate([fine[~is_coarse[0]], coarse[is_coarse[1]]])


CASES = [
    (thick_ring, 3, (1, 1, 0)),
    (noisy_ring, 1, (1, 1, 0)),
    (small_ring, 60, (1, 1, 0)),
    (blob, 34, (1, 0, 0)),
    (bridged_blobs, 19, (1, 0, 3)),
    (lattice, 1000, (1, 16, 0)),
    (pretzel, 11, (1, 3, 0)),
]


@pytest.mark.parametrize(("draw", "seed", "counts"), CASES)
def test_the_skeleton_has_the_true_pieces_loops_and_tips(draw, seed, counts):
    skeleton = boxfilt.box_mapper(draw(np.random.default_rng(seed)), skeleton=True)
    assert (*skeleton.betti_numbers[:2], len(skeleton.tips)) == counts


def test_a_chance_hole_in_a_sample_of_a_mesh_is_no_loop():
    assert boxfilt.shape(uneven_sphere(np.random.default_rng(0)), max_dim=1).betti == [1, 0]
