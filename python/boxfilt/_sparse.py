"""SciPy's sparse matrices, and the AnnData objects that hold them. Neither package is imported."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._threads import native_call
from ._types import Floats

# About this many entries are converted at once.
BLOCK = 1 << 20


def is_sparse(X: Any) -> bool:
    """Whether this is a sparse matrix or array of SciPy, in any format."""
    return hasattr(type(X), "tocsr")


def is_annotated(X: Any) -> bool:
    """Whether this is an AnnData."""
    return hasattr(type(X), "obsm") and hasattr(type(X), "obs")


def sparse_cloud(name: str, X: Any, options: Mapping[str, Any]) -> _native.Cloud:
    """The cloud that the reader makes of a sparse matrix."""
    if len(X.shape) != 2:
        raise ValueError(f"{name} has the shape {X.shape}, but needs (points, coordinates)")
    if X.dtype.kind not in "biuf":
        raise ValueError(f"{name}: the values have the type {X.dtype}; give real numbers")
    with native_call(options.get("threads")) as call:
        return _native.Cloud.from_entries(call, X.shape, X.nnz, _entries(X), dict(options))


def _entries(X: Any) -> Iterator[tuple[NDArray[np.uint32], NDArray[np.uint32], Floats]]:
    # Compressed columns are the compressed rows of the transpose, which is no copy.
    is_by_columns = X.format == "csc"
    lines = (X.T if is_by_columns else X).tocsr()
    step = max(1, BLOCK * lines.shape[0] // max(1, lines.nnz))
    for start in range(0, lines.shape[0], step):
        block = lines[start : start + step].tocoo()
        outer, inner = block.row.astype(np.uint32) + np.uint32(start), block.col.astype(np.uint32)
        rows, columns = (inner, outer) if is_by_columns else (outer, inner)
        yield rows, columns, block.data.astype(np.float64)


def matrix_of(data: Any, options: Mapping[str, Any]) -> tuple[Any, list[str], list[str]]:
    """The points of an AnnData, the names of their axes, and notes. Rows are normalised only in its own matrix."""
    if "X_pca" in data.obsm and options.get("normalize") not in ("counts", "unit"):
        points = np.asarray(data.obsm["X_pca"])
        note = "read the AnnData's principal components, obsm['X_pca']; pass its .X to start from the values"
        return points, [f"PC{axis + 1}" for axis in range(points.shape[1])], [note]
    if data.X is None:
        raise ValueError("the AnnData has no .X; pass one of its layers, or an embedding from its obsm")
    # The matrix of one that is backed by a file is read only now.
    return (data.X.to_memory() if hasattr(data.X, "to_memory") else data.X), list(map(str, data.var_names)), []
