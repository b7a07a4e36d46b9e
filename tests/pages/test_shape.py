"""The page of `shape`."""

import json
import math
import random
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from canvas import ORANGE, colours_at, picture, pixels, saved, spots_of

PIECES = [[0x3D, 0x9B, 0xD6], [0xCC, 0x79, 0xA7]]


def ring_and_blob(more_axes=0):
    rng = random.Random(1)
    angles = [rng.uniform(0, math.tau) for _ in range(600)]
    centres = [(10 * math.cos(angle), 10 * math.sin(angle)) for angle in angles] + [(25, 0)] * 300
    return [[rng.gauss(x, 0.6) for x in [*centre, *[0] * more_axes]] for centre in centres]


def test_pieces_have_their_colours_and_a_loop_its_trace(show, table, tmp_path):
    page = show("shape", table(["x", "y"], ring_and_blob()), "-o", "shape.json")
    shape = json.loads((tmp_path / "shape.json").read_text())
    assert shape["betti"] == [2, 1]
    expect(page.locator("#answer")).to_contain_text("2 pieces and 1 loop")
    expect(page.locator("#features strong")).to_contain_text(["piece 0", "piece 1", "loop 0"])
    expect(page.locator("#about")).to_contain_text("mass ")
    expect(page.locator(".plots svg")).to_have_count(2)
    loop = next(feature for feature in shape["features"] if feature["dim"] == 1)
    on_trace = [math.dist(colour[:3], ORANGE) < 70 for colour in colours_at(page, loop["trace"])]
    assert sum(on_trace) > 0.9 * len(on_trace)
    assert math.dist(colours_at(page, [(25, 0)])[0][:3], PIECES[1]) < 10
    assert pixels(page, PIECES[0]) > 300

    before = picture(page)
    page.get_by_role("button", name="piece 1:").click()
    assert pixels(page, PIECES[0]) < 100 and pixels(page, ORANGE) == 0
    page.get_by_role("button", name="piece 1:").click()
    assert picture(page) == before


def test_many_dimensions_are_drawn_on_principal_axes(show, table):
    page = show("shape", table(list("abcdef"), ring_and_blob(4)), "--max-dim", "1")
    expect(page.locator("#notes")).to_contain_text("of 6 principal axes")
    expect(page.locator("#labels")).to_contain_text("pc0")
    assert pixels(page, ORANGE) > 300


def test_each_loop_has_its_colour_and_its_number_in_its_hole(show, table, tmp_path):
    rng = random.Random(1)
    rings = [(x, rng.uniform(0, math.tau)) for x in (0, 20) for _ in range(600)]
    rows = [[rng.gauss(x + 10 * math.cos(angle), 0.5), rng.gauss(10 * math.sin(angle), 0.5)] for x, angle in rings]
    page = show("shape", table(["x", "y"], rows), "-o", "shape.json")
    loops = [own for own in json.loads((tmp_path / "shape.json").read_text())["features"] if own["dim"] == 1]
    expect(page.get_by_role("group", name="Loops")).to_contain_text("loop 1")
    for loop, colour in zip(loops, [ORANGE, [0x2F, 0x5F, 0xE8]], strict=True):
        assert sum(math.dist(found[:3], colour) < 70 for found in colours_at(page, loop["trace"])) > 90
        assert colours_at(page, [loop["location"]]) == [[255] * 4]


def ring(rng, x, y, points=250, noise=0.04):
    angles = (rng.uniform(0, math.tau) for _ in range(points))
    return [[rng.gauss(x + math.cos(angle), noise), rng.gauss(y + math.sin(angle), noise)] for angle in angles]


def test_columns_of_unlike_units_each_fill_the_plot(show, table, tmp_path):
    rows = [[45 + 15 * x, 60_000 + 20_000 * y] for x, y in ring(random.Random(1), 0, 0, 600)]
    page = show("shape", table(["age", "income"], rows), "-o", "figure.svg")
    expect(page.locator("#notes")).to_contain_text("Each axis has its own scale")
    expect(page.locator("#labels")).to_contain_text("income")
    hole = colours_at(page, [(45 + 9 * x, 60_000 + 12_000 * y) for x in (-1, 1) for y in (-0.5, 0.5)])
    assert [colour[3] for colour in hole] == [0] * 4 and pixels(page, ORANGE) > 1500
    for figure in (saved(page, "#save-svg"), tmp_path / "figure.svg"):
        text = " ".join(ElementTree.parse(figure).getroot().itertext())
        assert "shows these features best" in text and "--" not in text


@pytest.mark.parametrize("flags", [["--scale", "0.5"], ["--normalize", "standard"]])
def test_an_image_stays_upright_and_in_pixels(show, tmp_path, flags):
    lit = [[200 * (abs(math.hypot(x - 20, y - 16) - 11) < 2) for x in range(80)] for y in range(50)]
    (tmp_path / "image.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in lit))
    page = show("shape", "image.csv", "--image", *flags)
    # In an image a loop is traced along the edge of its hole.
    expect(page.get_by_role("button", name="loop 0:")).to_contain_text("around (20.5, 16.5), radius 9;")
    on_ring, below = colours_at(page, [(20.5, 5.5), (20.5, 44.5)])
    assert on_ring[0] > 150 and below == [0, 0, 0, 255]
    top, bottom = (page.locator("#labels text").get_by_text(y, exact=True).first.bounding_box() for y in ("0", "40"))
    assert top["y"] < bottom["y"]


def test_among_many_pieces_the_loops_are_in_view_and_one_piece_is_lit_at_a_time(show, table, tmp_path):
    rng = random.Random(1)
    rows = [row for k in range(12) for row in ring(rng, 4 * (k % 4), 4 * (k // 4), 900, 0.15)]
    page = show("shape", table(["x", "y"], rows), "-o", "shape.json")
    shape = json.loads((tmp_path / "shape.json").read_text())
    assert shape["betti"] == [12, 12]
    loop = page.get_by_role("button", name="loop 0:")
    expect(loop).to_be_in_viewport()
    expect(loop).to_contain_text(f"in piece {shape['features'][12]['piece']};")

    # Pieces 0 and 8 have one colour.
    both = pixels(page, PIECES[0])
    page.get_by_role("button", name="piece 8:").click()
    assert 0.25 * both < pixels(page, PIECES[0]) < 0.75 * both


def test_a_click_on_the_cloud_chooses_a_loop_and_then_its_piece(show, table):
    page = show("shape", table(["x", "y"], ring(random.Random(1), 0, 0, 600)))
    [(x, y)] = spots_of(page, [(0.6, 0.8)])
    for name in ("loop 0", "piece 0"):
        page.click("#stage", position={"x": x, "y": y})
        expect(page.locator("#features [aria-pressed=true] strong")).to_have_text(name)
