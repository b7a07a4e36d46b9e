"""Files that pandas, laspy, SciPy, Pillow and tifffile write, whole and damaged."""

import gzip
import pickle
import struct
import subprocess
import sys
import warnings

import laspy
import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
from PIL import Image
from scipy.spatial.distance import pdist, squareform
from support import as_lists
from writers import (
    CLOUDS,
    FRAME,
    POINTS,
    RICH,
    VOLUME,
    WRITERS,
    geoparquet,
    written,
)

from boxfilt import box_filtration, read_cloud

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return written(tmp_path_factory.mktemp("formats"), WRITERS)


@pytest.mark.parametrize("name", CLOUDS)
def test_the_points_are_those_written_whatever_the_file_is_called(folder, tmp_path, name):
    (tmp_path / "renamed").write_bytes(gzip.compress((folder / name).read_bytes()))
    for path in (folder / name, tmp_path / "renamed"):
        assert read_cloud(path).points.tolist() == POINTS.tolist()


@pytest.mark.parametrize("name", ["zstd.parquet", "sheets.xlsx"])
def test_typed_tables_keep_their_other_columns(folder, name):
    cloud = read_cloud(folder / name)
    assert cloud.attributes["site"].tolist() == RICH["site"].tolist()
    assert all(column in "".join(cloud.notes) for column in ("site", "when", "seen"))
    assert read_cloud(folder / name, columns=["z", "x"]).points.tolist() == POINTS[:, [2, 0]].tolist()


def test_a_sheet_is_chosen_by_name_or_position(folder):
    for sheet in ("Moved", 2):
        assert (read_cloud(folder / "sheets.xlsx", sheet=sheet).points == POINTS + 1).all()
    with pytest.raises(ValueError, match=r'sheet.*"Notes", "Data", "Moved"'):
        read_cloud(folder / "sheets.xlsx", sheet="Absent")


def test_gaps_are_named_by_their_row(tmp_path):
    gaps = FRAME.assign(y=FRAME["y"].mask(FRAME.index == 7))
    gaps.to_parquet(tmp_path / "a.parquet")
    gaps.to_excel(tmp_path / "a.xlsx", index=False)
    for name, place in (("a.parquet", "row 7"), ("a.xlsx", "line 9")):
        with pytest.raises(ValueError, match=f'{place}, column "y"'):
            read_cloud(tmp_path / name)
        assert read_cloud(tmp_path / name, skip_invalid=True).skipped_rows.tolist() == [7]


def test_cells_beside_a_table_are_left_out(tmp_path):
    book = openpyxl.Workbook()
    for point in POINTS.tolist():
        book.active.append(point)
    book.active["E3"], book.active["F3"], book.active["XFD1048576"] = "mean", 3.5, "a remark"
    book.save(tmp_path / "a.xlsx")
    assert read_cloud(tmp_path / "a.xlsx", max_memory="5MB").points.tolist() == POINTS.tolist()


def test_a_scan_s_intensity_can_weigh_its_points(folder):
    cloud = read_cloud(folder / "new.laz", weights="intensity")
    assert (cloud.weights.tolist(), cloud.skipped_rows.tolist()) == (list(range(1, 50)), [0])
    repeated = box_filtration(np.repeat(POINTS, np.arange(50), axis=0), mass=0.05, pixel_size=20)
    result = box_filtration(cloud, mass=0.05, pixel_size=20)
    for copy in (result, pickle.loads(pickle.dumps(result))):
        assert as_lists(copy.diagrams) == as_lists(repeated.diagrams)
        assert (copy.boxes(3) == repeated.boxes(3)).all()


def test_geometry_other_than_points_is_refused(tmp_path):
    geoparquet(tmp_path / "a.parquet", [struct.pack("<BII4d", 1, 2, 2, 0, 0, 1, 1)] * 50)
    with pytest.raises(ValueError, match="geometry holds lines"):
        read_cloud(tmp_path / "a.parquet")


