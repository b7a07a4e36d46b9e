"""Every array-like and every spelling of α, and errors that name the row or the option."""

import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from support import as_lists

from boxfilt import box_filtration, read_cloud

POINTS = np.random.default_rng(0).integers(0, 60, (80, 2)).astype(float)


def unaligned(points):
    array = np.zeros(points.nbytes + 1, np.uint8)[1:].view(float).reshape(points.shape)
    array[:] = points
    return array


FORMS = {
    "fortran": np.asfortranarray,
    "reversed": lambda x: x[::-1, ::-1].copy()[::-1, ::-1],
    "strided": lambda x: np.repeat(np.repeat(x, 2, axis=0), 3, axis=1)[::2, ::3],
    "unaligned": unaligned,
    "big-endian": lambda x: x.astype(">f8"),
    "float32": np.float32,
    "float16": np.float16,
    "int64": np.int64,
    "uint8": np.uint8,
    "objects": lambda x: x.astype(object),
    "unmasked": np.ma.array,
    "lists": np.ndarray.tolist,
    "tuples": lambda x: tuple(map(tuple, x)),
    "frame": lambda x: pd.DataFrame(x, columns=["east", "north"]),
    "mixed frame": lambda x: pd.DataFrame(x).astype({0: "Int32", 1: "float32"}),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_array_like_gives_the_same_result(form):
    expected, result = box_filtration(POINTS), box_filtration(FORMS[form](POINTS))
    assert as_lists(result.diagrams) == as_lists(expected.diagrams)
    assert (result.boxes(30)[result.pivot_of_rows()] == expected.boxes(30)[expected.pivot_of_rows()]).all()


def test_a_result_does_not_see_later_changes_to_the_array():
    points = POINTS.copy()
    result = box_filtration(points)
    points[:] = 0
    assert (result.pivot_of_rows() == box_filtration(POINTS).pivot_of_rows()).all()


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_weights_come_as_an_array_or_by_name(tmp_path):
    weights = np.arange(80) % 3
    frame = pd.DataFrame(POINTS, columns=["x", "y"]).assign(w=weights)
    frame.to_csv(tmp_path / "a.csv", index=False)
    expected = box_filtration(np.repeat(POINTS, weights, axis=0), mass=0.05)
    for X, given in [
        (POINTS, weights.tolist()),
        (frame, "w"),
        (read_cloud(tmp_path / "a.csv"), "w"),
        (read_cloud(tmp_path / "a.csv", columns=["x", "y"]), "w"),
    ]:
        result = pickle.loads(pickle.dumps(box_filtration(X, weights=given, mass=0.05)))
        assert as_lists(result.diagrams) == as_lists(expected.diagrams)
        assert (np.repeat(result.pivot_of_rows(), weights) == expected.pivot_of_rows()).all()
    for given, message in [("mass", "no column 'mass'"), (weights - 1, "row 0"), (weights[1:], "79 weights")]:
        with pytest.raises(ValueError, match=message):
            box_filtration(frame, weights=given)


def reach(**options):
    """Nine points at 3 repay the move exactly when α is one tenth, and just fail to below that."""
    result = box_filtration([[0]] + [[3]] * 9, cover="point", step=1, **options)
    return result.boxes(4)[0, 1, 0]


@pytest.mark.parametrize("alpha", [0.1, np.float16(0.1), np.array(0.1), "0.1", "1/10", Fraction(1, 10), Decimal(".1")])
def test_alpha_is_one_tenth(alpha):
    assert reach(alpha=alpha) == 3


def test_shares_and_lengths_are_read_as_their_shortest_decimals():
    assert reach(alpha="0.0999999999999999999999") == 0
    # The nearest float32 to 0.9 is below it, and the nearest float64 above it.
    assert reach(mass=0.9) == reach(mass=np.float32(0.9)) == 3
    assert reach(mass=Fraction(0.9)) == 0
    for values in (np.float32([0.1, 0.3]), pd.Series([0.1, 0.3], dtype="float32")):
        sweep = box_filtration(POINTS, alpha=values, pixel_size=np.float32(0.7))
        assert [(run.label, run.parameters["pixel_size"]) for run in sweep] == [("alpha=0.1", 0.7), ("alpha=0.3", 0.7)]


@pytest.mark.parametrize(
    ("X", "message"),
    [
        ([[0, 0], [1, np.nan]], "row 1, column 1 is NaN"),
        ([[0, 0], [1, 1], [-np.inf, 2]], "row 2, column 0 is -inf"),
        ([[0, 0], [None, 1]], "row 1, column 0"),
        ([[0, 0], [1, 1], [2]], "row 2 has 1 value"),
        ([[0, 0], 7], "row 1 is 7"),
        ([[0, 0], [1, "one"]], "row 1, column 1 is 'one'"),
        ([[0, 0], [1, 10**400]], "row 1, column 1"),
        (pd.DataFrame({"x": [1, 2], "name": ["a", "b"]}), "row 0, column 1 is 'a'"),
        (pd.DataFrame({"x": [1, 2], "y": pd.array([1, None])}), "row 1, column 1"),
        (np.ma.masked_equal([[0, 0], [1, 9]], 9), "row 1 is masked"),
        ([[1j, 0]], "complex"),
        (np.zeros((2, 2), "datetime64[s]"), "datetime64"),
        ([], "no points"),
        (np.empty((0, 2)), "no points"),
        ([1, 2, 3], "reshape"),
        (np.zeros((2, 2, 2, 2)), "axes"),
        (np.eye(6, 500), r"read_cloud\(X, transpose=False\)"),
        ("cloud.csv", "read_cloud"),
        ({"x": [1]}, "a dict is not an array"),
    ],
)
def test_bad_points_are_named(X, message):
    with pytest.raises(ValueError, match=message):
        box_filtration(X)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        (name, value)
        for name, values in {
            "alpha": [1.5, -0.1, np.nan, "much", True, [], [0.1, None], [[0.1]]],
            "mass": [2],
            "pixel_size": [0, -1, np.inf, "2", 1e-30, 10**400],
            "cover": ["ball", 3],
            "birth": ["late"],
            "step": [0, np.nan],
            "steps": [-1, 2.5, 2**40],
            "max_dim": [-1, 99],
            "scale": [0],
            "normalize": ["minmax"],
            "filtration": ["cech"],
            "dtm_mass": [0.1],
            "subsample": [10],
            "seed": [-1],
            "k_optimal": [-1],
            "solver": ["highs"],
            "complex": ["alpha"],
            "backend": ["cuda"],
            "threads": [0, 10**6],
            "max_memory": ["plenty", 0, "1kB", 1000],
        }.items()
        for value in values
    ],
    ids=lambda value: str(value)[:12],
)
def test_bad_options_are_named_as_keywords(name, value):
    with pytest.raises(ValueError, match=rf"\b{name}\b") as caught:
        box_filtration(POINTS, **{name: value})
    assert "--" not in str(caught.value)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"alpha": 0.1, "mass": 0.1}, "alpha and mass set the same thing"),
        ({"cover": "point", "pixel_size": 1}, 'leave out pixel_size, or use cover="pixel"'),
        ({"k_optimal": 2, "solver": "direct"}, 'k_optimal needs the LP solver; leave out solver="direct"'),
        ({"filtration": "rips", "alpha": 0.1}, 'alpha would have no effect with filtration="rips"'),
        ({"max_dim": 40}, "max_dim=40 is above the limit"),
    ],
)
def test_conflicting_options_are_explained(options, message):
    with pytest.raises(ValueError, match=message):
        box_filtration(POINTS, **options)


