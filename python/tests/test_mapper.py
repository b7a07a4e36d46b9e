import json
import pickle

import kmapper
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support import meeting

from boxfilt import box_mapper, example

POINTS = example("quadruped", points=3000)


@pytest.fixture(scope="module")
def graph():
    return box_mapper(POINTS, clusters=20, pixel_size=2, color=POINTS[:, 2], triangles=True)


def test_nodes_and_edges_follow_from_the_boxes(graph):
    boxes = np.array([node.box for node in graph.nodes])
    inside = ((boxes[:, None, 0] <= POINTS) & (boxes[:, None, 1] > POINTS)).all(axis=2)
    assert sorted(np.concatenate([node.rows for node in graph.nodes])) == list(range(len(POINTS)))
    for node, covered in zip(graph.nodes, inside, strict=True):
        assert node.covered == covered.sum() and covered[node.rows].all()
        np.testing.assert_allclose(node.center, POINTS[node.rows].mean(axis=0))
        assert node.color == pytest.approx(node.center[2])
    assert {(edge.source, edge.target) for edge in graph.edges} == meeting(boxes)
    for edge in graph.edges:
        a, b = inside[edge.source], inside[edge.target]
        assert (edge.shared, edge.jaccard) == ((a & b).sum(), (a & b).sum() / (a | b).sum())
    strong = box_mapper(POINTS, clusters=20, pixel_size=2, min_shared=30)
    assert strong.edges == [edge for edge in graph.edges if edge.shared >= 30] != graph.edges
    assert strong.triangles is None


def test_networkx_gets_the_graph_that_graphml_holds(graph, tmp_path):
    graph.save(tmp_path / "graph.graphml")
    converted = graph.to_networkx()
    assert nx.is_isomorphic(converted, nx.read_graphml(tmp_path / "graph.graphml"))
    assert nx.number_connected_components(converted) == graph.betti_numbers[0]
    assert sorted(sorted(c) for c in nx.enumerate_all_cliques(converted) if len(c) == 3) == graph.triangles.tolist()
    assert (converted.nodes[3]["rows"] == graph.nodes[3].rows).all()
    assert [shared for *_, shared in converted.edges(data="shared")] == [edge.shared for edge in graph.edges]


