"""Which columns of a data frame are coordinates."""

import math
from collections.abc import Collection
from typing import Any

import numpy as np

# The kinds of column that can still be read as numbers.
DECLARED = ("categories", "true or false")
LISTED = 12


def _number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan


def is_missing(value: Any) -> bool:
    """Whether a value is None, masked, or any library's NaN."""
    try:
        return value is None or value is np.ma.masked or bool(value != value)
    except TypeError:
        # pandas' NA is neither equal nor unequal to itself.
        return True
    except ValueError:
        # An array is compared element by element.
        return False


def _kind(column: Any, may_have_gaps: bool) -> str | None:
    """What a column holds, if not coordinates. One that has words among numbers is kept, and gets an error."""
    values = np.asarray(column)
    if values.dtype.kind in "mM":
        return "times"
    is_boolean = values.dtype.kind == "b"
    if values.dtype.kind in "OUS":
        present = [value for value in values[:1000].tolist() if not is_missing(value)]
        is_boolean = bool(present) and all(isinstance(value, bool | np.bool_) for value in present)
        if not any(math.isfinite(_number(value)) for value in present):
            return "text" if present else "empty"
        values = np.fromiter(map(_number, values if may_have_gaps else present), np.float64)
    if is_boolean:
        return "true or false"
    if str(getattr(column, "dtype", "")).lower().startswith(("categor", "dictionary", "enum")):
        return "categories"
    gaps = np.isnan(values) if values.dtype.kind == "f" else np.array(False)
    return "empty" if gaps.all() else "has gaps" if may_have_gaps and gaps.any() else None


def coordinates(X: Any, labels: list[Any], wanted: Collection[str]) -> tuple[list[Any], list[str]]:
    """Those of the labelled columns that are coordinates, and notes on the others.

    The `wanted` columns have another use, such as a colour, so they are set aside if they have gaps.
    """
    kinds = {label: kind for label in labels if (kind := _kind(X[label], label in wanted))}
    notes = []
    if len(labels) - len(kinds) < 2:
        # With so few columns of numbers, the others are likelier to be meant too. An error names any cell that is none.
        declared = {label: kind for label, kind in kinds.items() if kind in DECLARED}
        kinds = {label: kind for label, kind in kinds.items() if label in wanted and label not in declared}
        if declared:
            notes.append(f"read columns as coordinates: {_listed(declared)}; drop them unless they are")
    if kinds:
        fix = "; astype(float) makes a coordinate of one" if set(kinds.values()) & set(DECLARED) else ""
        notes.append(f"set aside columns that are not coordinates: {_listed(kinds)}{fix}")
    return [label for label in labels if label not in kinds], notes


def _listed(kinds: dict[Any, str]) -> str:
    shown = ", ".join(f"{label!r} ({kind})" for label, kind in list(kinds.items())[:LISTED])
    return shown + (f" and {len(kinds) - LISTED} more" if len(kinds) > LISTED else "")
