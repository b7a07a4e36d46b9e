"""Diagrams, boxes and nerves, against brute force, GUDHI and Ripser."""

import itertools
from fractions import Fraction

import numpy as np
import pytest
from gudhi.dtm_rips_complex import DTMRipsComplex
from ripser import ripser
from support import as_lists, gudhi_diagrams, meeting, ordered

from boxfilt import Persistence, Sweep, box_filtration, example


def largest_optimum(points, pivot, radius, alpha):
    """Try every box with whole faces, in exact arithmetic."""
    needs = np.hstack([pivot - points, points - pivot])
    needs = needs[needs.max(axis=1) < radius]
    moves = np.array(list(itertools.product(range(radius), repeat=4)))
    outside = (needs[None] - moves[:, None]).max(axis=2).clip(0).sum(axis=1)
    cost = (alpha.denominator - alpha.numerator) * moves.sum(axis=1) + alpha.numerator * outside
    move = moves[cost == cost.min()].max(axis=0)
    return [(pivot - move[:2]).tolist(), (pivot + move[2:]).tolist()]


@pytest.mark.parametrize("alpha", ["0.1", "0.2", "1/3", "0.5"])
@pytest.mark.parametrize("solver", ["direct", "lp"])
def test_boxes_are_the_largest_optima(alpha, solver):
    points = np.random.default_rng(1).integers(0, 8, (45, 2))
    result = box_filtration(points, cover="point", step=1, alpha=alpha, solver=solver)
    pivots = np.unique(points, axis=0)
    for step in (2, 4, 6):
        assert result.boxes(step).tolist() == [largest_optimum(points, p, step, Fraction(alpha)) for p in pivots]
    assert (pivots[result.pivot_of_rows()] == points).all()


def test_edges_appear_when_their_boxes_first_meet(circle):
    result = box_filtration(circle, pixel_size=10)
    first = {}
    for step in range(result.last_change + 1):
        for pair in meeting(result.boxes(step)):
            first.setdefault(pair, step)
    edges = result.edges()
    assert edges.tolist() == sorted(([*pair, step] for pair, step in first.items()), key=lambda e: (e[2], e))
    assert result.edges(5).tolist() == edges[edges[:, 2] <= 5].tolist()


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"alpha": 0.5, "pixel_size": 0.1, "scale": 0.02, "step": 0.3},
        {"mass": 0.03, "pixel_size": 5, "complex": "cubical"},
        {"cover": "point", "alpha": 0.3, "birth": "grown", "normalize": "whiten"},
        {"alpha": 0.5, "steps": 22, "complex": "flag"},
        {"alpha": 0.3, "pixel_size": 10, "k_optimal": 1},
    ],
)
def test_gudhi_finds_the_same_diagrams_in_the_simplex_tree(circle, options):
    result = box_filtration(circle, **options)
    assert len(result.diagrams[0]) > 1
    assert gudhi_diagrams(result.to_simplex_tree(), 2) == as_lists(result.diagrams)


def test_voids_agree_with_gudhi_after_its_edge_collapse():
    result = box_filtration(example("sphere", points=150), pixel_size=5, alpha=0.5, max_dim=2)
    tree = result.to_simplex_tree(expand=False)
    assert tree.dimension() == 1
    tree.collapse_edges(3)
    tree.expansion(3)
    assert len(result.diagrams[2]) > 0
    assert gudhi_diagrams(tree, 3) == as_lists(result.diagrams)


def test_empty_dimensions_keep_their_shape():
    result = box_filtration([[1, 2]], max_dim=2)
    assert [(bars.shape, bars.dtype) for bars in result.diagrams] == [((n, 2), np.float64) for n in (1, 0, 0)]
    assert result.diagrams[0].tolist() == [[0, np.inf]]
    assert (result.edges().shape, result.cycles()) == ((0, 3), [])
    assert box_filtration([[0], [9]], alpha=0, birth="grown").to_simplex_tree().num_simplices() == 0