@pytest.mark.parametrize("names", [["x", "y"], [0, 1]])
@pytest.mark.parametrize(
    ("column", "kind"),
    [
        (pd.Categorical([10, 200] * 40), "categories"),
        ([True, False] * 40, "true or false"),
        (pd.array([True, None] * 40), "true or false"),
        (np.nan, "empty"),
        ("a", "text"),
    ],
)
def test_columns_that_are_no_measurements_are_set_aside(names, column, kind):
    with pytest.warns(UserWarning, match=rf"set aside .* 'c' \({kind}\)") as caught:
        result = box_filtration(pd.DataFrame(POINTS, columns=names).assign(c=column))
    assert caught[0].filename == __file__
    assert as_lists(result.diagrams) == as_lists(box_filtration(POINTS).diagrams)


def test_a_frame_of_little_else_keeps_its_booleans():
    with pytest.warns(UserWarning, match="read columns as coordinates: 'a'"):
        result = box_filtration(pd.DataFrame(POINTS > 30, columns=["a", "b"]))
    assert result.boxes(0).shape[2] == 2


def test_advice_names_no_keyword_of_the_reader(tmp_path):
    for X, options, advice in [
        (np.eye(60, 500), {"project": "none"}, r"choose some with read_cloud\(X, columns="),
        (POINTS, {"delay": 2}, r"read_cloud\(X, columns="),
        (POINTS, {"distances": True}, "leave out distances"),
    ]:
        with pytest.raises(ValueError, match=advice):
            box_filtration(X, **options)
    (tmp_path / "a.csv").write_text("name,x,y\na,1,2\n")
    with pytest.warns(UserWarning, match="; columns overrides"):
        read_cloud(tmp_path / "a.csv")
    with pytest.raises(ValueError, match="; columns takes"):
        read_cloud(tmp_path / "a.csv", columns=["z"])