@pytest.mark.parametrize("options", [{}, {"skeleton": True, "project": 3, "categorical": POINTS[:, 2] // 20}])
def test_networkx_writes_the_graph(options, tmp_path):
    graph = box_mapper(POINTS, mass=0.001, **options)
    converted = graph.to_networkx()
    nx.write_graphml(converted, tmp_path / "g.graphml")
    nx.write_gexf(converted, tmp_path / "g.gexf")
    documents = [nx.read_graphml(tmp_path / "g.graphml", int), nx.read_gexf(tmp_path / "g.gexf", int)]
    for read in [*documents, nx.adjacency_graph(json.loads(json.dumps(nx.adjacency_data(converted))))]:
        assert nx.utils.edges_equal(read.edges, [edge[:2] for edge in graph.edges])
        assert json.loads(read.nodes[3]["rows"]) == graph.nodes[3].rows.tolist()
    assert len(json.loads(json.dumps(nx.node_link_data(converted)))["nodes"]) == len(graph.nodes)
    for copy in (converted.subgraph([2, 3]).copy(), pickle.loads(pickle.dumps(converted))):
        assert copy.nodes[3]["box"].tolist() == dict(copy.nodes(data="box"))[3].tolist() == graph.nodes[3].box.tolist()
        assert (copy.nodes[3]["color"], copy.graph["alpha"]) == (graph.nodes[3].color, None)


def test_a_skeleton_gives_the_rows_and_the_profile_of_a_flare():
    rng = np.random.default_rng(0)
    arms = rng.integers(3, size=900)
    points = np.eye(8)[arms] * rng.uniform(size=(900, 1)) + rng.normal(0, 0.03, (900, 8))
    frame = pd.DataFrame(points, columns=list("abcdefgh")).assign(rows=arms * 7)
    made = box_mapper(frame, skeleton=True, project="auto", categorical="rows")
    for graph in (made, pickle.loads(pickle.dumps(made))):
        assert (len(graph.tips), len(graph.forks), graph.parameters["input_dimension"]) == (3, 1, 8)
        for tip in graph.tips:
            flare = graph.branches[graph.nodes[tip].branch]
            (arm,) = set(arms[graph.nodes[tip].rows])
            assert (flare.kind, flare.nodes[0], graph.nodes[tip].color) == ("flare", tip, str(arm * 7))
            assert graph.profile(tip).classes == {"rows": {str(arm * 7): 1}}
            assert graph.profile(flare).classes["rows"][str(arm * 7)] == np.mean(arms[flare.rows] == arm) > 0.95
            assert graph.profile(flare).contrasts[0].column == "abc"[arm]
    whole = pickle.loads(pickle.dumps(made.unreduced()))
    assert whole.unreduced() is None and len(whole.edges) > len(made.edges) and "<html" in whole.to_html()
    held = {row for cluster in made.nodes[0].clusters for row in whole.nodes[cluster].rows}
    assert held == set(made.nodes[0].rows) - set(whole.noise_rows)
    with pytest.raises(IndexError, match="no node 999"):
        made.profile(999)
    along = box_mapper(points, lens=pd.Series(points.sum(1), name="density"), project="none")
    assert all(node.lens == pytest.approx(node.center.sum()) for node in along.nodes)


@pytest.mark.parametrize(
    "color",
    [
        [1.0, None, 3.0, None],
        np.array([1, np.nan, 3.0, pd.NA], object),
        np.ma.masked_equal([1, -9999, 3, -9999], -9999),
        pd.array([1, None, 3, None], "Int64"),
    ],
)
def test_missing_colours_are_left_out_of_the_mean(color):
    graph = box_mapper([[0], [1], [2], [9]], labels=[0, 0, 0, 1], color=color)
    assert [node.color for node in graph.nodes] == [2, None]


def test_missing_texts_are_no_class():
    assert box_mapper([[0], [1], [2]], clusters=1, color=[np.nan, "a", None]).nodes[0].color == "a"


def test_values_for_each_row_follow_the_weights():
    graph = box_mapper([[0], [1], [2], [9]], labels=[0, 0, 0, 1], weights=[3, 0, 1, 2], color=[1, 50, 5, 7])
    assert [(node.rows.tolist(), node.color) for node in graph.nodes] == [([0, 2], 2), ([3], 7)]


def test_keplermapper_takes_the_dictionary(graph):
    dictionary = graph.to_kmapper()
    assert nx.is_isomorphic(kmapper.adapter.to_networkx(dictionary), graph.to_networkx())
    mapper = kmapper.KeplerMapper()
    assert (mapper.data_from_cluster_id("box3", dictionary, POINTS) == POINTS[graph.nodes[3].rows]).all()
    assert "box19" in mapper.visualize(dictionary, save_file=False)


def test_labels_and_colours_of_any_kind():
    frame = pd.DataFrame({"u": [0, 1, 20, 21, 40], "v": [0, 1, 0, 3, 9]})
    graph = box_mapper(frame, labels=np.array([10, 10, 9, 9, -1]), color="v", pixel_size=1)
    assert [(n.label, n.rows.tolist(), n.color) for n in graph.nodes] == [("9", [2, 3], 1.5), ("10", [0, 1], 0.5)]
    assert graph.noise_rows.tolist() == [4]
    graph = box_mapper(frame, labels=pd.Categorical(list("bbaaa")), color=list("xxyyx"), pixel_size=1)
    assert [(node.label, node.color) for node in graph.nodes] == [("a", "y"), ("b", "x")]


def test_options_reach_the_library():
    options = {"mass": 0.01, "pixel_size": 0.2, "step": 0.5, "steps": 2, "seed": 5, "normalize": "standard"}
    assert box_mapper(POINTS, **options).parameters.items() >= options.items()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"labels": [0, 1]}, "2 labels for 3 rows; labels needs"),
        ({"labels": [0, np.nan, 1]}, "labels: row 1"),
        ({"labels": pd.array(["a", "b", None])}, "labels: row 2"),
        ({"labels": [[0], [1], [2]]}, "labels has the shape"),
        ({"labels": [0, 1, 2], "clusters": 2}, "labels takes the place of clusters"),
        ({"clusters": 9}, "give clusters=3 or fewer"),
        ({"alpha": [0.1, 0.2]}, "alpha is"),
        ({"color": "height"}, 'color "height" is not a column'),
        ({"categorical": True}, "give color"),
        ({"lens": ["a", "b", "c"]}, "holds classes"),
        ({"labels": np.ma.masked_equal([0, 7, 1], 7)}, "labels: row 1"),
        ({"color": [1, 2]}, '"color" has 2 values'),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        box_mapper([[0, 0], [5, 5], [9, 0]], **options)


@pytest.mark.parametrize("values", [[None, None, None, 3.0, 5.0], pd.array([None, None, None, 3, 5])])
def test_a_column_of_colours_may_have_gaps(values):
    frame = pd.DataFrame({"u": [0, 1, 20, 21, 22], "v": [0, 1, 0, 3, 9], "k": values})
    with pytest.warns(UserWarning, match="set aside .* 'k'"):
        graph = box_mapper(frame, labels=[0, 0, 1, 1, 1], color="k", pixel_size=1)
    assert (graph.nodes[1].color, len(graph.nodes[1].center)) == (4, 2)
