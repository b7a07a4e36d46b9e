"""Files that pandas, laspy, SciPy, Pillow and tifffile write, whole and damaged."""

import gzip
import json
import pickle
import struct
import subprocess
import sys
import warnings
from decimal import Decimal

import laspy
import mrcfile
import nibabel
import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import scipy.io
import scipy.sparse
import tifffile
from PIL import Image, ImageOps
from scipy.spatial.distance import pdist, squareform
from support import as_lists

from boxfilt import box_filtration, image_cloud, read_cloud

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

RANDOM = np.random.default_rng(0)
POINTS = RANDOM.integers(-400, 400, (50, 3)) / 4
FRAME = pd.DataFrame(POINTS, columns=["x", "y", "z"])
RICH = FRAME.assign(
    site=pd.Categorical(["a", "b"] * 25), when=pd.date_range("2024-01-01", periods=50), seen=[True, False] * 25
)
VOLUME = RANDOM.integers(0, 65536, (5, 6, 7)).astype(np.uint16)
GREY = (VOLUME[0] >> 8).astype(np.uint8)
CODECS = ("brotli", "gzip", "lz4", "zstd")
# Wide, with runs of every length, which the fax codes tell apart.
MASK = np.cumsum(RANDOM.random((40, 300)) < np.geomspace(0.002, 0.5, 40)[:, None], 1) % 2 == 1
MASK[20:30] = MASK[20]
RUNS = np.where(np.abs(np.hypot(*np.mgrid[-35:35, -40:40]) - 20) < 4, 55, 255).astype(np.uint8)


def las(path, version="1.2", point_format=3):
    header = laspy.LasHeader(version=version, point_format=point_format)
    header.scales, header.offsets = [0.25, 0.125, 0.25], [1000, -50, 0]
    scan = laspy.LasData(header)
    scan.x, scan.y, scan.z = POINTS.T
    scan.intensity = np.arange(50)
    scan.write(path)


def workbook(path):
    with pd.ExcelWriter(path) as book:
        pd.DataFrame({"About": ["a survey"]}).to_excel(book, sheet_name="Notes", index=False)
        RICH.to_excel(book, sheet_name="Data", startrow=2, startcol=1)
        (FRAME + 1).to_excel(book, sheet_name="Moved", index=False)


def decimals(path):
    columns = {name: pa.array([Decimal(str(x)) for x in FRAME[name]], pa.decimal128(20, 2)) for name in FRAME}
    pq.write_table(pa.table(columns), path)


def geoparquet(path, geometry, **column):
    geo = {"primary_column": "place", "columns": {"place": {"encoding": "WKB", **column}}}
    table = pa.table({"height": np.arange(50) / 3, "place": geometry})
    pq.write_table(table.replace_schema_metadata({"geo": json.dumps(geo)}), path)


def fax(compression, **tags):
    return MASK, lambda path: Image.fromarray(MASK).save(path, compression=compression, **tags)


def shuffled_palette(path):
    order = np.random.default_rng(2).permutation(256)
    picture = Image.fromarray(np.argsort(order)[GREY].astype(np.uint8))
    picture.putpalette(np.repeat(order, 3).tolist())
    picture.save(path)


def nifti(path, kind=nibabel.Nifti1Image, values=VOLUME, sides=(1, 1, 1)):
    kind(values.T, np.diag([*sides, 1.0])).to_filename(path)


