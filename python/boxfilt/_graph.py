"""The box mapper's result."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from . import _native, _plots
from ._errors import optional
from ._job import Exportable, Job
from ._types import Floats, Integers

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False)
class MapperNode:
    """A cluster and its grown box.

    Attributes:
        label: The cluster's label, or its number under k-means.
        rows: The cluster's rows, rising. A row is in at most one node.
        covered: The number of points, of any cluster, whose pixel lies in the box.
        center: The mean of the cluster's points.
        box: The low corner and the high one, shaped (2, dimensions).
        color: The mean of `color` over the rows, or its commonest text; None without it.
    """

    label: str
    rows: Integers
    covered: int
    center: Floats
    box: Floats
    color: float | str | None


class MapperEdge(NamedTuple):
    """Two nodes whose boxes meet.

    Attributes:
        source: The node with the lower number.
        target: The node with the higher number.
        step: The first step at which the boxes meet.
        shared: The number of points in both boxes.
        jaccard: Those points, as a share of the points in either box.
    """

    source: int
    target: int
    step: int
    shared: int
    jaccard: float


class MapperGraph(Exportable):
    """A box mapper graph, as `box_mapper` returns it.

    Attributes:
        nodes: The nodes. A node's number is its place here.
        edges: The edges, by source and then by target.
        triangles: The triples of nodes joined pairwise, shaped (n, 3); None unless asked for.
        noise_rows: The rows labelled −1, which are in no node.
        betti_numbers: The nerve's components and loops, and its voids for a cloud in 3 or more dimensions.
        parameters: The settled parameters, defaults included.
        backend: "cpu" or "gpu": the one that ran.
        notes: The warnings that the run issued.
    """

    nodes: list[MapperNode]
    edges: list[MapperEdge]
    triangles: Integers | None
    noise_rows: Integers
    betti_numbers: list[int]
    parameters: dict[str, Any]
    backend: str
    notes: list[str]

    def __repr__(self) -> str:
        return f"<MapperGraph with {len(self.nodes)} nodes and {len(self.edges)} edges>"

    def to_networkx(self) -> Any:
        """A `networkx.Graph` on the nodes' numbers, with the fields of nodes and edges as attributes."""
        graph = optional("networkx", "networkx").Graph(**self.parameters)
        graph.add_nodes_from((number, vars(node)) for number, node in enumerate(self.nodes))
        for edge in self.edges:
            graph.add_edge(edge.source, edge.target, step=edge.step, shared=edge.shared, jaccard=edge.jaccard)
        return graph

    def to_kmapper(self) -> dict[str, Any]:
        """The dictionary that `KeplerMapper.map` returns, for its `visualize` and its adapters.

        Node 3 is "box3", and holds its cluster's rows.
        """
        names = [f"box{number}" for number in range(len(self.nodes))]
        links: dict[str, list[str]] = {}
        for edge in self.edges:
            links.setdefault(names[edge.source], []).append(names[edge.target])
        simplices = [[number] for number in range(len(names))] + [[edge.source, edge.target] for edge in self.edges]
        simplices += [] if self.triangles is None else self.triangles.tolist()
        return {
            "nodes": {name: node.rows.tolist() for name, node in zip(names, self.nodes, strict=True)},
            "links": links,
            "simplices": [[names[number] for number in simplex] for simplex in simplices],
            "meta_data": {
                "projection": "none (box mapper)",
                "n_cubes": len(names),
                "perc_overlap": None,
                "clusterer": self.parameters["clustering"],
                "scaler": self.parameters["normalize"],
                "nerve_min_intersection": self.parameters["min_shared"],
            },
            "meta_nodes": {},
        }

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the graph with matplotlib, each node at its centre, seen along the two widest axes from 3D."""
        centers = np.array([node.center for node in self.nodes])
        pairs = np.array([(edge.source, edge.target) for edge in self.edges], np.int64).reshape(-1, 2)
        sizes = np.array([len(node.rows) for node in self.nodes], np.int64)
        return _plots.graph(centers, pairs, sizes, [node.color for node in self.nodes], ax)


def _node(fields: dict[str, Any]) -> Any:
    """Convert each node as it is parsed, so that only its rows are Python integers at one time."""
    if "rows" not in fields:
        return fields
    rows, box = np.array(fields["rows"], np.int64), np.array([fields["box"]["lo"], fields["box"]["hi"]], float)
    center = np.array(fields["center"], float)
    return MapperNode(fields["label"], rows, fields["covered"], center, box, fields.get("color"))


def compute(job: Job[_native.MapperGraph]) -> MapperGraph:
    """Run a job, and read its graph."""
    document = json.loads(job.export("json"), object_hook=_node)
    graph = MapperGraph()
    graph._job, graph.nodes, graph.notes = job, document["nodes"], job.notes()
    graph.edges = [MapperEdge(*(edge[name] for name in MapperEdge._fields)) for edge in document["edges"]]
    graph.triangles = np.array(document["triangles"], np.int64).reshape(-1, 3) if "triangles" in document else None
    graph.noise_rows = np.array(document["noise_rows"], np.int64)
    graph.betti_numbers, graph.parameters = document["betti"], document["parameters"]
    graph.backend = document["backend"]
    return graph
