"""Sparse matrices as files and in memory, AnnData objects, and periodic boxes."""

import pickle

import anndata
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

import boxfilt
from boxfilt import read_cloud

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

RANDOM = np.random.default_rng(0)
KINDS = np.arange(150) % 3
# Three kinds of row, whose totals vary severalfold.
COUNTS = RANDOM.poisson(RANDOM.gamma(0.1, 4, (3, 200))[KINDS] * RANDOM.uniform(1, 4, (150, 1)))
MATRIX = scipy.sparse.csr_array(COUNTS)
SMALL = {"pixel_size": 2.0, "steps": 1, "project": 2, "max_dim": 0}


@pytest.mark.parametrize("layout", ["csr", "csc", "coo"])
@pytest.mark.parametrize("columns", [20, 200])
def test_files_and_matrices_read_alike(tmp_path, layout, columns):
    matrix = MATRIX[:, :columns].asformat(layout)
    scipy.sparse.save_npz(tmp_path / "a.npz", matrix)
    scipy.io.mmwrite(tmp_path / "a.mtx", matrix)
    expected = COUNTS[:, :columns] if columns == 20 else read_cloud(MATRIX).points
    for source in (tmp_path / "a.npz", tmp_path / "a.mtx", matrix, scipy.sparse.lil_matrix(matrix)):
        assert read_cloud(source).points.tolist() == expected.tolist()


def test_raw_counts_give_their_kinds():
    for X in (MATRIX, read_cloud(MATRIX), anndata.AnnData(MATRIX)):
        assert boxfilt.shape(X).betti[0] == 3


def test_a_cloud_starts_again_from_its_matrix():
    options = SMALL | {"normalize": "standard"}
    expected = boxfilt.box_filtration(MATRIX, **options).diagrams[0].tolist()
    for cloud in (read_cloud(MATRIX), pickle.loads(pickle.dumps(read_cloud(MATRIX)))):
        assert boxfilt.box_filtration(cloud, **options).diagrams[0].tolist() == expected


@pytest.mark.parametrize("weights", [None, np.arange(150) % 3])
def test_a_result_of_a_sparse_matrix_survives_a_pickle(weights):
    result = boxfilt.box_filtration(MATRIX, weights=weights, normalize="standard", **SMALL)
    assert (pickle.loads(pickle.dumps(result)).boxes(1) == result.boxes(1)).all()


def test_an_anndata_s_own_components_are_used():
    components = RANDOM.normal(size=(150, 5))
    cells = pd.DataFrame({"depth": COUNTS.sum(1)}, index=[f"c{row}" for row in range(150)])
    data = anndata.AnnData(MATRIX, cells, obsm={"X_pca": components})
    with pytest.warns(UserWarning, match="X_pca"):
        assert read_cloud(data).points.tolist() == components.tolist()
    results = [boxfilt.box_filtration(data, weights="depth", normalize="counts", **SMALL)]
    results.append(boxfilt.box_filtration(MATRIX, weights=COUNTS.sum(1), normalize="counts", **SMALL))
    assert (results[0].boxes(1) == results[1].boxes(1)).all()


def test_what_is_no_matrix_of_points_is_refused():
    for matrix, cause in ((MATRIX * 1j, "real numbers"), (scipy.sparse.eye_array(200), "pairs of points")):
        with pytest.raises(ValueError, match=cause):
            boxfilt.shape(matrix)


def test_a_periodic_box_travels_with_its_atoms(tmp_path):
    droplet = RANDOM.normal(size=(300, 3)) % 20
    atoms = "".join(f"Ar {x} {y} {z}\n" for x, y, z in droplet)
    (tmp_path / "a.xyz").write_text(f'300\nLattice="20 0 0 0 20 0 0 0 20" pbc="T T T"\n{atoms}')
    cloud = pickle.loads(pickle.dumps(read_cloud(tmp_path / "a.xyz")))
    assert cloud.periods.tolist() == (20 * np.eye(3)).tolist()
    graph = boxfilt.box_mapper(cloud, clusters=8, pixel_size=1.0)
    assert pickle.loads(pickle.dumps(graph)).to_html() == graph.to_html()
    assert boxfilt.shape(cloud).betti[0] == 1