CLOUDS = {
    "wkb.parquet": lambda path: geoparquet(path, [struct.pack("<BI3d", 1, 1001, *point) for point in POINTS]),
    "ewkb.parquet": lambda path: geoparquet(path, [struct.pack(">BII3d", 0, 0xA0000001, 4326, *p) for p in POINTS]),
    "native.parquet": lambda path: geoparquet(path, FRAME.to_dict("records"), encoding="point", crs=None),
    **{f"{how}.parquet": lambda p, how=how: RICH.to_parquet(p, compression=how) for how in CODECS},
    "groups.parquet": lambda path: RICH.astype({"x": "float32", "y": "Float64"}).to_parquet(path, row_group_size=7),
    "index.parquet": lambda path: FRAME.set_index(np.arange(50) ** 2).to_parquet(path, compression=None),
    "kinds.parquet": lambda path: FRAME.assign(c=pd.Categorical([1, 2] * 25), d=RICH["when"].diff()).to_parquet(path),
    "lists.parquet": lambda path: pd.DataFrame({"embedding": list(POINTS), "text": "a"}).to_parquet(path),
    "decimal.parquet": decimals,
    "plain.xlsx": lambda path: FRAME.to_excel(path, index=False, header=False),
    "sheets.xlsx": workbook,
    "old.las": las,
    "old.laz": las,
    "new.las": lambda path: las(path, "1.4", 6),
    "new.laz": lambda path: las(path, "1.4", 8),
    "4.mat": lambda path: scipy.io.savemat(path, {"P": POINTS, "note": "a"}, format="4"),
    "5.mat": lambda path: scipy.io.savemat(path, {"n": 50, "P": np.float32(POINTS), "labels": np.arange(50)}),
    "7.mat": lambda path: scipy.io.savemat(path, {"s": {"name": "a", "P": POINTS}}, do_compression=True),
    "vectors.mat": lambda path: scipy.io.savemat(path, {name: FRAME[name].to_numpy() for name in FRAME}),
    "records.npy": lambda path: np.save(path, RICH.drop(columns="site").to_records()),
}
IMAGES = {
    "8.png": (GREY, lambda path: Image.fromarray(GREY).save(path)),
    "16.png": (VOLUME[0], lambda path: Image.fromarray(VOLUME[0]).save(path)),
    "rgba.png": (GREY, lambda path: Image.fromarray(GREY).convert("RGBA").save(path)),
    "palette.png": (GREY, lambda path: Image.fromarray(GREY).convert("P").save(path)),
    "lzw.tif": (GREY, lambda path: Image.fromarray(GREY).save(path, compression="tiff_lzw")),
    "packbits.tif": (GREY, lambda path: Image.fromarray(GREY).save(path, compression="packbits")),
    "palette.tif": (GREY, lambda path: Image.fromarray(GREY).convert("P").save(path)),
    "mask.tif": (GREY > 99, lambda path: Image.fromarray(GREY > 99).save(path)),
    "shuffled.tif": (GREY, shuffled_palette),
    "alpha.tif": (GREY, lambda path: Image.fromarray(GREY).convert("LA").save(path)),
    "cmyk.tif": (GREY, lambda path: Image.fromarray(GREY).convert("CMYK").save(path)),
    "zstd.tif": (GREY, lambda path: Image.fromarray(GREY).save(path, compression="zstd")),
    "white.tif": (GREY, lambda path: tifffile.imwrite(path, 255 - GREY, photometric="miniswhite")),
    "bool.tif": (MASK, lambda path: tifffile.imwrite(path, MASK)),
    "huffman.tif": fax("tiff_ccitt"),
    "group3.tif": fax("group3", strip_size=400),
    "group3-relative.tif": fax("group3", tiffinfo={292: 5}),
    "group4.tif": fax("group4", strip_size=400),
    "group4-reversed.tif": fax("group4", tiffinfo={266: 2}),
    "one-page.tif": (
        VOLUME,
        lambda path: tifffile.imwrite(path, VOLUME, imagej=True, truncate=True, metadata={"axes": "ZYX"}),
    ),
    "truncated.tif": (VOLUME, lambda path: tifffile.imwrite(path, VOLUME, byteorder=">", truncate=True)),
    "8.bmp": (GREY, lambda path: Image.fromarray(GREY).save(path)),
    "24.bmp": (GREY, lambda path: Image.fromarray(GREY).convert("RGB").save(path)),
    "32.bmp": (GREY, lambda path: Image.fromarray(GREY).convert("RGBA").save(path)),
    "1.bmp": (255 * MASK, lambda path: Image.fromarray(MASK).save(path)),
    "8.pgm": (GREY, lambda path: Image.fromarray(GREY).save(path)),
    "16.pgm": (VOLUME[0], lambda path: Image.fromarray(VOLUME[0]).save(path)),
    "1.pbm": (MASK, lambda path: Image.fromarray(MASK).save(path)),
    "24.ppm": (GREY, lambda path: Image.fromarray(GREY).convert("RGB").save(path)),
    "1.nii": (VOLUME, nifti),
    "2.nii": (VOLUME / 2, lambda path: nifti(path, nibabel.Nifti2Image, VOLUME / 2)),
    "map.mrc": (VOLUME, lambda path: mrcfile.write(path, VOLUME)),
    "float.mrc": (VOLUME, lambda path: mrcfile.write(path, VOLUME.astype(">f4"))),
    "float.tif": (GREY / 4, lambda path: tifffile.imwrite(path, np.float32(GREY / 4))),
    "planes.tif": (GREY, lambda path: tifffile.imwrite(path, [GREY] * 3, photometric="rgb", planarconfig="separate")),
    "stack.tif": (VOLUME, lambda path: tifffile.imwrite(path, VOLUME, byteorder=">", compression="zlib", predictor=2)),
    "lzw-tiles.tif": (RUNS, lambda path: tifffile.imwrite(path, RUNS, compression="lzw", tile=(32, 32))),
    "tiles.tif": (VOLUME, lambda path: tifffile.imwrite(path, VOLUME, tile=(16, 16), bigtiff=True)),
    "imagej.tif": (VOLUME, lambda path: tifffile.imwrite(path, VOLUME, imagej=True, metadata={"axes": "ZYX"})),
}
WRITERS = CLOUDS | {name: write for name, (_, write) in IMAGES.items()}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("formats")
    for name, write in WRITERS.items():
        write(folder / name)
    return folder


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


