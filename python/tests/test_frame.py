"""Far rows, projection, distances, landmarks, weights and images, against NumPy, SciPy and Ripser."""

import json
import pickle

import numpy as np
import pytest
from ripser import ripser
from scipy.spatial.distance import cdist, pdist, squareform
from support import as_lists

import boxfilt
from boxfilt import box_filtration

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def circle(points, dimension=2, noise=0.0):
    """A unit circle in a random plane."""
    random, angles = np.random.default_rng(dimension), np.arange(points) * 2 * np.pi / points
    plane = np.eye(2) if dimension == 2 else np.linalg.qr(random.normal(size=(dimension, 2)))[0].T
    return np.c_[np.cos(angles), np.sin(angles)] @ plane + noise * random.normal(size=(points, dimension))


def loops(result):
    return result.reading(1).standing_out


def longest(bars):
    return bars[np.argmax(bars[:, 1] - bars[:, 0])]


@pytest.mark.parametrize("cover", ["pixel", "point"])
@pytest.mark.parametrize(
    "far",
    [[[5, 0]], [[-9999, -9999]], [[1e30, 0]], [[40, 3], [-7, 900], [1e5, 1e5]], [[-9999, y / 9] for y in range(10)]],
)
def test_far_rows_leave_the_defaults_and_the_loop(far, cover):
    clean, result = (box_filtration(X, cover=cover, alpha=0.2) for X in (circle(100), np.r_[circle(100), far]))
    assert "far_rows" not in clean.parameters
    assert result.parameters["far_rows"] == list(range(100, 100 + len(far)))
    assert result.parameters["step"] == clean.parameters["step"]
    assert longest(result.diagrams[1]).tolist() == longest(clean.diagrams[1]).tolist()
    assert result.verdict(0).endswith("; without the far rows, " + clean.verdict(0))
    assert len(result.pivot_of_rows()) == 100 + len(far)
    assert loops(box_filtration(np.r_[circle(100), far], cover=cover)) == 1


@pytest.mark.parametrize("points", [30, 300, 5000])
@pytest.mark.parametrize("law", ["normal", "uniform", "exponential", "laplace"])
def test_ordinary_clouds_have_no_far_rows(law, points):
    X = getattr(np.random.default_rng(1), law)(size=(points, 2))
    corners = np.array([X.min(axis=0), X.max(axis=0)])
    whole, bounding = (box_filtration(cloud, steps=0, cover="point").parameters for cloud in (X, corners))
    assert "far_rows" not in whole
    assert whole["step"] == bounding["step"]


def test_scattered_far_rows_count_as_one():
    far = np.random.default_rng(0).uniform(-1e4, 1e4, (60, 2))
    result = box_filtration(np.r_[circle(2000, noise=0.02), far], mass=0.025)
    assert loops(result) == 1
    assert len(set(result.pivot_of_rows()[2000:])) == 1
    assert "scattered" in result.notes[0]


@pytest.mark.parametrize("normalize", ["standard", "whiten"])
def test_a_code_in_a_narrow_column_is_not_normalised_with_it(normalize):
    X = circle(100) * [1, 1e5] + [3, 0]
    clean, result = (box_filtration(cloud, normalize=normalize) for cloud in (X, np.r_[X, [[-9999, 0]]]))
    assert result.parameters["mean"] == pytest.approx(X.mean(axis=0), abs=1e-6)
    assert result.parameters["matrix"] == clean.parameters["matrix"]
    assert loops(result) == 1


@pytest.mark.parametrize(("points", "columns"), [(300, 7), (300, 200), (40, 1500)])
def test_the_axes_are_those_of_the_singular_values(points, columns):
    random = np.random.default_rng(2)
    X = random.normal(size=(points, 3)) * [9, 5, 3] @ random.normal(size=(3, columns))
    X += random.normal(size=X.shape) * 0.3 + 100
    weights = random.integers(1, 4, points)
    repeated = np.repeat(X, weights, axis=0)
    _, values, axes = np.linalg.svd(repeated - repeated.mean(axis=0), full_matrices=False)
    found, threaded = (box_filtration(X, weights=weights, project="auto", steps=0, threads=n) for n in (1, 3))
    assert found.parameters == threaded.parameters
    assert abs(np.array(found.parameters["matrix"]) @ axes[:3].T) == pytest.approx(np.eye(3), abs=1e-7)
    assert found.parameters["variance_kept"] == pytest.approx((values[:3] ** 2).sum() / (values**2).sum())


