"""The page of `shape`."""

import json
import math
import random

from playwright.sync_api import expect

from canvas import ORANGE, colours_at, picture, pixels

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
    page.get_by_role("button", name="piece 1").click()
    assert pixels(page, PIECES[0]) < 100 and pixels(page, ORANGE) == 0
    page.get_by_role("button", name="piece 1").click()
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
    expect(page.locator("#legend")).to_contain_text("loop 1")
    for loop, colour in zip(loops, [ORANGE, [0x2F, 0x5F, 0xE8]], strict=True):
        assert sum(math.dist(found[:3], colour) < 70 for found in colours_at(page, loop["trace"])) > 90
        assert colours_at(page, [loop["location"]]) == [[255] * 4]
