"""The library's errors and notes, in Python's terms."""

import importlib
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from . import _native


def _exception(kind: str, message: str, number: int | None) -> Exception:
    if number is not None:
        # The number selects the subclass of OSError.
        return OSError(number, message, None, number)
    if kind in ("Input", "Usage", "Limit"):
        return ValueError(message)
    return OSError(message) if kind in ("Output", "ClosedPipe") else RuntimeError(message)


@contextmanager
def translated() -> Iterator[None]:
    """Raise the library's errors as built-in exceptions."""
    try:
        yield
    except _native.Failure as failure:
        raise _exception(*failure.args) from None


def warn(notes: Iterable[str]) -> None:
    """Show the library's notes at the line that called a public function."""
    for note in notes:
        warnings.warn(note, stacklevel=3)


def optional(module: str, extra: str) -> Any:
    """Import a module that only an extra installs."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(f"{error}; install it, or the extra boxfilt[{extra}]", name=error.name) from error
