"""The exact box filtration of point clouds: persistence diagrams and mapper graphs.

>>> import boxfilt
>>> result = boxfilt.box_filtration([[0], [3]], alpha=0.5, cover="point", step=1)
>>> result.diagrams[0].tolist()
[[0.0, 4.0], [0.0, inf]]

The scikit-learn transformers are in `boxfilt.sklearn`.
"""

import os
import sys

from . import _native
from ._batch import Batch, box_filtrations
from ._bifiltration import Bifiltration, bifiltration
from ._clouds import Cloud, example, examples, image_cloud, read_cloud
from ._comparison import Comparison, compare
from ._diagrams import bottleneck_distance, distance_matrix, read_diagrams, wasserstein_distance
from ._filtration import box_filtration
from ._graph import Branch, Contrast, MapperEdge, MapperGraph, MapperNode, Profile
from ._mapper import box_mapper
from ._persistence import Feature, Persistence, Reading, Sweep
from ._shape import Shape, ShapeFeature, shape

# Without a desktop, Mesa's device selection prints errors that do not matter. Only Python can set this safely.
if sys.platform == "linux" and "XDG_RUNTIME_DIR" not in os.environ:
    os.environ.setdefault("NODEVICE_SELECT", "1")

__version__: str = _native.VERSION

__all__ = [
    "Batch",
    "Bifiltration",
    "Branch",
    "Cloud",
    "Comparison",
    "Contrast",
    "Feature",
    "MapperEdge",
    "MapperGraph",
    "MapperNode",
    "Persistence",
    "Profile",
    "Reading",
    "Shape",
    "ShapeFeature",
    "Sweep",
    "bifiltration",
    "bottleneck_distance",
    "box_filtration",
    "box_filtrations",
    "box_mapper",
    "compare",
    "distance_matrix",
    "example",
    "examples",
    "image_cloud",
    "read_cloud",
    "read_diagrams",
    "shape",
    "wasserstein_distance",
]
