"""Small clouds and images, and the ways in which other libraries write them."""

import json
import struct
from decimal import Decimal

import laspy
import mrcfile
import nibabel
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import scipy.io
import scipy.sparse
import tifffile
from PIL import Image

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


def written(folder, names):
    for name in names:
        WRITERS[name](folder / name)
    return folder
