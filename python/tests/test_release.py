"""What release 70720e6 promised. The files in release/ were written by it, and are never written again."""

import json
import pickle
import warnings
from pathlib import Path

import numpy as np
import pytest

import boxfilt
import boxfilt.sklearn

RELEASE = Path(__file__).with_name("release")
FRAME = np.array([(x, y) for x in range(11) for y in range(11) if x % 10 == 0 or y % 10 == 0], float)


@pytest.fixture(scope="module")
def saved():
    with warnings.catch_warnings():
        # scikit-learn warns of an estimator from another version of itself.
        warnings.simplefilter("ignore")
        return pickle.loads((RELEASE / "results.pickle").read_bytes())


def written(result, path):
    result.save(path)
    return json.loads(path.read_text())


def test_pickled_diagrams_open_whole(saved, tmp_path):
    for run in [saved["run"], *saved["sweep"], saved["dtm"], saved["rips"]]:
        # Saving computes the result again, from the pickled options.
        path = tmp_path / "run.json"
        document = written(run, path)
        again = boxfilt.read_diagrams(path)[run.label]
        assert [bars.tolist() for bars in again] == [bars.tolist() for bars in run.diagrams]
        assert run.parameters.items() <= (document["parameters"] | document["runs"][0]).items()
        assert run.reading(1).standing_out == document["runs"][0]["reading"][1]["standing_out"]
        assert run.label in repr(run)
    run = saved["run"]
    assert (run.complete, run.backend, run.notes) == (True, "cpu", [])
    assert run.boxes(0).shape == (40, 2, 2)
    assert run.edges()[:, 2].max() == run.last_change
    for old, new in zip(saved["features"], run.features(1), strict=True):
        assert all(hasattr(old, field) for field in vars(new))
        assert (old.dimension, old.birth, old.death) == (new.dimension, new.birth, new.death)
    assert [entry["label"] for entry in written(saved["sweep"], path)["runs"]] == ["mass=0.02", "mass=0.05"]


def test_a_pickled_graph_opens_whole(saved, tmp_path):
    graph = saved["graph"]
    fresh = boxfilt.box_mapper(
        FRAME, labels=np.arange(40) // 10, color=FRAME[:, 0], alpha=0.5, pixel_size=1, triangles=True
    )
    assert written(graph, tmp_path / "old.json") == written(fresh, tmp_path / "new.json")
    assert (graph.edges, graph.betti_numbers) == (fresh.edges, fresh.betti_numbers)
    assert all(hasattr(graph, field) for field in vars(fresh))
    assert all(hasattr(graph.nodes[0], field) for field in vars(fresh.nodes[0]))
    assert graph.to_networkx().number_of_edges() == len(graph.edges)
    assert len(graph.to_kmapper()["nodes"]) == 4


def test_a_pickled_cloud_and_estimator_open_whole(saved):
    cloud, estimator = saved["cloud"], saved["estimator"]
    assert (cloud.columns, cloud.attributes["kind"].tolist()) == (["x", "y"], ["a", "b"])
    assert len(boxfilt.box_filtration(cloud).diagrams[0]) == 2
    fresh = boxfilt.sklearn.BoxPersistence([0, 1], alpha=0.5, normalize="none").fit([FRAME])
    assert estimator.get_params() == fresh.get_params()
    for old, new in zip(estimator.transform([FRAME])[0], fresh.transform([FRAME])[0], strict=True):
        assert old.tolist() == new.tolist()
