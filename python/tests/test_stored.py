"""A pickled result stays what it was, whichever release made it."""

import json
import pickle

import numpy as np
import pytest
from stored import FOLDER, holds, opened, saved_text
from support import as_lists

import boxfilt
from boxfilt.sklearn import BoxPersistence, BoxProfile

RESULTS = [
    "run",
    "small",
    "units",
    "columns",
    "strays",
    "rips",
    "sweep",
    "comparison",
    "bifiltration",
    "bifiltration-far",
]
FILES = [
    (name, path.name[len(name) + 1 : -len(".gz")])
    for name in RESULTS
    for path in sorted(FOLDER.glob(f"{name}.*.gz"))
    if "pickle" not in path.name
]
RING = boxfilt.example("ring", points=450)


def written(result, path):
    (result.save_boxes if path.name.endswith("boxes.csv") else result.save)(path)
    return path.read_text()


@pytest.mark.parametrize(("name", "extension"), FILES)
def test_a_result_of_98e48ad_saves_the_files_that_it_saved_then(name, extension, tmp_path):
    text = written(opened(name), tmp_path / f"result.{extension}")
    if extension == "json":
        assert holds(json.loads(text), json.loads(saved_text(name, extension)))
        assert json.loads(text)["version"] == boxfilt.__version__
    else:
        assert text == saved_text(name, extension)


@pytest.mark.parametrize("name", ["run", "small", "units", "columns", "strays", "rips", "sweep", "comparison"])
def test_its_fields_and_readings_are_those_of_its_document(name):
    result = pickle.loads(pickle.dumps(opened(name)))
    runs = [result] if isinstance(result, boxfilt.Persistence) else result
    for run, entry in zip(runs, json.loads(saved_text(name, "json"))["runs"], strict=True):
        bars = [[[birth, np.inf if death is None else death] for birth, death in own] for own in entry["diagrams"]]
        assert (run.label, as_lists(run.diagrams), run.chosen) == (entry["label"], bars, {})
        assert [run.reading(dimension)._asdict() for dimension in (0, 1)] == entry["reading"]


def test_its_boxes_are_those_that_it_saved():
    rows = np.loadtxt(saved_text("small", "boxes.csv").splitlines()[1:], delimiter=",")
    last = {pivot: corners for _, pivot, step, *corners in rows.tolist() if step <= 30}
    assert opened("small").boxes(30).reshape(len(last), -1).tolist() == list(last.values())


def test_an_estimator_of_98e48ad_keeps_its_alpha_and_lengths():
    saved = opened("estimator")
    assert as_lists(saved["estimator"].transform(saved["clouds"])) == as_lists(saved["diagrams"])


@pytest.mark.parametrize(
    "make",
    [
        lambda: boxfilt.box_filtration(RING * [1, 300]),
        lambda: boxfilt.box_filtration(RING, mass=[0.01, 0.02])[1],
        lambda: boxfilt.box_filtration(boxfilt.example("loop-10d", points=80), project="auto", landmarks="auto"),
        lambda: boxfilt.box_filtration(np.sin(np.arange(150) / 5), delay=2),
        lambda: boxfilt.compare(RING[::5] * [1, 300]),
        lambda: boxfilt.compare(RING[::5] * [1, 300]).rips,
        lambda: boxfilt.bifiltration(np.r_[RING[::5], [[1e9, 0]]]),
        lambda: boxfilt.box_filtrations([RING[::2] * [1, 300], RING[1::2] * [2, 300]])[0],
    ],
)
def test_a_new_pickle_saves_the_same_document(make, tmp_path):
    result = make()
    copy = pickle.loads(pickle.dumps(result))
    assert written(copy, tmp_path / "copy.json") == written(result, tmp_path / "result.json")
    assert "auto" not in [copy._job.options.get(name) for name in ("project", "landmarks")]


def test_a_pickle_repeats_its_own_choice_and_reading_and_not_todays(tmp_path):
    result = pickle.loads(pickle.dumps(boxfilt.box_filtration(RING)))
    # As another release might have chosen and read it.
    readings = [(1, 0, None, 0.0, False), (7, 0, 2.5, 0.0, False)]
    result._job.stored = {"chosen": {"mass": 0.03, "pixel_size": 8.0}, "readings": {"mass=0.03": readings}}
    document = json.loads(written(result, tmp_path / "run.json"))
    assert (document["runs"][0]["mass"], document["parameters"]["pixel_size"]) == (0.03, 8)
    assert result.reading(1).standing_out == document["consensus"][1]["standing_out"] == 7


@pytest.mark.parametrize("kind", [BoxPersistence, BoxProfile])
def test_a_pickled_estimator_keeps_its_choice(kind):
    model = kind().fit([RING])
    copy = pickle.loads(pickle.dumps(model))
    assert copy.chosen_ == model.chosen_
    assert {"mass", "pixel_size"} <= copy.chosen_.keys()
    assert as_lists(copy.transform([RING[::2]])) == as_lists(model.transform([RING[::2]]))
