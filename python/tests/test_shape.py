"""`boxfilt.shape` hands over the library's answer. tests/shape checks that answer on many kinds of cloud."""

import inspect
import io
import json
import pickle

import numpy as np
import pytest
import tifffile
from stored import holds, opened, saved_text

import boxfilt
from boxfilt import _native

ANGLES = np.random.default_rng(0).uniform(0, 2 * np.pi, 300)
RING = np.column_stack([np.cos(ANGLES), np.sin(ANGLES)]) + np.random.default_rng(1).normal(0, 0.04, (300, 2))


@pytest.fixture(scope="module")
def ring():
    return boxfilt.shape(RING)


def test_the_answer_is_in_numbers_and_in_words(ring):
    assert (ring.betti, ring.cannot_tell) == ([1, 1], [])
    assert str(ring).startswith("The dense part has 1 piece and 1 loop.")
    piece, loop = ring.features
    assert (piece.score, piece.trace.shape, loop.verdict) == (np.inf, (0, 2), "clear")
    assert np.allclose(np.hypot(*loop.trace.T), 1, atol=0.1)
    assert boxfilt.box_filtration(RING, **ring.run_options).reading(1).standing_out == 1


def test_the_suggested_run_is_of_the_same_cloud():
    series = np.sin(np.arange(900) / 7)[:, None] + np.random.default_rng(2).normal(0, 0.03, (900, 1))
    options = boxfilt.shape(series, delay=2, scale=10).run_options
    assert boxfilt.box_filtration(series, **options).reading(1).standing_out == 1
    assert boxfilt.shape(RING, weights=np.full(300, 2)).run_options["weights"].sum() == 600


def test_phases_follow_the_angle_and_survive_a_pickle(ring):
    copy = pickle.loads(pickle.dumps(ring))
    assert (copy.pieces == 0).mean() > 0.98
    turns = np.exp(2j * np.pi * copy.phases[:, 0])
    assert max(abs(np.nanmean(turns * np.exp(sign * 1j * ANGLES))) for sign in (1, -1)) > 0.98


def test_rows_of_weight_zero_keep_their_place():
    found = boxfilt.shape(RING, weights=np.sin(ANGLES) < 0.7)
    assert (found.betti, found.phases.shape) == ([1, 0], (300, 0))
    assert (found.pieces[np.sin(ANGLES) >= 0.7] == -1).all()


def test_a_series_is_embedded():
    assert boxfilt.shape(np.sin(np.arange(500) / 5), delay=2).betti == [1, 1]


def test_every_option_is_a_keyword():
    keywords = set(inspect.signature(boxfilt.shape).parameters)
    assert keywords - {"X", "weights"} == set(_native.settings("shape"))
    with pytest.raises(ValueError, match="max_dim is 3"):
        boxfilt.shape(RING, max_dim=3)


def test_an_image_has_a_label_image_that_survives_a_pickle(tmp_path):
    y, x = np.mgrid[:60, :90]
    truth = 1 * (np.hypot(x - 25, y - 30) < 14) + 2 * (np.hypot(x - 65, y - 20) < 8)
    image = 50 + 100 * (truth > 0) + np.random.default_rng(3).normal(0, 10, truth.shape)
    found = pickle.loads(pickle.dumps(boxfilt.shape(boxfilt.image_cloud(image))))
    assert (found.labels == truth).mean() > 0.99
    assert [(piece.size, piece.size_dim) for piece in found.features] == [
        ((found.labels == k).sum(), 2) for k in (1, 2)
    ]
    found.save(tmp_path / "labels.tif")
    assert np.array_equal(tifffile.imread(tmp_path / "labels.tif"), found.labels)


def saved(found, path):
    found.save(path)
    return path.read_text()


def test_a_pickle_is_drawn_from_what_it_stored(tmp_path):
    found = boxfilt.shape(RING * [1e4, 1])
    copy = pickle.loads(pickle.dumps(found))
    for name in ("shape.json", "shape.csv", "shape.svg"):
        assert saved(copy, tmp_path / name) == saved(found, tmp_path / name), name
    # No search would find this.
    copy = pickle.loads(pickle.dumps(found))
    copy.cannot_tell.append("it was edited")
    assert json.loads(saved(copy, tmp_path / "shape.json"))["cannot_tell"] == ["it was edited"]


def test_a_shape_of_the_last_release_keeps_its_document_and_its_rows(tmp_path):
    old = opened("shape")
    assert holds(json.loads(saved(old, tmp_path / "shape.json")), json.loads(saved_text("shape", "json")))
    assert "loop 0" in old.to_html()
    # That release did not store its rows, so they go by the places of its features.
    _, pieces, phases = np.genfromtxt(io.StringIO(saved_text("shape", "csv")), delimiter=",", skip_header=1).T
    assert (old.pieces == np.nan_to_num(pieces, nan=-1)).mean() > 0.98
    assert np.nanmax(abs(old.phases[:, 0] - phases)) < 1e-4
