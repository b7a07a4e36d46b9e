"""Many clouds at once: as diagrams, and as vectors."""

import json

import numpy as np
import pytest
from gudhi import CubicalComplex
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from support import as_lists, ordered

import boxfilt
from boxfilt._batch import batch_notes
from boxfilt.sklearn import BoxPersistence, BoxProfile

CLOUDS = [boxfilt.example("ring", points=450 + 30 * seed, seed=seed) * (1 + seed / 4) for seed in range(3)]


def test_each_result_is_that_of_its_cloud_with_the_one_choice(tmp_path):
    batch = boxfilt.box_filtrations(CLOUDS)
    assert {"mass", "pixel_size"} <= batch.chosen.keys()
    for result, cloud in zip(batch, CLOUDS, strict=True):
        alone = boxfilt.box_filtration(cloud, **batch.chosen)
        assert (as_lists(result.diagrams), result.parameters) == (as_lists(alone.diagrams), alone.parameters)
        assert result.reading(1).standing_out == 1
    batch.save(tmp_path / "all.csv")
    saved = boxfilt.read_diagrams(tmp_path / "all.csv")
    assert as_lists(saved[f"cloud 2 {batch[2].label}"]) == as_lists(batch[2].diagrams)
    batch.save(tmp_path / "all.json")
    assert len(json.loads((tmp_path / "all.json").read_text())["clouds"]) == 3


def test_a_list_of_values_gives_a_sweep_for_each_cloud():
    batch = boxfilt.box_filtrations([cloud[:40] for cloud in CLOUDS], filtration="dtm", dtm_mass=[0.1, 0.2])
    assert [[run.label for run in sweep] for sweep in batch] == [["dtm-mass=0.1", "dtm-mass=0.2"]] * 3


def test_errors_name_the_cloud():
    with pytest.raises(ValueError, match="cloud 1: a coordinate of size"):
        boxfilt.box_filtrations([CLOUDS[0], [[1e305, 0], [0, 0]]])
    with pytest.raises(ValueError, match="no clouds"):
        boxfilt.box_filtrations([])


def test_a_note_comes_once_and_rare_ones_are_counted():
    assert batch_notes([["a"], [], ["b", "a"]]) == ["clouds 0, 2: a", "cloud 2: b"]
    assert batch_notes([str(cloud)] for cloud in range(7))[5].startswith("clouds 5, 6: further notes")


def test_fit_evens_out_the_units_of_all_clouds_alike():
    model = BoxPersistence().fit([cloud * [1, 500] for cloud in CLOUDS])
    assert model.chosen_["normalize"] != "none"
    for bars in model.transform([cloud * [1, 500] for cloud in CLOUDS]):
        lengths = np.sort(bars[:, 1] - bars[:, 0])
        assert lengths[-1] > 2 * lengths[:-1].max(initial=0)


@pytest.mark.parametrize("wrap", [np.asarray, boxfilt.image_cloud])
def test_level_sets_of_any_images_are_gudhis(wrap):
    random = np.random.default_rng(0)
    holed = random.random((7, 9))
    holed[3, 4] = np.inf
    images = [random.integers(0, 9, (12, 8)), np.zeros((4, 4)), holed, random.random((5, 6, 7))]
    ours = BoxPersistence([0, 1], filtration="sublevel").fit_transform([wrap(image) for image in images])
    for diagrams, image in zip(ours, images, strict=True):
        theirs = CubicalComplex(top_dimensional_cells=image)
        theirs.compute_persistence(2)
        for dimension, bars in enumerate(diagrams):
            assert (
                bars.tolist()
                == np.reshape(ordered(theirs.persistence_intervals_in_dimension(dimension)), (-1, 2)).tolist()
            )


def test_boxes_take_images_too():
    radii = np.hypot(*np.mgrid[-15:16, -15:16])
    images = [boxfilt.image_cloud(1.0 * (abs(radii - radius) < 1.5)) for radius in (9, 12)]
    model = BoxPersistence().fit(images)
    assert model.pixel_size_ == 1
    assert all(np.ptp(bars, axis=1).max() > 3 for bars in model.transform(images))


def test_a_profile_counts_the_bars_alive_on_its_grid():
    model = BoxProfile(n_jobs=2).fit(CLOUDS)
    vectors = model.transform(CLOUDS)
    assert vectors.shape == (3, len(model.get_feature_names_out()))
    for vector, cloud in zip(vectors, CLOUDS, strict=True):
        sweep = boxfilt.box_filtration(cloud, **model.chosen_ | {"steps": None})
        alive = [
            [((run.diagrams[k][:, 0] <= at) & (at < run.diagrams[k][:, 1])).sum() for at in model.values_]
            for k in (0, 1)
            for run in sweep
        ]
        assert vector.tolist() == np.ravel(alive).tolist()
    assert BoxProfile(1).fit_transform(CLOUDS).tolist() == np.hsplit(vectors, 2)[1].tolist()
    assert model.transform([[[0, 0]]]).shape == (1, vectors.shape[1])
    assert model.transform([]).shape == (0, vectors.shape[1])


def test_a_profile_obeys_the_grid_that_is_given():
    model = BoxProfile(1, mass=[0.02, 0.01], pixel_size=10, steps=3).fit(CLOUDS)
    assert (model.labels_, model.values_.tolist(), model.chosen_) == (["mass=0.02", "mass=0.01"], [10, 20, 30], {})
    with pytest.raises(ValueError, match="steps"):
        BoxProfile(steps=0).fit(CLOUDS)


def test_profiles_feed_a_classifier():
    rings = [boxfilt.example("ring", points=300, seed=seed) for seed in range(10)]
    squares = list(np.random.default_rng(0).uniform(-100, 100, (10, 300, 2)))
    model = make_pipeline(BoxProfile(), LogisticRegression()).fit(rings[:5] + squares[:5], [1] * 5 + [0] * 5)
    assert model.predict(rings[5:] + squares[5:]).tolist() == [1] * 5 + [0] * 5
