"""A networkx graph whose attributes read as arrays, and which its writers accept. Importing this needs networkx."""

import json
from collections.abc import Mapping
from typing import Any

import networkx
import numpy as np

_ARRAYS = {"rows": np.int64, "clusters": np.int64, "center": np.float64, "box": np.float64}
_LISTS = {"mean", "matrix", "categorical", "far_rows"}
_OPTIONAL = {"color", "branch", "lens", "alpha", "k_optimal"}


class Attributes(dict[str, Any]):
    """Holds only numbers and text, which is all that GraphML and GEXF take, and writers see just that.

    A look-up by name gives the array or list whose JSON is held, and None for a field that has no value.
    """

    def __getitem__(self, name: str) -> Any:
        value = super().__getitem__(name)
        if not (isinstance(value, str) and value.startswith("[")):
            return value
        if name in _ARRAYS:
            return np.array(json.loads(value), _ARRAYS[name])
        return json.loads(value) if name in _LISTS else value

    def __missing__(self, name: str) -> None:
        if name not in _OPTIONAL:
            raise KeyError(name)

    def get(self, name: str, default: Any = None) -> Any:
        return self[name] if name in self else default  # noqa: SIM401


class Graph(networkx.Graph):  # type: ignore[misc]
    """Copies and subgraphs keep this kind of attributes."""

    node_attr_dict_factory = graph_attr_dict_factory = Attributes


def writable(fields: Mapping[str, Any]) -> dict[str, Any]:
    """The fields that have a value, with JSON in place of arrays and lists."""
    plain = {name: value.tolist() if isinstance(value, np.ndarray) else value for name, value in fields.items()}
    return {name: json.dumps(v) if isinstance(v, list | dict) else v for name, v in plain.items() if v is not None}
