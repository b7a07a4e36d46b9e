import pickle

import numpy as np
import pandas as pd
import pytest
from gudhi.representations import DiagramSelector, Landscape
from gudhi.sklearn import RipsPersistence
from scipy.spatial.distance import pdist
from sklearn import config_context
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import Pipeline
from sklearn.svm import SVC
from sklearn.utils import get_tags
from support import as_lists, ordered

from boxfilt import box_filtration, example
from boxfilt.sklearn import BoxPersistence

CLOUDS = [example("noisy-circle", points=50 + seed, seed=seed) for seed in range(4)]


@pytest.mark.parametrize("dimensions", [1, [1], [1, 0], np.array([0, 1])])
def test_output_is_nested_as_gudhi_nests_it(dimensions):
    ours = BoxPersistence(dimensions, filtration="rips").fit_transform(CLOUDS)
    theirs = RipsPersistence(dimensions, homology_coeff_field=2).fit_transform(CLOUDS)
    for a, b in zip(ours, theirs, strict=True):
        assert type(a) is type(b)
        for x, y in [(a, b)] if np.ndim(dimensions) == 0 else zip(a, b, strict=True):
            np.testing.assert_allclose(x, ordered(y), rtol=1e-6)


def test_default_lengths_are_settled_once_in_fit():
    clouds = [CLOUDS[0] * 10, CLOUDS[1], CLOUDS[2] / 2, [[3, 3]]]
    model = BoxPersistence(0, alpha=0.5).fit(clouds)
    assert (model.cover_, model.pixel_size_, model.step_, model.pixel_size) == ("pixel", 2, 2, None)
    assert box_filtration(clouds[0]).parameters["pixel_size"] >= 10
    expected = [box_filtration(cloud, alpha=0.5, pixel_size=2).diagrams[0] for cloud in clouds]
    assert as_lists(model.transform(clouds)) == as_lists(expected)
    assert as_lists(model.transform(clouds[:1])) == as_lists(expected[:1])
    assert model.transform([]) == []


@pytest.mark.parametrize("options", [{}, {"scale": 0.01}, {"normalize": "whiten"}, {"pixel_size": 3}, {"step": 7}])
@pytest.mark.parametrize("name", ["noisy-ellipse", "torus", "loop-10d"])
def test_one_cloud_settles_as_it_would_alone(name, options):
    cloud = example(name, points=40)
    model = BoxPersistence(**options).fit([cloud])
    alone = box_filtration(cloud, steps=0, **options).parameters
    assert (model.cover_, model.pixel_size_, model.step_) == (alone["cover"], alone["pixel_size"], alone["step"])


def test_it_clones_and_pickles():
    model = BoxPersistence([0, 1], alpha="1/3", n_jobs=2).fit(CLOUDS)
    assert clone(model).get_params() == model.get_params()
    with pytest.raises(NotFittedError):
        clone(model).transform(CLOUDS)
    copy = pickle.loads(pickle.dumps(model))
    assert list(map(as_lists, copy.transform(CLOUDS))) == list(map(as_lists, model.transform(CLOUDS)))


def test_pandas_output_has_a_column_for_each_dimension():
    frame = BoxPersistence([0, 1]).set_output(transform="pandas").fit_transform(CLOUDS)
    assert list(frame.columns) == ["H0", "H1"]
    assert frame["H0"][2].tolist() == box_filtration(CLOUDS[2]).diagrams[0].tolist()


def test_pandas_output_at_the_default_dimension():
    clouds = pd.Series(CLOUDS, index=list("abcd"))
    with config_context(transform_output="pandas"):
        everywhere = BoxPersistence().fit_transform(clouds)
    for frame in (BoxPersistence().set_output(transform="pandas").fit_transform(clouds), everywhere):
        assert (list(frame.columns), list(frame.index)) == (["H1"], list("abcd"))
        assert as_lists(frame["H1"]) == as_lists(BoxPersistence().fit_transform(CLOUDS))
    assert BoxPersistence().set_output(transform="pandas").fit_transform(CLOUDS[:1] * 2).shape == (2, 1)