@pytest.mark.parametrize(("version", "point_format"), [("1.2", 1), ("1.4", 6)])
def test_withheld_points_are_left_out(tmp_path, version, point_format):
    scan = laspy.create(point_format=point_format, file_version=version)
    scan.x, scan.y, scan.z = POINTS.T
    scan.withheld, scan.synthetic = np.arange(50) % 5 == 1, np.arange(50) % 2
    scan.write(tmp_path / "a.las")
    assert read_cloud(tmp_path / "a.las").skipped_rows.tolist() == list(range(1, 50, 5))
    assert len(read_cloud(tmp_path / "a.las", extra_rows=True)) == 50


def test_the_rows_that_describe_a_frame_are_skipped(tmp_path):
    pd.concat([FRAME, FRAME.describe()]).to_csv(tmp_path / "a.csv")
    assert read_cloud(tmp_path / "a.csv").points.tolist() == POINTS.tolist()


@pytest.mark.parametrize(("version", "point_format"), [("1.2", 1), ("1.4", 7), ("1.4", 10)])
def test_a_scan_of_several_chunks_with_fields_of_its_own(tmp_path, version, point_format):
    scan = laspy.create(point_format=point_format, file_version=version)
    scan.add_extra_dim(laspy.ExtraBytesParams("echo", np.uint16))
    scan.x = scan.y = scan.z = np.arange(50_100) % 1000
    scan.write(tmp_path / "a.laz")
    np.testing.assert_allclose(read_cloud(tmp_path / "a.laz").points, scan.xyz)


def test_distances_as_scipy_gives_them(tmp_path):
    square = squareform(pdist(POINTS))
    np.save(tmp_path / "a.npy", pdist(POINTS))
    np.savetxt(tmp_path / "a.txt", pdist(POINTS))
    pd.DataFrame(square).to_csv(tmp_path / "a.csv")
    pd.DataFrame(square).to_parquet(tmp_path / "a.parquet")
    for name in ("a.npy", "a.txt", "a.csv", "a.parquet"):
        assert (read_cloud(tmp_path / name, distances=True).points == square).all()


@pytest.mark.parametrize("name", WRITERS)
def test_a_damaged_file_gives_a_cloud_or_a_named_error(folder, tmp_path, name):
    whole, path, random = np.fromfile(folder / name, np.uint8), tmp_path / name, np.random.default_rng(1)
    refused = 0
    for trial in range(100):
        damaged = whole[: random.integers(len(whole))].copy() if trial < 10 else whole.copy()
        if trial >= 10:
            damaged[random.integers(len(whole), size=3)] = random.choice([0, 127, 255, random.integers(256)], 3)
        damaged.tofile(path)
        try:
            read_cloud(path, max_memory="100MB", threads=1)
        except ValueError as error:
            assert name in str(error)
            refused += 1
    assert refused > 0