def test_a_cycle_is_a_closed_walk_in_the_nerve_around_the_hole():
    points = example("noisy-circle")
    result = box_filtration(points, pixel_size=2, alpha=0.2)
    loop = result.cycles(1)[0]
    assert loop.death - loop.birth == np.diff(result.diagrams[1]).max()
    assert loop.path.tolist() == points[[*loop.rows, loop.rows[0]]].tolist()
    pivots = result.pivot_of_rows()[loop.rows].tolist()
    walked = {tuple(sorted(pair)) for pair in zip(pivots, pivots[1:] + pivots[:1], strict=True)}
    assert walked <= meeting(result.boxes(round(loop.birth / 2)))
    angles = np.unwrap(np.arctan2(*(loop.path - loop.location).T))
    assert abs(angles[-1] - angles[0]) == pytest.approx(2 * np.pi)
    endless = result.features(1)[0]
    assert (endless.dimension, endless.death, endless.location) == (0, np.inf, None)


def test_a_list_is_a_sweep_of_the_single_runs(circle):
    sweep = box_filtration(circle, alpha=[0.2, "1/2"])
    assert isinstance(sweep, Sweep) and [run.label for run in sweep] == ["alpha=0.2", "alpha=1/2"]
    for run, alpha in zip(sweep, (0.2, 0.5), strict=True):
        alone = box_filtration(circle, alpha=alpha)
        assert isinstance(alone, Persistence) and run.parameters == alone.parameters
        assert as_lists(run.diagrams) == as_lists(alone.diagrams)
        assert (run.boxes(20) == alone.boxes(20)).all()


def test_parameters_record_the_defaults_and_steps_can_stop_a_run(circle):
    whole, stopped = box_filtration(circle), box_filtration(circle, steps=3, backend="cpu")
    assert whole.parameters.items() >= (whole.chosen | {"cover": "pixel", "pixel_size": 2, "step": 2}).items()
    assert (whole.complete, stopped.complete, stopped.backend) == (True, False, "cpu")
    assert (stopped.boxes(10**12) == whole.boxes(3)).all()


def test_the_gpu_gives_the_same_diagrams(circle):
    try:
        result = box_filtration(circle, pixel_size=10, backend="gpu")
    except RuntimeError as error:
        assert "no GPU adapter" in str(error) and 'use backend="cpu"' in str(error)
        pytest.skip("no GPU adapter")
    assert result.backend == "gpu"
    assert as_lists(result.diagrams) == as_lists(box_filtration(circle, pixel_size=10, backend="cpu").diagrams)


def test_standard_normalization_takes_z_scores(circle):
    result = box_filtration(circle, filtration="rips", normalize="standard")
    expected = box_filtration((circle - circle.mean(axis=0)) / circle.std(axis=0), filtration="rips")
    np.testing.assert_allclose(result.diagrams[1], expected.diagrams[1])


def test_rips_agrees_with_ripser(circle):
    result = box_filtration(circle, filtration="rips")
    for ours, theirs in zip(result.diagrams, ripser(circle)["dgms"], strict=True):
        np.testing.assert_allclose(ours, ordered(theirs), rtol=1e-6)
    with pytest.raises(ValueError, match="rips filtration has no boxes"):
        result.boxes(1)


def test_dtm_agrees_with_gudhi(circle):
    for run, neighbours in zip(box_filtration(circle, filtration="dtm", dtm_mass=[0.05, 0.2]), (3, 12), strict=True):
        tree = DTMRipsComplex(points=circle, k=neighbours).create_simplex_tree(max_dimension=2)
        for ours, theirs in zip(run.diagrams, gudhi_diagrams(tree, 2), strict=True):
            np.testing.assert_allclose(ours, [bar for bar in theirs if bar[1] - bar[0] > 1e-9])


def test_a_subsample_follows_its_seed_and_warns_at_the_caller(circle):
    with pytest.warns(UserWarning, match=r"20 of the 60 points, drawn at random \(subsample\)") as caught:
        a, b, c = (box_filtration(circle, filtration="rips", subsample=20, seed=seed) for seed in (1, 1, 2))
    assert caught[0].filename == __file__ and a.notes == [str(caught[0].message)]
    assert len(a.diagrams[0]) == 20
    assert as_lists(a.diagrams) == as_lists(b.diagrams) != as_lists(c.diagrams)
