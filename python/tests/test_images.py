"""The level sets of images against GUDHI's cubical complex."""

import gudhi
import numpy as np
import pandas as pd
import pytest

import boxfilt

SHAPES = [(1, 7), (9, 1), (12, 17), (6, 5, 7), (1, 6, 5)]


def by_gudhi(values, dimensions):
    complex = gudhi.CubicalComplex(top_dimensional_cells=values)
    complex.compute_persistence(homology_coeff_field=2)
    return [sorted(complex.persistence_intervals_in_dimension(k).tolist()) for k in range(dimensions)]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("kind", ["ties", "floats", "wide", "negative", "blank", "infinite"])
def test_level_sets_have_gudhis_diagrams(shape, kind):
    random = np.random.default_rng(len(kind) + sum(shape))
    values = {
        "ties": random.integers(0, 4, shape),
        "floats": random.random(shape),
        "wide": random.integers(0, 10**7, shape),
        "negative": random.normal(size=shape),
        "blank": np.zeros(shape),
        "infinite": np.where(random.random(shape) < 0.2, np.inf, random.normal(size=shape)),
    }[kind].astype(float)
    for filtration, sign in [("sublevel", 1), ("superlevel", -1)]:
        for image in (boxfilt.image_cloud(sign * values), sign * values):
            result = boxfilt.box_filtration(image, filtration=filtration, max_dim=2)
            assert [bars.tolist() for bars in result.diagrams] == by_gudhi(values, 3)


def test_a_bright_ring_is_located_and_compared():
    y, x = np.mgrid[:40, :60] + 0.5
    ring = 100.0 * (abs(np.hypot(x - 35, y - 20) - 12) < 2)
    result = boxfilt.box_filtration(boxfilt.image_cloud(ring), filtration="superlevel")
    (loop,) = result.cycles(1)
    assert result.diagrams[1].tolist() == [[-100, 0]]
    assert np.all(abs(np.hypot(*(loop.path - [35, 20]).T) - 12) < 2)
    assert np.hypot(*(np.array(loop.location) - [35, 20])) < 10
    assert [run.label for run in boxfilt.compare(boxfilt.image_cloud(ring))][1:] == ["sublevel", "superlevel"]


def test_named_points_have_no_level_sets(circle):
    with pytest.raises(ValueError, match="needs an image"):
        boxfilt.box_filtration(pd.DataFrame(circle, columns=["x", "y"]), filtration="sublevel")


def scene(name, side):
    """Where the shapes are."""
    y, x = (np.mgrid[:side, :side] + 0.5) / side
    return {
        "ring": abs(np.hypot(x - 0.5, y - 0.5) - 0.3) < 0.04,
        "most of the image": np.hypot(x - 0.5, y - 0.5) < 0.47,
        "cells over the border": np.hypot(x * 5.5 % 1 - 0.5, y * 5.5 % 1 - 0.5) < 0.3,
        "thin line": abs(x - y) * side < 0.5,
        "speck": np.hypot(x - 0.3, y - 0.6) * side < 4,
    }[name]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", ["ring", "most of the image", "cells over the border", "thin line", "speck"])
@pytest.mark.parametrize("ground", ["clean", "noisy", "ramp", "vignette", "hot and dead pixels"])
@pytest.mark.parametrize("side", [80, 400])
def test_the_shapes_have_the_weight_whatever_their_ground(name, ground, side):
    random, shapes = np.random.default_rng(side), scene(name, side)
    y, x = (np.mgrid[:side, :side] + 0.5) / side - 0.5
    light = {"ramp": 300 * x + 100 * y, "vignette": 300 * np.exp(-(x * x + y * y))}.get(ground, 0)
    spoiled = random.random(shapes.shape) < (3 / side**2 if ground == "hot and dead pixels" else 0)
    for sign in (1, -1):
        image = np.round(1000 + light + sign * 200 * shapes + random.normal(0, 0 if ground == "clean" else 8, x.shape))
        image[spoiled] = random.choice([700, 1300], spoiled.sum())
        cloud = boxfilt.image_cloud(image)
        columns, rows = cloud.points.astype(int).T
        inside, counted = shapes[rows, columns], ~spoiled[rows, columns]
        assert inside.sum() > 0.95 * shapes.sum(), cloud.notes
        assert cloud.weights[inside].sum() > 0.75 * cloud.weights[counted].sum(), cloud.notes


@pytest.mark.filterwarnings("ignore")
def test_an_array_of_colours_is_a_picture():
    ring = scene("ring", 40)
    picture = np.where(ring[..., None], [200, 30, 30], [255, 255, 255])
    for array in (np.uint8(picture), np.float32(picture / 255)):
        assert boxfilt.read_cloud(array).points.tolist() == (np.argwhere(ring)[:, ::-1] + 0.5).tolist()
    with pytest.raises(ValueError, match="coordinates, colours or slices"):
        boxfilt.read_cloud(np.random.default_rng(0).normal(size=(20, 30, 3)))
