"""The union of the boxes, and the life of a feature in it."""

import csv
import itertools
import json
import math
import struct

import pytest
from playwright.sync_api import expect

from canvas import ADDED, CUT, GREEN, ORANGE, UNION, colours_at, picture, pixels

RING = ["--example", "ring", "--points", "2000", "--mass", "0.025", "--pixel-size", "4"]
SHOWS = {(*UNION, 255): True, (*ADDED, 255): True, (0, 0, 0, 0): False}


@pytest.mark.parametrize("complex_", ["cubical", "flag"])
def test_the_union_is_that_of_all_the_saved_boxes(show, tmp_path, complex_):
    page = show("run", *RING, "--complex", complex_, "--steps", "9", "--boxes", "boxes.csv")
    rows = [[float(field) for field in row] for row in list(csv.reader((tmp_path / "boxes.csv").open()))[1:]]
    assert len({row[1] for row in rows}) > 400
    page.click("#clear")
    # Each place is the middle of a pixel. A point may hide it.
    places = list(itertools.product(range(-98, 100, 12), repeat=2))
    for step in (0, 6, 9):
        page.fill("#step", str(step))
        boxes = [row[3:] for row in rows if 0 < row[2] <= step]
        covered = [any(b[0] < x < b[2] and b[1] < y < b[3] for b in boxes) for x, y in places]
        seen = [SHOWS.get(tuple(colour)) for colour in colours_at(page, places)]
        assert seen.count(None) < 0.4 * len(places)
        assert all(shown in (None, truth) for shown, truth in zip(seen, covered, strict=True))
    assert 0 < sum(covered) < len(places)


def test_a_loop_appears_at_its_birth_on_the_ring_and_its_hole_closes_at_its_death(show, tmp_path):
    page = show("run", *RING, "--features", "1", "-o", "run.json")
    loop = json.loads((tmp_path / "run.json").read_text())["runs"][0]["features"][-1]
    birth, death = (round(value / 4) for value in loop["bar"])
    expect(page.locator("#step")).to_have_value(str(birth))
    # The trace is above the points: nothing breaks it.
    assert all(math.dist(colour[:3], ORANGE) < 70 for colour in colours_at(page, loop["trace"]))

    inside = [(x, y) for x, y in itertools.product(range(-66, 70, 4), repeat=2) if math.hypot(x, y) < 70]
    for step, state in [(birth - 1, "Unborn"), (birth, "Alive"), (death - 1, "Alive"), (death, "Dead")]:
        page.fill("#step", str(step))
        expect(page.locator("#state strong")).to_have_text(state)
        assert (pixels(page, ORANGE) == 0) == (state == "Unborn")
        assert all(colour[3] == 255 for colour in colours_at(page, inside)) == (state == "Dead")


def test_a_sphere_opens_on_its_void_which_the_cut_shows_filling(show):
    page = show(
        "run", "--example", "sphere", "--points", "1500", "--pixel-size", "5", "--alpha", "0.2", "--max-dim", "2"
    )
    expect(page.locator("#chosen strong")).to_contain_text("H₂")
    assert pixels(page, GREEN) > 20
    hollow = pixels(page, CUT)
    page.press("#step", "End")
    expect(page.locator("#state strong")).to_have_text("Dead")
    assert pixels(page, CUT) > 1.3 * hollow > 0
    page.uncheck("#cut")
    assert pixels(page, CUT) < 100


def save_image(path, width, height, value):
    header = f"{{'descr': '<f8', 'fortran_order': False, 'shape': ({height}, {width})}}\n".encode()
    values = [value(x + 0.5, y + 0.5) for y in range(height) for x in range(width)]
    path.write_bytes(
        b"\x93NUMPY\x01\x00" + struct.pack(f"<H{len(header)}s{len(values)}d", len(header), header, *values)
    )


@pytest.mark.parametrize("flags", [["--mass", "0.05"], ["--filtration", "superlevel"]])
def test_features_are_drawn_over_the_image_with_its_first_row_on_top(show, tmp_path, flags):
    save_image(tmp_path / "a.npy", 80, 60, lambda x, y: 200 * (abs(math.hypot(x - 25, y - 20) - 14) < 3))
    page = show("run", "a.npy", "--image", *flags, "--features", "1", "-o", "run.json", "-o", "figure.svg")
    loop = json.loads((tmp_path / "run.json").read_text())["runs"][0]["features"][-1]
    assert all(abs(math.hypot(x - 25, y - 20) - 14) < 3.5 for x, y in loop["trace"])
    assert all(math.dist(colour[:3], ORANGE) < 70 for colour in colours_at(page, loop["trace"]))
    ticks = [page.locator("#labels text", has_text=tick).first.bounding_box()["y"] for tick in ("20", "40")]
    assert ticks[0] < ticks[1]

    for mark in page.locator("#diagram .bar").all():
        assert page.locator("#diagram svg").bounding_box()["x"] < mark.bounding_box()["x"]
    before = picture(page)
    page.locator("#barcode .bar").first.click()
    assert picture(page) != before
    page.click("#clear")
    if "--mass" in flags:
        page.uncheck("#union")
    assert colours_at(page, [(39, 20), (25, 20), (70, 50)]) == [[255] * 4, [0, 0, 0, 255], [0, 0, 0, 255]]
    assert "class='image'" in (tmp_path / "figure.svg").read_text()
