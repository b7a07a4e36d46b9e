"""The box mapper's result."""

from __future__ import annotations

import copy
import operator
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np

from . import _native, _plots
from ._errors import optional
from ._job import Exportable, Job
from ._threads import native_call
from ._types import Floats, Integers

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False)
class MapperNode:
    """A cluster and its grown box. In a skeleton, several clusters and the least box around theirs.

    Attributes:
        label: The cluster's label, or its number under k-means.
        rows: The cluster's rows, rising. A row is in at most one node.
        covered: The number of points, of any cluster, whose pixel lies in the box.
        center: The mean of the cluster's points.
        box: The low corner and the high one, shaped (2, dimensions).
        color: The mean of `color` over the rows, or its commonest text; None without it. Missing values are left out.
        kind: In a skeleton, what its number of edges makes it: 0, 1, 2 or more.
        branch: In a skeleton, its place in `branches`. A fork has none.
        clusters: In a skeleton, the nodes of the `unreduced` graph that it holds.
        lens: In a skeleton, the mean of the lens.
    """

    label: str
    rows: Integers
    covered: int
    center: Floats
    box: Floats
    color: float | str | None
    kind: Literal["isolated", "tip", "path", "fork"] | None = None
    branch: int | None = None
    clusters: Integers | None = None
    lens: float | None = None


@dataclass(frozen=True, eq=False)
class Branch:
    """A longest run of a skeleton's nodes with no fork.

    Attributes:
        kind: A flare runs from a tip to a fork, and a bridge between two forks. A loop may be part of one, and a piece
            is a whole component.
        nodes: Its nodes in order, from its tip if it has one.
        forks: The forks at its ends.
        rows: The rows of its nodes, rising.
        length: The length of the line through its nodes' centres, out to those of its forks.
    """

    kind: Literal["flare", "bridge", "loop", "piece"]
    nodes: list[int]
    forks: list[int]
    rows: Integers
    length: float


class Contrast(NamedTuple):
    """How a numeric column differs between some nodes and the others.

    Attributes:
        column: The column's name.
        mean: Its mean in the chosen nodes.
        rest: Its mean in the others.
        score: The first less the second, in standard deviations of the whole column.
    """

    column: str
    mean: float
    rest: float
    score: float


class Profile(NamedTuple):
    """What sets some nodes' rows apart.

    Attributes:
        classes: For each categorical column, the share of each class, the commonest first.
        contrasts: At most five numeric columns, the strongest first.
    """

    classes: dict[str, dict[str, float]]
    contrasts: list[Contrast]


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
    """A box mapper graph or its skeleton, as `box_mapper` returns it.

    Attributes:
        nodes: The nodes. A node's number is its place here.
        edges: The edges, by source and then by target.
        triangles: The triples of nodes joined pairwise, shaped (n, 3); None unless asked for.
        noise_rows: The rows that are in no node: those labelled −1, or in a guided graph the background.
        betti_numbers: The nerve's components and loops, and its voids for a cloud in 3 or more dimensions.
        parameters: The settled parameters, defaults included.
        backend: "cpu" or "gpu": the one that ran.
        notes: The warnings that the run issued.
        branches: A skeleton's branches; None unless this is a skeleton.
        outlier_rows: The rows that a skeleton found too sparse to shape it. Each is among the rows of a node near it.
    """

    nodes: list[MapperNode]
    edges: list[MapperEdge]
    triangles: Integers | None
    noise_rows: Integers
    betti_numbers: list[int]
    parameters: dict[str, Any]
    backend: str
    notes: list[str]
    branches: list[Branch] | None = None
    outlier_rows: Integers | None = None

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        if self._job.stored is None:
            self._job.keep({}, _stored(self))

    def __repr__(self) -> str:
        return f"<MapperGraph with {len(self.nodes)} nodes and {len(self.edges)} edges>"

    @property
    def tips(self) -> list[int]:
        """A skeleton's nodes with one edge."""
        return [number for number, node in enumerate(self.nodes) if node.kind == "tip"]

    @property
    def forks(self) -> list[int]:
        """A skeleton's nodes with three edges or more."""
        return [number for number, node in enumerate(self.nodes) if node.kind == "fork"]

    def unreduced(self) -> MapperGraph | None:
        """The graph that a skeleton was reduced from; None unless this is a skeleton."""
        if self.branches is None:
            return None
        job = self._job
        return compute(Job(job.kind, job.cloud, job.options, job.threads, job.result().unreduced()))

    def profile(self, nodes: int | Iterable[int] | Branch) -> Profile:
        """The mix of classes in a node, some nodes or a branch, and the columns that most set them apart."""
        chosen = nodes.nodes if isinstance(nodes, Branch) else nodes if isinstance(nodes, Iterable) else [nodes]
        numbers = [operator.index(number) for number in chosen]
        for number in numbers:
            if not 0 <= number < len(self.nodes):
                raise IndexError(f"there is no node {number}; the nodes are numbered from 0 to {len(self.nodes) - 1}")
        with native_call(self._job.threads) as call:
            classes, contrasts = self._job.result().profile(call, numbers)
        return Profile({column: dict(shares) for column, shares in classes}, [Contrast(*each) for each in contrasts])

    def to_networkx(self) -> Any:
        """A `networkx.Graph` on the nodes' numbers, with the fields of nodes and edges as attributes.

        `graph.nodes[3]["rows"]` is an array. networkx's GraphML, GEXF and JSON writers get each array as JSON text.
        """
        optional("networkx", "networkx")
        from ._networkx import Graph, writable

        graph = Graph(**writable(self.parameters))
        graph.add_nodes_from((number, writable(vars(node))) for number, node in enumerate(self.nodes))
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


def _stored(graph: MapperGraph) -> dict[str, Any]:
    """What the native graph is restored from. The lists are copies, which a change to the graph's own leaves alone."""
    return {name: copy.copy(getattr(graph, name)) for name in MapperGraph.__annotations__}


def compute(job: Job[_native.MapperGraph]) -> MapperGraph:
    """Run a job, read its graph, and leave in the job all that a pickle needs."""
    fields = job.result().fields()
    frame, hidden = fields.pop("frame"), {name: fields.pop(name) for name in ("adapter", "facts")}
    graph = MapperGraph()
    vars(graph).update(fields, _job=job, notes=job.notes())
    graph.nodes = [MapperNode(*node) for node in fields["nodes"]]
    graph.edges = [MapperEdge(*edge) for edge in fields["edges"]]
    graph.branches = fields["branches"] and [Branch(*branch) for branch in fields["branches"]]
    unreduced = graph.unreduced()
    job.keep(frame, _stored(graph) | hidden | {"unreduced": unreduced and unreduced._job.stored})
    return graph