@pytest.mark.parametrize("name", IMAGES)
def test_an_image_is_its_pixels_weighted_by_their_values(folder, name):
    values = IMAGES[name][0]
    (renamed := folder / f"{name}-renamed").write_bytes(gzip.compress((folder / name).read_bytes()))
    plain = {"background": 0, "invert": False}
    for cloud in (read_cloud(folder / name, **plain), read_cloud(renamed, **plain), image_cloud(values, **plain)):
        assert cloud.image.tolist() == values.tolist()
        assert cloud.points.tolist() == (np.argwhere(values)[:, ::-1] + 0.5).tolist()
        assert cloud.weights.tolist() == values[values > 0].tolist()


@pytest.mark.parametrize("mode", ["L", "RGB", "CMYK"])
@pytest.mark.parametrize("name", ["a.jpg", "a.tif"])
def test_jpeg_is_decoded_as_pillow_does(tmp_path, name, mode):
    y, x = np.mgrid[:50, :70]
    Image.fromarray(np.uint8(np.dstack([3 * x, 4 * y, x + y]))).convert(mode).save(tmp_path / name, compression="jpeg")
    assert abs(read_cloud(tmp_path / name).image - np.asarray(Image.open(tmp_path / name).convert("L"))).max() < 3


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.parametrize("name", ["a.jpg", "a.tif", "a.png"])
def test_an_image_is_turned_as_a_viewer_shows_it(tmp_path, name, orientation):
    picture = Image.fromarray(GREY)
    picture.getexif()[274] = orientation
    picture.save(tmp_path / name, exif=picture.getexif(), quality=100) if "jpg" in name else picture.save(
        tmp_path / name, exif=picture.getexif()
    )
    assert abs(read_cloud(tmp_path / name).image - np.asarray(ImageOps.exif_transpose(picture))).max() < 4


