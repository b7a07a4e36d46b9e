"""The bifiltration against single runs, and against what multipers computes from its complex."""

import json
import pickle

import multipers
import numpy as np
import pytest

import boxfilt

pytestmark = pytest.mark.filterwarnings("ignore")


def hilbert_by_multipers(complex, result, dimension):
    """The Hilbert function is the sum of its signed measure over the grades at or below each cell."""
    grid = [result.values, np.sort(-result.masses)]
    slicer = multipers.Slicer(complex)
    ((grades, signs),) = multipers.signed_measure(slicer, degree=dimension, grid=grid, invariant="hilbert")
    below = (grades[:, 0] <= result.values[:, None]) & (grades[:, 1] <= -result.masses[:, None, None])
    return below @ signs


@pytest.mark.parametrize(("points", "options"), [(150, {"cover": "point", "step": 5}), (3000, {"pixel_size": 7})])
def test_multipers_finds_the_same_hilbert_function(points, options):
    result = boxfilt.bifiltration(boxfilt.example("ring", points=points), mass=[0.01, 0.1, 0.04], **options)
    complex = result.to_multipers()
    assert complex.is_kcritical and result.hilbert[1].any()
    for dimension in (0, 1):
        assert hilbert_by_multipers(complex, result, dimension).tolist() == result.hilbert[dimension].tolist()


def test_the_table_is_that_of_single_runs_and_of_the_document(tmp_path):
    cloud, weights = np.asarray(boxfilt.example("ring", points=500)), 1 + np.arange(500) % 3
    result = pickle.loads(pickle.dumps(boxfilt.bifiltration(cloud, pixel_size=5, weights=weights)))
    for row, mass in enumerate(result.masses):
        single = boxfilt.box_filtration(np.repeat(cloud, weights, axis=0), pixel_size=5, mass=mass)
        for table, bars in zip(result.hilbert, single.diagrams, strict=True):
            assert table[row].tolist() == [np.sum((bars[:, 0] <= v) & (v < bars[:, 1])) for v in result.values]
    result.save(tmp_path / "table.json")
    document = json.loads((tmp_path / "table.json").read_text())
    assert (document["format"], document["hilbert"]) == ("boxfilt.bifiltration/1", result.hilbert.tolist())
    assert "Bifiltration" in result.to_html()
