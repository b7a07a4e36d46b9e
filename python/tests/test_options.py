"""Python's keywords are the library's options, and Python has what the command has."""

import inspect
import json
import pickle
import typing

import numpy as np
import pytest

import boxfilt
from boxfilt import _native

FUNCTIONS = {
    "run": boxfilt.box_filtration,
    "mapper": boxfilt.box_mapper,
    "read": boxfilt.read_cloud,
    "distance": boxfilt.distance_matrix,
}


@pytest.mark.parametrize("function", FUNCTIONS)
def test_signatures_show_the_librarys_defaults_and_choices(function):
    parameters = inspect.signature(FUNCTIONS[function]).parameters
    hints = typing.get_type_hints(FUNCTIONS[function])
    for name, (_, default, choices) in _native.settings(function).items():
        shown = parameters[name].default
        assert shown is None or shown is False or shown == type(shown)(default), name
        if choices:
            literal = hints[name] if shown is not None else typing.get_args(hints[name])[0]
            assert list(typing.get_args(literal)) == choices, name


def test_whatever_the_command_took_is_taken(circle):
    for size in ("1e9", ".5G", " 2 GiB ", 1e9, np.inf):
        assert boxfilt.box_filtration(circle, max_memory=size).complete
    with pytest.warns(UserWarning, match="whatever backend and solver say"):
        boxfilt.box_filtration(circle, filtration="rips", solver="lp")


def test_a_table_of_distances_or_a_transposed_one_is_not_taken_for_rows_of_points():
    corners = np.exp(2j * np.pi * np.arange(12) / 12)
    with pytest.raises(ValueError, match=r"distance matrix.*read_cloud\(X, transpose=False\)"):
        boxfilt.box_filtration(abs(corners[:, None] - corners))
    with pytest.warns(UserWarning, match="transpose=False"):
        result = boxfilt.box_filtration(np.tile([corners.real, corners.imag], 3))
    assert len(result.pivot_of_rows()) == 36


def test_readings_are_those_of_the_document(circle, tmp_path):
    sweep = boxfilt.box_filtration(circle, alpha=[0.3, 0.5])
    sweep.save(tmp_path / "sweep.json")
    document = json.loads((tmp_path / "sweep.json").read_text())
    for run, entry in zip(sweep, document["runs"], strict=True):
        assert [run.reading(dimension)._asdict() for dimension in (0, 1)] == entry["reading"]
    assert sweep.consensus(1) == tuple(document["consensus"][1].values())
    with pytest.raises(ValueError, match="dimension"):
        sweep[0].reading(2)


def test_a_comparison_holds_the_single_runs(circle, tmp_path):
    comparison = boxfilt.compare(circle, alpha=[0.3, 0.5], dtm_mass=[0.1, 0.2, 0.3], step=0.1)
    singles = [
        *boxfilt.box_filtration(circle, alpha=[0.3, 0.5], step=0.1),
        boxfilt.box_filtration(circle, filtration="rips"),
        *boxfilt.box_filtration(circle, filtration="dtm", dtm_mass=[0.1, 0.2, 0.3]),
    ]
    for copy in (comparison, pickle.loads(pickle.dumps(comparison))):
        for run, single in zip(copy, singles, strict=True):
            run.save(tmp_path / "run.csv")
            assert boxfilt.read_diagrams(tmp_path / "run.csv")[single.label][0].tolist() == single.diagrams[0].tolist()
            assert run.reading(1) == single.reading(1)
        copy.save(tmp_path / "all.json")
        assert json.loads((tmp_path / "all.json").read_text())["format"] == "boxfilt.compare/1"
    with pytest.raises(TypeError, match="clusters"):
        boxfilt.compare(circle, clusters=3)
