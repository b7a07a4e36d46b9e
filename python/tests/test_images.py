"""The level sets of images against GUDHI's cubical complex."""

import gudhi
import numpy as np
import pytest

import boxfilt

SHAPES = [(1, 7), (9, 1), (12, 17), (6, 5, 7), (1, 6, 5)]


def by_gudhi(values, dimensions):
    complex = gudhi.CubicalComplex(top_dimensional_cells=values)
    complex.compute_persistence(homology_coeff_field=2)
    return [sorted(complex.persistence_intervals_in_dimension(k).tolist()) for k in range(dimensions)]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("kind", ["ties", "floats", "wide", "negative"])
def test_level_sets_have_gudhis_diagrams(shape, kind):
    random = np.random.default_rng(len(kind) + sum(shape))
    values = {
        "ties": random.integers(0, 4, shape),
        "floats": random.random(shape),
        "wide": random.integers(0, 10**7, shape),
        "negative": random.normal(size=shape),
    }[kind].astype(float)
    for filtration, sign in [("sublevel", 1), ("superlevel", -1)]:
        result = boxfilt.box_filtration(boxfilt.image_cloud(values), filtration=filtration, max_dim=2)
        assert [bars.tolist() for bars in result.diagrams] == by_gudhi(sign * values, 3)


def test_a_bright_ring_is_located_and_compared():
    y, x = np.mgrid[:40, :60] + 0.5
    ring = 100.0 * (abs(np.hypot(x - 35, y - 20) - 12) < 2)
    result = boxfilt.box_filtration(boxfilt.image_cloud(ring), filtration="superlevel")
    (loop,) = result.cycles(1)
    assert result.diagrams[1].tolist() == [[-100, 0]]
    assert np.all(abs(np.hypot(*(loop.path - [35, 20]).T) - 12) < 2)
    assert np.hypot(*(np.array(loop.location) - [35, 20])) < 10
    assert [run.label for run in boxfilt.compare(boxfilt.image_cloud(ring))][1:] == ["sublevel", "superlevel"]


def test_a_cloud_has_no_level_sets(circle):
    with pytest.raises(ValueError, match="needs an image"):
        boxfilt.box_filtration(circle, filtration="sublevel")
