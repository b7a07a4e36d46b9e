"""Checks of single options. The library checks ranges and combinations."""

import math
import numbers
import operator
import re
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

MAX_STEP = 2**31 - 1
_MAX_THREADS = 1024


def integer(name: str, value: Any, low: int = 0, high: int = 2**63 - 1) -> int:
    """A whole number in a range."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or not low <= operator.index(value) <= high:
        raise ValueError(f"{name} is {value!r}; give a whole number from {low} to {high}")
    return operator.index(value)


def optional_integer(name: str, value: Any, high: int = 2**63 - 1) -> int | None:
    """None, or a whole number from 0."""
    return None if value is None else integer(name, value, 0, high)


def real(name: str, value: Any) -> float:
    """A float. A float32 stands for its shortest decimal, as a float does."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        raise ValueError(f"{name} is {value!r}; give a number")
    try:
        return float(str(value)) if isinstance(value, np.floating) else float(value)
    except OverflowError:
        raise ValueError(f"{name} is too large for a float") from None


def optional_real(name: str, value: Any) -> float | None:
    """None, or a float."""
    return None if value is None else real(name, value)


def text(name: str, value: Any) -> str:
    """A string, such as the name of a choice."""
    if not isinstance(value, str):
        raise ValueError(f"{name} is {value!r}; give a string")
    return str(value)


def optional_text(name: str, value: Any) -> str | None:
    """None, or a string."""
    return None if value is None else text(name, value)


def switch(name: str, value: Any) -> bool:
    """True or False."""
    if not isinstance(value, bool | np.bool_):
        raise ValueError(f"{name} is {value!r}; give True or False")
    return bool(value)


def share(name: str, value: Any) -> str:
    """The exact text of a number from 0 to 1. Optimal boxes tie at α = 0.1, so it must mean one tenth."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, float | np.floating):
        return "0" if value == 0 else np.format_float_positional(value, trim="-")
    if isinstance(value, bool) or not isinstance(value, str | numbers.Integral | Fraction | Decimal):
        raise ValueError(f"{name} is {value!r}; give a number from 0 to 1")
    return str(value)


def is_sweep(value: Any) -> bool:
    """Whether an option holds a list of values."""
    return not isinstance(value, str | bytes) and hasattr(value, "__len__") and getattr(value, "ndim", 1) > 0


def shares(name: str, value: Any) -> list[str] | None:
    """None, or the texts of one share or a list of them."""
    if value is None:
        return None
    # A Series would widen its float32 values if iterated.
    values = np.asarray(value) if hasattr(value, "dtype") and is_sweep(value) else value
    return [share(name, one) for one in (values if is_sweep(value) else [value])]


def thread_count(value: Any) -> int | None:
    """None, or a number of threads."""
    return None if value is None else integer("threads", value, 1, _MAX_THREADS)


def memory(value: Any) -> int | None:
    """None, or a number of bytes. As on the command line, 4GB is 4 × 10⁹, and 4G and 4GiB are 4 × 2³⁰."""
    if value is None:
        return None
    size = math.nan
    if not isinstance(value, str):
        size = real("max_memory", value)
    elif parts := re.fullmatch(r"(\d+\.?\d*) *(?:b|([kmgt])(b|ib)?)?", value.strip().lower()):
        power = "kmgt".index(parts[2]) + 1 if parts[2] else 0
        size = float(parts[1]) * (1000 if parts[3] == "b" else 1024) ** power
    if not size >= 1:
        raise ValueError(f'max_memory is {value!r}; give a number of bytes, or a size such as "4G" or "500MB"')
    return int(min(size, 2**63))


def common(scale: Any, normalize: Any, backend: Any, solver: Any, max_memory: Any, seed: Any) -> dict[str, Any]:
    """The options that the filtrations and the mapper share."""
    return {
        "scale": real("scale", scale),
        "normalize": text("normalize", normalize),
        "backend": text("backend", backend),
        "solver": text("solver", solver),
        "max_memory": memory(max_memory),
        "seed": integer("seed", seed, 0, 2**64 - 1),
    }


def growth(pixel_size: Any, step: Any, k_optimal: Any) -> dict[str, Any]:
    """The options of growth that the box filtration and the mapper share."""
    return {
        "pixel_size": optional_real("pixel_size", pixel_size),
        "step": optional_real("step", step),
        "k_optimal": optional_integer("k_optimal", k_optimal, MAX_STEP),
    }