def test_generators_and_stacked_clouds_are_taken_as_the_tags_say():
    clouds = [cloud[:50] for cloud in CLOUDS]
    expected = as_lists(BoxPersistence().fit_transform(clouds))
    assert as_lists(BoxPersistence().fit_transform(cloud for cloud in clouds)) == expected
    assert as_lists(BoxPersistence().fit(iter(clouds)).transform(iter(clouds))) == expected
    assert as_lists(BoxPersistence().fit_transform(np.stack(clouds))) == expected
    tags = get_tags(BoxPersistence()).input_tags
    assert (tags.two_d_array, tags.three_d_array) == (False, True)


def test_a_warning_comes_once_and_names_its_clouds():
    solid = np.c_[CLOUDS[0], np.zeros(50)]
    with pytest.warns(UserWarning) as caught:
        BoxPersistence(0).fit(CLOUDS).transform([solid, CLOUDS[1], solid])
    messages = [str(warning.message) for warning in caught if "fitted" in str(warning.message)]
    assert len(messages) == 1 and messages[0].startswith("clouds 0, 2: has 3 dimensions")


def test_far_rows_do_not_set_the_lengths():
    strays = [np.r_[cloud, [[-99999, -99999]]] for cloud in CLOUDS]
    assert BoxPersistence().fit(strays).pixel_size_ == BoxPersistence().fit(CLOUDS).pixel_size_


def test_distance_matrices_of_different_sizes():
    diagrams = BoxPersistence(filtration="rips", distances=True).fit_transform([pdist(cloud) for cloud in CLOUDS])
    for ours, theirs in zip(diagrams, BoxPersistence(filtration="rips").fit_transform(CLOUDS), strict=True):
        np.testing.assert_allclose(ours, theirs)


def test_a_grid_search_finds_the_alpha_that_tells_rings_from_discs():
    rings = [example("ring", points=450, seed=seed)[:300] for seed in range(6)]
    discs = [ring * np.sqrt(np.random.default_rng(0).random((300, 1))) for ring in rings]
    steps = [
        ("boxes", BoxPersistence(pixel_size=5)),
        ("finite", DiagramSelector(use=True)),
        ("landscape", Landscape(num_landscapes=1, resolution=30, sample_range=[0, 150])),
        ("classify", SVC()),
    ]
    # At α = 0 nothing grows, so there is nothing to learn from.
    search = GridSearchCV(Pipeline(steps), {"boxes__alpha": [0, 0.1]}, cv=2, error_score="raise")
    search.fit(rings + discs, [1] * 6 + [0] * 6)
    assert (search.best_params_, search.best_score_) == ({"boxes__alpha": 0.1}, 1)


@pytest.mark.parametrize(
    ("options", "clouds", "message"),
    [
        ({}, [CLOUDS[0], [[0, 0], [1, np.nan]]], "cloud 1: row 1"),
        ({}, [CLOUDS[0], np.zeros((3, 3))], "cloud 1 has 3 dimensions"),
        ({}, CLOUDS[0], r"pass \[X\]"),
        ({}, CLOUDS[0].tolist(), r"pass \[X\]"),
        ({}, pd.DataFrame(CLOUDS[0]), r"pass \[X\]"),
        ({}, [], "no clouds"),
        ({"alpha": 3}, CLOUDS, "^alpha"),
        ({"alpha": [0.1, 0.2]}, CLOUDS, "GridSearchCV"),
        ({"homology_dimensions": -1}, CLOUDS, "homology_dimensions"),
        ({"homology_dimensions": []}, CLOUDS, "homology_dimensions"),
    ],
)
def test_fit_names_the_cloud_or_the_option(options, clouds, message):
    with pytest.raises(ValueError, match=message):
        BoxPersistence(**options).fit(clouds)


def test_transform_names_the_cloud():
    with pytest.raises(ValueError, match="cloud 2: row 0"):
        BoxPersistence(n_jobs=2).fit(CLOUDS).transform([*CLOUDS[:2], [[np.inf, 0]]])


def test_a_batch_names_its_columns_and_far_rows_once(circle):
    frame = pd.DataFrame(circle, columns=["x", "y"]).assign(n="a")
    for cloud, note in [
        (frame, "set aside columns"),
        (np.r_[circle, [[9999, 0]]], "row 60 (counting from 0) lies far"),
    ]:
        with pytest.warns(UserWarning) as caught:
            BoxPersistence().fit_transform([cloud] * 3)
        texts = [str(one.message) for one in caught]
        assert sum(note in text for text in texts) == 1
        assert all(text.startswith("clouds 0, 1, 2: ") and "fitted" not in text for text in texts)
