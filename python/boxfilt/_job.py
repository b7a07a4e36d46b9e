"""The native side of a result, and what all results can be written as."""

import html
from typing import TYPE_CHECKING, Any, Generic, Protocol, TypeVar

from . import _native
from ._threads import native_call
from ._types import Path

if TYPE_CHECKING:
    from typing_extensions import Self


class _Result(Protocol):
    def __new__(cls, call: _native.Call, cloud: _native.Cloud, keywords: dict[str, Any]) -> "Self": ...
    def notes(self) -> list[str]: ...
    def export(self, call: _native.Call, format: str) -> bytes: ...
    def save(self, call: _native.Call, path: Path) -> None: ...


Native = TypeVar("Native", bound=_Result)


class Job(Generic[Native]):
    """A cloud, checked options, and their native result.

    A pickle leaves the native result out. It is deterministic, so it is computed again if it is needed.
    """

    def __init__(
        self,
        kind: type[Native],
        cloud: _native.Cloud,
        options: dict[str, Any],
        threads: int | None,
        result: Native | None = None,
    ) -> None:
        self.kind: type[Native] = kind
        self.cloud = cloud
        self.options = options
        self.threads = threads
        self._result = result

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_result": None}

    def result(self) -> Native:
        if self._result is None:
            with native_call(self.threads) as call:
                self._result = self.kind(call, self.cloud, self.options)
        return self._result

    def notes(self) -> list[str]:
        return self.result().notes()

    def export(self, format: str) -> str:
        with native_call(self.threads) as call:
            return self.result().export(call, format).decode()


class Exportable:
    """A result that the command line could have written."""

    _job: Job[Any]

    def save(self, path: Path) -> None:
        """Write a file, whole or not at all, in the format that its extension names.

        Every result takes .json, .csv, .html, .svg and .png. Diagrams also take .pers, mapper graphs .graphml, .dot,
        .obj and .ply, and bifiltrations .scc and .rivet.
        """
        with native_call(self._job.threads) as call:
            self._job.result().save(call, path)

    def to_html(self) -> str:
        """The interactive page, as one self-contained document."""
        return self._job.export("html")

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles, ids and scripts apart from the notebook's.
        return (
            f'<iframe srcdoc="{html.escape(self.to_html())}" title="{html.escape(repr(self))}" '
            'sandbox="allow-scripts allow-downloads" style="width: 100%; height: 760px; border: 0"></iframe>'
        )
