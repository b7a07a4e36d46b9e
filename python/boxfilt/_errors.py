"""The library's errors and notes, in Python's terms."""

import importlib
import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from . import _native

_WORDS = "backend|birth|complex|cover|filtration|normalize|solver"
_NUMBERS = "clusters|max-dim|pixel-size|scale|step|subsample"
_OTHERS = (
    "alpha|array|color|columns|decimal|delimiter|dtm-mass|format|k-optimal|labels|mass|max-memory|min-shared|noise|"
    "order|points|steps|threads|triangles"
)
_SWITCHES = {"header": "header=True", "no-header": "header=False", "skip-invalid": "skip_invalid=True"}
# Only known flags that start a word, since a message may quote a file name or a cell.
_FLAG = re.compile(
    rf"(?<![^\s(])--(?:(?P<choice>{_WORDS}) (?P<word>cpu|cubical|direct|flag|lp|pixel|point|standard|whiten)\b"
    rf"|(?P<size>{_NUMBERS}) (?P<number>\d+(?:\.\d+)?(?:e-?\d+)?)|(?P<mark>decimal) (?P<sign>[.,])(?= |$)"
    rf"|(?P<name>{_WORDS}|{_NUMBERS}|{_OTHERS}|{'|'.join(_SWITCHES)})(?![\w-]|\.\w))"
)


def _keyword(flag: re.Match[str]) -> str:
    if flag["name"]:
        return _SWITCHES.get(flag["name"], flag["name"].replace("-", "_"))
    if flag["size"]:
        return f"{flag['size'].replace('-', '_')}={flag['number']}"
    return f'{flag["choice"] or flag["mark"]}="{flag["word"] or flag["sign"]}"'


def reworded(message: str) -> str:
    """Spell command-line flags as keyword arguments."""
    return _FLAG.sub(_keyword, message)


def _exception(kind: str, message: str) -> Exception:
    # The library keeps only the text of a system error. Its number selects the subclass of OSError.
    if system := re.search(r" \(os error (\d+)\)", message):
        return OSError(int(system[1]), message.replace(system[0], ""), None, int(system[1]))
    if kind in ("Input", "Usage", "Limit"):
        return ValueError(message)
    return OSError(message) if kind in ("Output", "ClosedPipe") else RuntimeError(message)


@contextmanager
def translated() -> Iterator[None]:
    """Raise the library's errors as built-in exceptions."""
    try:
        yield
    except _native.Failure as failure:
        kind, message = failure.args
        raise _exception(kind, reworded(message)) from None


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