def test_pixels_without_data_are_missing(tmp_path):
    missing = GREY < 50
    for code, kind in (("-9999", np.int16), ("-3.4028235e+38", np.float32), ("nan", np.float64)):
        values = np.where(missing, float(code), GREY).astype(kind)
        tifffile.imwrite(tmp_path / f"{code}.tif", values, extratags=[(42113, "s", 0, code)])
    with tifffile.TiffWriter(tmp_path / "masked.tif") as file:
        file.write(GREY, metadata=None)
        file.write(~missing, subfiletype=4, photometric=4, metadata=None)
    Image.fromarray(np.dstack([GREY, np.uint8(255) * ~missing])).save(tmp_path / "trimmed.png")
    for path in tmp_path.iterdir():
        np.testing.assert_array_equal(read_cloud(path).image, np.where(missing, np.nan, GREY), path.name)


def test_a_volume_has_the_places_of_its_voxels(tmp_path):
    values = np.zeros((4, 5, 6), np.float32)
    values[1, 2, 3] = 7
    nifti(tmp_path / "a.nii", values=values, sides=(0.5, 0.7, 2))
    mrcfile.write(tmp_path / "a.mrc", values, voxel_size=(0.5, 0.7, 2))
    for path in tmp_path.iterdir():
        for cloud in (read_cloud(path), pickle.loads(pickle.dumps(read_cloud(path)))):
            assert cloud.points.tolist() == [[3.5 * 0.5, 2.5 * 0.7, 1.5 * 2]]
            assert box_filtration(cloud, steps=1).parameters["pixel_size"] == 2


def test_four_axes_are_refused_whoever_wrote_them(tmp_path):
    values = np.stack([VOLUME] * 2)
    tifffile.imwrite(tmp_path / "plain.tif", values)
    tifffile.imwrite(tmp_path / "a.ome.tif", values, metadata={"axes": "TZYX", "PhysicalSizeXUnit": "µm"})
    tifffile.imwrite(tmp_path / "one-page.tif", values, imagej=True, truncate=True, metadata={"axes": "TZYX"})
    nifti(tmp_path / "a.nii", values=values)
    mrcfile.write(tmp_path / "a.mrc", values)
    np.save(tmp_path / "a.npy", values)
    for path in tmp_path.iterdir():
        with pytest.raises(ValueError, match="one channel at one time"):
            read_cloud(path)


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


def test_colours_become_grey_as_in_pillow(tmp_path):
    picture = Image.fromarray(RANDOM.integers(0, 256, (6, 7, 3), np.uint8))
    picture.save(tmp_path / "a.png")
    assert abs(read_cloud(tmp_path / "a.png").image - np.asarray(picture.convert("L"))).max() < 0.51


def test_the_channels_of_a_stack_are_not_slices(tmp_path):
    for values, axes in ((np.stack([VOLUME] * 2, axis=1), "ZCYX"), (VOLUME, "CYX")):
        tifffile.imwrite(tmp_path / "a.tif", values, imagej=True, metadata={"axes": axes})
        with pytest.raises(ValueError, match="channels"):
            read_cloud(tmp_path / "a.tif")


def test_ink_on_a_transparent_ground(tmp_path):
    Image.fromarray(np.dstack([0 * GREY] * 3 + [GREY])).save(tmp_path / "a.png")
    assert read_cloud(tmp_path / "a.png", invert=True, background=255).weights.tolist() == GREY[GREY > 0].tolist()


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


def test_an_image_s_result_survives_a_pickle():
    ring = np.abs(np.hypot(*np.mgrid[-12:13, -12:13]) - 9) < 1.5
    result = box_filtration(image_cloud(np.where(ring, 20, 200), invert=True))
    assert result.parameters["pixel_size"] == 1 and result.reading(1).standing_out == 1
    assert pickle.loads(pickle.dumps(result)).to_html() == result.to_html()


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