def test_a_projected_loop_is_reported_in_the_input_columns(tmp_path):
    X = circle(100, 50, 0.05) + np.arange(50)
    result = box_filtration(X)
    assert 'project="none"' in result.notes[0]
    assert (result.parameters["project"], loops(result)) == (2, 1)
    (loop,) = result.cycles(1)
    assert np.linalg.norm(loop.location - np.arange(50)) < 0.5
    assert np.linalg.norm(loop.path[:-1] - X[loop.rows], axis=1).max() < 0.5
    assert np.linalg.norm(loop.trace - np.arange(50), axis=1) == pytest.approx(1, abs=0.2)
    result.save(tmp_path / "run.json", features=1)
    written = json.loads((tmp_path / "run.json").read_text())["runs"][0]["features"][-1]
    for field in ("location", "path", "trace"):
        assert written[field] == getattr(loop, field).tolist()


def test_blobs_in_twenty_dimensions_are_five_pieces_once_projected():
    random = np.random.default_rng(3)
    X = np.repeat(random.normal(size=(5, 20)) * 10, 40, axis=0) + random.normal(size=(200, 20))
    result = box_filtration(X)
    assert (result.parameters["project"], result.reading(0).standing_out) == (4, 5)


def test_rips_takes_distances_as_they_are():
    # These have no coordinates, and need not obey the triangle inequality.
    condensed = np.random.default_rng(4).integers(1, 1000, 30 * 29 // 2).astype(float)
    D = squareform(condensed)
    expected = as_lists(ripser(D, distance_matrix=True)["dgms"])
    for given in (D, np.tril(D), np.triu(D), condensed):
        assert as_lists(box_filtration(given, distances=True, filtration="rips").diagrams) == expected


def test_euclidean_distances_give_what_their_points_give():
    X = circle(80, 3, 0.05)
    by_points, by_distances = boxfilt.compare(X, project=3), boxfilt.compare(pdist(X), distances=True, project=3)
    assert by_distances[0].parameters["distortion"] < 1e-9
    for ours, theirs in zip(by_distances[1:], by_points[1:], strict=True):
        assert ours.diagrams[1] == pytest.approx(theirs.diagrams[1])
    assert loops(by_distances[0]) == loops(by_points[0]) == 1


@pytest.mark.parametrize("is_code", [False, True])
def test_a_far_row_of_distances_leaves_the_loop(is_code):
    D = squareform(pdist(np.r_[circle(100), [[300, 400]]]))
    if is_code:
        D[100, :100] = D[:100, 100] = 9999
    result = box_filtration(D, distances=True)
    assert (result.parameters["far_rows"], result.parameters["project"], loops(result)) == ([100], 2, 1)
    assert result.parameters["greatest_distance_error"] < (1.1 if is_code else 0.01)


def test_the_distortion_is_that_of_classical_scaling():
    steps = abs(np.arange(60)[:, None] - np.arange(60))
    D, centring = np.minimum(steps, 60 - steps), np.eye(60) - 1 / 60
    values, vectors = np.linalg.eigh(-centring @ D**2 @ centring / 2)
    errors = pdist(vectors[:, -2:] * np.sqrt(values[-2:])) - squareform(D)
    result = box_filtration(D, distances=True, project=2)
    assert result.parameters["distortion"] == pytest.approx(np.linalg.norm(errors) / np.linalg.norm(squareform(D)))
    assert loops(result) == 1


@pytest.mark.parametrize("filtration", [{"cover": "point", "step": 0.05, "mass": 0.01}, {"filtration": "dtm"}])
def test_landmarks_are_points_weighted_by_their_nearest_rows(filtration):
    X = circle(1500, 5, 0.08).round(4)
    chosen = box_filtration(X, landmarks=60, steps=0, project="none")
    landmarks, distances = chosen.boxes(0)[:, 0], cdist(X, chosen.boxes(0)[:, 0])
    assert (len(landmarks), distances.min(axis=0).max()) == (60, 0)
    assert chosen.pivot_of_rows().tolist() == distances.argmin(axis=1).tolist()
    assert chosen.parameters["landmark_radius"] == pytest.approx(distances.min(axis=1).max())
    result = box_filtration(X[::-1], landmarks=60, **filtration)
    weighted = box_filtration(landmarks, weights=np.bincount(distances.argmin(axis=1)), **filtration)
    assert as_lists(result.diagrams) == as_lists(weighted.diagrams)
    piece, loop = result.features(1)
    assert piece.rows.tolist() == list(range(1500))
    assert loop.path[:-1].tolist() == X[::-1][loop.rows].tolist()


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"mass": 0.03},
        {"cover": "point", "alpha": 0.1},
        {"normalize": "whiten"},
        {"landmarks": 25},
        {"filtration": "rips"},
        {"filtration": "dtm"},
        {"filtration": "dtm", "subsample": 30},
    ],
)
def test_whole_weights_are_repeated_rows(options):
    X, weights = circle(70, 2, 0.1), np.random.default_rng(5).integers(0, 9, 70)
    weighted, repeated = box_filtration(X, weights=weights, **options), np.repeat(X, weights, axis=0)
    assert as_lists(weighted.diagrams) == as_lists(box_filtration(repeated, **options).diagrams)


