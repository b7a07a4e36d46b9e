import numpy as np
import pytest
from gudhi import hera
from scipy.optimize import linear_sum_assignment

from boxfilt import bottleneck_distance, distance_matrix, wasserstein_distance


def tied_diagram(seed):
    rng = np.random.default_rng(seed)
    births = rng.integers(0, 10, 12)
    return np.column_stack([births, births + rng.integers(1, 10, 12)]).astype(float)


def assignment(a, b, order):
    cost = np.zeros((len(a) + len(b),) * 2)
    cost[: len(a), : len(b)] = np.abs(a[:, None] - b[None]).max(axis=2)
    cost[: len(a), len(b) :], cost[len(a) :, : len(b)] = np.diff(a) / 2, np.diff(b).T / 2
    return (cost**order)[linear_sum_assignment(cost**order)].sum() ** (1 / order)


def test_distances_agree_with_hera_and_scipy():
    diagrams = [tied_diagram(seed) for seed in range(6)]
    expected = [[hera.bottleneck_distance(a, b, delta=0) for b in diagrams] for a in diagrams]
    assert distance_matrix(diagrams).tolist() == expected
    assert bottleneck_distance(diagrams[0][::-1], diagrams[1].tolist()) == expected[0][1]
    for order in (1, 2.5):
        expected = [[assignment(a, b, order) for b in diagrams] for a in diagrams]
        np.testing.assert_allclose(distance_matrix(diagrams, metric="wasserstein", order=order), expected)
        assert wasserstein_distance(*diagrams[:2], order=order) == pytest.approx(expected[0][1])


def test_empty_diagrams_and_endless_bars():
    assert bottleneck_distance([], [[0, 4]]) == 2
    assert wasserstein_distance([[0, np.inf]], [[3, np.inf]]) == 3
    assert bottleneck_distance([[0, np.inf]], np.empty((0, 2))) == np.inf
    assert (distance_matrix([]).shape, distance_matrix([[]]).tolist()) == ((0, 0), [[0]])


@pytest.mark.parametrize(
    ("diagrams", "options", "message"),
    [
        ([[], [[0, 1], [3, 2]]], {}, "diagram 1: row 1"),
        ([[[0, np.nan]]], {}, "diagram 0: row 0"),
        ([[[0, 1, 2]]], {}, "shape"),
        ([], {"metric": "sliced"}, "metric"),
        ([], {"order": 2}, "order would have no effect"),
        ([], {"metric": "wasserstein", "order": 0.5}, "order is 0.5"),
    ],
)
def test_bad_diagrams_and_options_are_named(diagrams, options, message):
    with pytest.raises(ValueError, match=message):
        distance_matrix(diagrams, **options)
