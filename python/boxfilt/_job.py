"""The native side of a result, and what all results can be written as."""

import html
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Generic, Protocol, TypeVar

from . import _native, _options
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


def _defaults_of_release(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that leave the coordinates as the releases did that chose no frame."""
    frame = {"normalize": "none", "period": ["none"], "raw_series": options.get("delay") is not None}
    return frame if options.get("distances") else frame | {"project": "none"}


class Job(Generic[Native]):
    """A cloud, checked options, and their native result.

    A pickle leaves the native result out, and holds what it takes to make the same one again under any release: every
    option that was chosen, and whatever the result's class has stored.

    Attributes:
        is_of_release: Whether it comes from a pickle of a release that chose no frame and stored nothing.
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
        self.stored: Any = None
        self.is_of_release = False
        self._result = result

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_result": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update({"stored": None, "is_of_release": True} | state)
        if "stored" not in state:
            self.options = _defaults_of_release(self.options) | self.options

    def keep(self, options: Mapping[str, Any], stored: Any = None) -> None:
        """Record the options that were chosen, and plain data from which the native result is restored."""
        self.options = {**self.options, **options}
        if stored is not None:
            self.stored = stored

    def result(self) -> Native:
        if self._result is None:
            stored = {} if self.stored is None else {"stored": self.stored}
            with native_call(self.threads) as call:
                self._result = self.kind(call, self.cloud, self.options | stored)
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


class Locatable(Exportable):
    """The diagrams of one cloud, whose files can say where its bars lie."""

    @property
    def chosen(self) -> dict[str, Any]:
        """The keywords that were chosen from the data. Beside those that were given, they repeat the run exactly."""
        return dict(self._job.stored["chosen"])

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        for job in (value for value in state.values() if isinstance(value, Job) and value.stored is None):
            _keep(job, self._recorded(), {"chosen": {}, "readings": None})

    def _recorded(self) -> Mapping[str, Any]:
        """The parameters that the fields record."""
        return {}

    def save(self, path: Path, *, features: int | None = None) -> None:
        """Write a file, whole or not at all: .json, .csv, .html, .svg or .png.

        Diagrams also take .pers, and bifiltrations .scc and .rivet.

        With `features`, the JSON or the page locates that many of the longest bars of each dimension.
        """
        result = self._job.result()
        with native_call(self._job.threads) as call:
            if features is not None:
                result = result.with_features(call, _options.integer("features", features))
            result.save(call, path)


def settle(job: Job[Any]) -> None:
    """Have a job of diagrams keep all that its result took from the data."""
    _keep(job, job.result().parameters(), job.result().stored())


def _keep(job: Job[Any], parameters: Mapping[str, Any], stored: dict[str, Any]) -> None:
    """Options that were given as "auto" become the numbers that they stood for."""
    counts = {
        name: parameters[name]
        for name in ("project", "landmarks")
        if name in parameters and name not in stored["chosen"]
    }
    delay = {"delay": [parameters["delay"], parameters["lag"]]} if "delay" in parameters else {}
    job.keep(counts | delay, stored)
    if job.options.get("landmarks") == "auto":
        # The cloud was too small to need any.
        del job.options["landmarks"]