def test_rows_of_weight_zero_keep_their_numbers():
    X, weights = np.r_[np.zeros((5, 2)), circle(100)], np.r_[np.zeros(5), np.full(100, 1.5)]
    result = pickle.loads(pickle.dumps(boxfilt.compare(X, weights=weights)))[0]
    assert (result.pivot_of_rows() < 0).tolist() == (weights == 0).tolist()
    assert result.features(1)[0].rows.tolist() == list(range(5, 105))
    assert (result.parameters["total_weight"], result.parameters["weight_unit"]) == (150, 0.1)


def test_a_mass_does_not_depend_on_the_weights_unit():
    X, weights = circle(70, 2, 0.1), np.random.default_rng(6).integers(1, 9, 70)
    results = [as_lists(box_filtration(X, weights=weights * k, mass=0.03).diagrams) for k in (1, 1e-3, 2**40)]
    assert results[0] == results[1] == results[2]


@pytest.mark.parametrize(("shape", "size"), [((24, 31), None), ((24, 31), 3), ((7, 9, 8), None)])
def test_an_image_is_its_weighted_pixel_centres(shape, size):
    image = np.random.default_rng(7).integers(-300, 256, shape).clip(0)
    centres = np.argwhere(np.ones(shape))[:, ::-1] + 0.5
    ours = box_filtration(boxfilt.image_cloud(image, background=0, invert=False), mass=0.01, pixel_size=size)
    points = box_filtration(centres, weights=image.ravel(), mass=0.01, pixel_size=size or 1)
    assert as_lists(ours.diagrams) == as_lists(points.diagrams)
    assert ours.pivot_of_rows().tolist() == points.pivot_of_rows().tolist()


def test_a_bright_image_is_rounded_and_does_not_overflow():
    radii = np.hypot(*(np.indices((256, 256)) - 128))
    image = np.random.default_rng(8).integers(60_000, 65_536, radii.shape) * (radii > 80)
    cloud = boxfilt.image_cloud(image.astype(np.uint16), background=0, invert=False)
    result = box_filtration(cloud, pixel_size=4, mass=0.005)
    assert image.sum() > 2**31
    assert result.parameters["total_weight"] == pytest.approx(image.sum(), rel=1e-4)
    assert loops(result) == 1
