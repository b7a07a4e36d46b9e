"""From Python's values to the plain ones that options take. The library defines the options, and checks the values."""

import numbers
import operator
from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from . import _native
from ._errors import translated


def integer(name: str, value: Any, low: int = 0, high: int = 2**64 - 1) -> int:
    """A whole number in a range."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or not low <= operator.index(value) <= high:
        raise ValueError(f"{name} is {value!r}; give a whole number from {low} to {high}")
    return operator.index(value)


def real(name: str, value: Any) -> float:
    """A float. A float32 stands for its shortest decimal, as a float does."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        raise ValueError(f"{name} is {value!r}; give a number")
    try:
        return float(str(value)) if isinstance(value, np.floating) else float(value)
    except OverflowError:
        raise ValueError(f"{name} is too large for a float") from None


def text(name: str, value: Any) -> str:
    """A string, such as the name of a choice."""
    if not isinstance(value, str):
        raise ValueError(f"{name} is {value!r}; give a string")
    return str(value)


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


def shares(name: str, value: Any) -> list[str]:
    """The texts of one share or a list of them."""
    # A Series would widen its float32 values if iterated.
    values = np.asarray(value) if hasattr(value, "dtype") and is_sweep(value) else value
    return [share(name, one) for one in (values if is_sweep(value) else [value])]


def _texts(name: str, value: Any) -> list[str]:
    if isinstance(value, str) or not np.iterable(value):
        raise ValueError(f"{name} is {value!r}; give a list of names or positions")
    return [str(one) for one in value]


def _values(name: str, value: Any) -> list[str]:
    if isinstance(value, Mapping):
        return [f"{key}={one}" for key, one in value.items()]
    return [str(one) for one in (value if is_sweep(value) else [value])]


_PLAIN: dict[str, Callable[[str, Any], Any]] = {
    "switch": switch,
    "whole": integer,
    "whole or text": lambda name, value: str(value) if isinstance(value, str) else integer(name, value),
    "wholes": lambda name, value: [integer(name, one) for one in (value if is_sweep(value) else [value])],
    "real": real,
    "share": share,
    "shares": shares,
    "size": lambda name, value: str(value) if isinstance(value, str) else real(name, value),
    "text": text,
    "texts": _texts,
    "values": _values,
}
_settings = cache(_native.settings)


def keywords(function: str, given: Mapping[str, Any]) -> dict[str, Any]:
    """A function's options as checked, plain values. None leaves one out, unless its default has a name."""
    settings = _settings(function)
    for name in given.keys() - settings.keys():
        raise TypeError(f"got an unexpected keyword argument {name!r}")
    plain = {}
    for name, value in given.items():
        kind, default, choices = settings[name]
        if value is not None or default in choices:
            plain[name] = _PLAIN[kind](name, value)
    with translated():
        _native.check(function, plain)
    return plain


def arguments(function: str, variables: Mapping[str, Any]) -> dict[str, Any]:
    """The same, picked from the `locals()` of a function whose signature names every option."""
    return keywords(function, {name: variables[name] for name in _settings(function)})


def thread_count(value: Any) -> int | None:
    """None, or a number of threads."""
    return keywords("run", {"threads": value}).get("threads")
