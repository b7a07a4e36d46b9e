"""The frame that is chosen with no options, in `shape`, `box_filtration` and `box_mapper` alike."""

import pickle
import re
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse
from sklearn.metrics import adjusted_rand_score

import boxfilt

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
DOCS = Path(__file__).parents[2] / "docs"
KINDS = np.arange(600) % 5


def ring(columns=2):
    random = np.random.default_rng(columns)
    angles = random.uniform(0, 2 * np.pi, 500)
    return np.c_[np.cos(angles), np.sin(angles), np.zeros((500, columns - 2))] + random.normal(0, 0.04, (500, columns))


def counts():
    random = np.random.default_rng(1)
    return random.poisson(random.gamma(0.3, 1, (5, 140))[KINDS] * random.uniform(1, 5, (len(KINDS), 1)))


def embeddings():
    random = np.random.default_rng(2)
    directions = random.normal(size=(5, 32))[KINDS] + random.normal(0, 0.3, (len(KINDS), 32))
    return directions * random.lognormal(0, 0.6, (len(KINDS), 1))


def readings(X, **options):
    """The pieces and loops by each analysis."""
    run, graph = boxfilt.box_filtration(X, **options), boxfilt.box_mapper(X, skeleton=True, **options)
    return [
        tuple(boxfilt.shape(X, **options).betti[:2]),
        (run.reading(0).standing_out, run.reading(1).standing_out),
        tuple(graph.betti_numbers[:2]),
    ]


@pytest.mark.parametrize("page", ["clouds.md", "series.md"])
def test_the_manuals_examples_hold(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = re.findall(r"```python\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.DOTALL)
    assert examples and all("assert" in example for example in examples)
    exec("\n".join(examples), {})


@pytest.mark.parametrize("columns", [2, 3, 12])
def test_units_do_not_hide_a_ring(columns):
    units = 10.0 ** np.resize([3, -2, 5, 0, 1], columns)
    assert readings(ring(columns) * units) == [(1, 1)] * 3


@pytest.mark.parametrize("table", [counts, lambda: scipy.sparse.csr_array(counts()), embeddings])
def test_five_kinds_of_row_are_five_pieces_whatever_their_sizes(table):
    assert readings(table()) == [(5, 0)] * 3
    assert adjusted_rand_score(KINDS, boxfilt.shape(table()).pieces) > 0.99


@pytest.mark.parametrize("is_sparse", [False, True])
@pytest.mark.parametrize("normalize", ["counts", "unit"])
def test_the_axes_are_those_of_the_scaled_rows(normalize, is_sparse):
    X = counts().astype(float)
    totals, lengths = X.sum(axis=1, keepdims=True), np.linalg.norm(X, axis=1, keepdims=True)
    scaled = np.log1p(X / totals * np.sort(totals.ravel())[len(X) // 2]) if normalize == "counts" else X / lengths
    _, values, axes = np.linalg.svd(scaled - scaled.mean(axis=0), full_matrices=False)
    result = boxfilt.box_filtration(
        scipy.sparse.csc_array(X) if is_sparse else X, normalize=normalize, project=4, steps=0
    )
    for found in (result.parameters, pickle.loads(pickle.dumps(result)).parameters):
        assert found["mean"] == pytest.approx(scaled.mean(axis=0), abs=1e-6)
        assert abs(np.array(found["matrix"]) @ axes[:4].T) == pytest.approx(np.eye(4), abs=1e-4)
        assert found["variance_kept"] == pytest.approx((values[:4] ** 2).sum() / (values**2).sum(), rel=1e-5)


def test_a_ring_over_a_corner_is_whole_and_keeps_its_place():
    X = (3 * ring() + [0.5, 19.5]) % 20
    assert readings(X, period=20) == [(1, 1)] * 3
    (loop,) = [feature for feature in boxfilt.shape(X, period=20).features if feature.dim == 1]
    assert loop.location == pytest.approx([0.5, 19.5], abs=0.3)


def test_a_cloud_that_fills_its_box_cannot_be_told():
    gas = np.random.default_rng(3).uniform(0, 20, (500, 2))
    assert not boxfilt.shape(gas).cannot_tell
    assert boxfilt.shape(gas, period=[20, 0]).cannot_tell