TOO_LARGE = """
import resource, sys
import numpy as np, boxfilt

size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (size + 600_000_000,) * 2)
for call in (
    lambda: boxfilt.box_filtration(np.broadcast_to([1.0, 2.0], (240_000_000, 2))),
    lambda: boxfilt.box_mapper(np.broadcast_to(np.uint8([1, 2]), (240_000_000, 2))),
    lambda: boxfilt.image_cloud(np.broadcast_to(1, (20_000, 20_000))),
    lambda: boxfilt.read_cloud(sys.argv[1], threads=2),
):
    try:
        call()
    except ValueError as error:
        print("max_memory" in str(error))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_what_does_not_fit_leaves_the_interpreter_alive(tmp_path):
    Image.new("1", (12_000, 12_000)).save(tmp_path / "a.png")
    assert subprocess.check_output([sys.executable, "-c", TOO_LARGE, tmp_path / "a.png"], text=True) == "True\n" * 4


@pytest.mark.parametrize("name", ["timestamp", "PointID", "label", "intensity"])
def test_a_frame_s_other_columns_are_set_aside_as_a_file_s_are(name):
    frame, expected = FRAME[["x", "y"]].assign(**{name: 1_700_000_000 + 7 * np.arange(50)}), POINTS[:, :2]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        results = [box_filtration(frame), box_filtration(RICH[["when", "x", "site", "y"]])]
    assert any(name in str(warning.message) for warning in caught)
    assert any("'when' (times), 'site' (text)" in str(warning.message) for warning in caught)
    assert all(as_lists(result.diagrams) == as_lists(box_filtration(expected).diagrams) for result in results)
    assert box_filtration(read_cloud(frame, columns=frame.columns), steps=1).boxes(0).shape[-1] == 3


def test_an_array_follows_the_rules_of_a_file():
    expected = as_lists(box_filtration(POINTS).diagrams)
    for array in (POINTS.T, np.c_[np.arange(50), POINTS]):
        assert as_lists(box_filtration(array).diagrams) == expected
    with pytest.raises(ValueError, match="distance matrix"):
        box_filtration(squareform(pdist(POINTS)))
    assert read_cloud(POINTS.T, transpose=False).points.shape == (3, 50)
    assert read_cloud(VOLUME).image.tolist() == VOLUME.tolist()


def test_an_empty_column_of_parquet_is_set_aside(tmp_path):
    FRAME.assign(none=np.nan, late=[np.nan] * 45 + [1.0] * 5).to_parquet(tmp_path / "a.parquet")
    cloud = read_cloud(tmp_path / "a.parquet")
    assert (cloud.points.tolist(), list(cloud.attributes)) == (POINTS.tolist(), ["none", "late"])


def test_a_partitioned_table_is_explained(tmp_path):
    FRAME.assign(g=np.arange(50) % 2).to_parquet(tmp_path / "a.parquet", partition_cols=["g"])
    with pytest.raises(IsADirectoryError, match="partitioned"):
        read_cloud(tmp_path / "a.parquet")


@pytest.mark.parametrize("extension", ["xlsx", "ods"])
@pytest.mark.parametrize("groups", [[1, 2], ["a", "b"]])
def test_merged_cells_of_an_index_belong_to_each_row(tmp_path, extension, groups):
    index = pd.MultiIndex.from_product([groups, range(25)], names=["g", "k"])
    FRAME.set_axis(index).to_excel(tmp_path / f"a.{extension}")
    cloud = read_cloud(tmp_path / f"a.{extension}")
    assert cloud.points.tolist() == POINTS.tolist()
    assert list(zip(cloud.attributes["g"], cloud.attributes["k"], strict=True)) == list(index)


def test_matlab_vectors_and_sparse_matrices(tmp_path):
    path = tmp_path / "a.mat"
    scipy.io.savemat(path, {"X": POINTS[:, 0], "Y": POINTS[:, 1], "Z": POINTS[:, 2], "R": np.eye(3)})
    assert read_cloud(path).points.tolist() == POINTS.tolist()
    assert read_cloud(path, array="Z,X").points.tolist() == POINTS[:, [2, 0]].tolist()
    scipy.io.savemat(path, {"fea": scipy.sparse.csc_matrix(POINTS), "gnd": np.arange(50)})
    with pytest.raises(ValueError, match=r'"fea" is a sparse matrix.* with array$'):
        read_cloud(path)


@pytest.mark.skipif(sys.platform != "linux", reason="it limits the address space")
def test_diagrams_that_do_not_fit_raise():
    script = """
import resource, numpy as np, pytest, boxfilt
limit = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize() + 600_000_000
resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
for bars in (8_000_000, 20_000_000, 500_000_000):
    with pytest.raises(ValueError, match="more memory than is free"):
        boxfilt.bottleneck_distance(np.broadcast_to([1.0, 2.0], (bars, 2)), [[1, 3]])
with pytest.raises(ValueError, match="more memory than is free"):
    boxfilt.distance_matrix([np.empty((0, 2))] * 20_000)
"""
    subprocess.run([sys.executable, "-c", script], check=True)
