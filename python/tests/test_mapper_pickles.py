"""A pickled graph is what it was, under any later defaults."""

import json
import pickle

import numpy as np
import pytest
from stored import holds, opened, saved_text

from boxfilt import box_mapper

TEXTS = ["csv", "dot", "graphml", "obj", "ply"]


def saved(graph, folder, extension):
    graph.save(folder / f"graph.{extension}")
    return (folder / f"graph.{extension}").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", ["kmeans", "skeleton"])
def test_a_graph_of_release_98e48ad_keeps_its_fields_and_its_files(name, tmp_path):
    document = json.loads(saved_text(name, "json"))
    for graph in (opened(name), pickle.loads(pickle.dumps(opened(name)))):
        assert (graph.parameters, graph.betti_numbers) == (document["parameters"], document["betti"])
        assert [edge._asdict() for edge in graph.edges] == document["edges"]
        for node, then in zip(graph.nodes, document["nodes"], strict=True):
            assert (node.rows.tolist(), node.box.tolist()) == (then["rows"], [then["box"]["lo"], then["box"]["hi"]])
        holds(json.loads(saved(graph, tmp_path, "json")), document)
        for extension in TEXTS:
            assert saved(graph, tmp_path, extension) == saved_text(name, extension), extension
        assert "<html" in graph.to_html()


def test_a_skeleton_of_release_98e48ad_has_the_graph_that_it_was_reduced_from():
    skeleton, then = opened("skeleton"), json.loads(saved_text("skeleton", "json"))["unreduced"]
    whole = skeleton.unreduced()
    assert {"nodes": len(whole.nodes), "edges": len(whole.edges), "betti": whole.betti_numbers} == then
    for node in skeleton.nodes:
        assert sorted(row for cluster in node.clusters for row in whole.nodes[cluster].rows) == node.rows.tolist()


@pytest.mark.filterwarnings("ignore:.*override")
@pytest.mark.parametrize("skeleton", [False, True])
@pytest.mark.parametrize("units", [[1, 1], [1, 900], [1] * 12])
def test_a_pickle_keeps_the_frame_and_the_clusters_that_were_chosen(skeleton, units, tmp_path):
    rng = np.random.default_rng(0)
    angles = rng.uniform(0, 2 * np.pi, 600)
    points = rng.normal(0, 0.04, (600, len(units)))
    points[:, :2] += np.c_[np.cos(angles), np.sin(angles)]
    points[:100, :2] = rng.uniform(-1.3, 1.3, (100, 2))
    made = box_mapper(points * units, skeleton=skeleton)
    again = pickle.loads(pickle.dumps(made))
    assert (made.betti_numbers[:2], again.notes) == ([1, 1], made.notes)
    for extension in ["json", "svg", *TEXTS]:
        assert saved(again, tmp_path, extension) == saved(made, tmp_path, extension), extension
