"""Images and volumes as other libraries write them."""

import gzip
import pickle

import mrcfile
import numpy as np
import pytest
import tifffile
from PIL import Image, ImageOps
from writers import (
    GREY,
    IMAGES,
    RANDOM,
    VOLUME,
    nifti,
    written,
)

from boxfilt import box_filtration, image_cloud, read_cloud

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return written(tmp_path_factory.mktemp("formats"), IMAGES)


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


def test_an_image_s_result_survives_a_pickle():
    ring = np.abs(np.hypot(*np.mgrid[-12:13, -12:13]) - 9) < 1.5
    result = box_filtration(image_cloud(np.where(ring, 20, 200), invert=True))
    assert result.parameters["pixel_size"] == 1 and result.reading(1).standing_out == 1
    assert pickle.loads(pickle.dumps(result)).to_html() == result.to_html()
