"""The bifiltration's page."""

import json
import math

from canvas import picture, saved

RING = ("bifiltration", "--example", "ring", "--points", "4000", "--pixel-size", "4", "--mass", "0.002,0.1,0.025")


def test_a_cell_shows_its_numbers_and_its_union(show, command):
    table, page = json.loads(command(*RING, "--json")), show(*RING)
    assert "b1 = 1" in page.locator("#cell").inner_text()
    heat_map = page.locator("#maps svg").nth(1)
    left, top, side = map(float, heat_map.locator(".cell").get_attribute("data-plot").split())
    frame = heat_map.bounding_box()
    zoom, seen = frame["width"] / 350, set()
    # Rows run upwards as the mass falls.
    for row, run, step in [(1, 2, 3), (1, 2, 9), (2, 0, 3)]:
        x, y = left + side * (step + 0.5) / len(table["values"]), top + side * (1 - (row + 0.5) / 3)
        page.mouse.click(frame["x"] + zoom * x, frame["y"] + zoom * y)
        b0, b1 = (betti[run][step] for betti in table["hilbert"])
        expected = f"Mass {table['masses'][run]}, value {4 * step}: b0 = {b0}, b1 = {b1}."
        assert page.locator("#cell").inner_text().startswith(expected)
        assert page.locator("#step").input_value() == str(step)
        seen.add(picture(page))
    assert len(seen) == 3


def test_the_keys_and_the_slider_move_the_cell(show):
    page = show(*RING)
    page.locator("#step").fill("2")
    assert ", value 8:" in page.locator("#cell").inner_text()
    for key in ("ArrowUp", "ArrowUp", "ArrowUp", "ArrowLeft"):
        page.locator("#maps").press(key)
    assert page.locator("#cell").inner_text().startswith("Mass 0.002, value 4:")


def test_a_saved_view_has_the_key_of_the_heat_maps(show):
    assert "10 or more" in saved(show(*RING), "text=Save SVG").read_text(encoding="utf-8")


def test_the_page_opens_on_what_most_masses_show(show, tmp_path):
    rings = [(25, 25, 15), (75, 30, 18), (45, 72, 20)]
    lit = [[any(abs(math.hypot(x - a, y - b) - r) < 2 for a, b, r in rings) for x in range(100)] for y in range(100)]
    (tmp_path / "rings.csv").write_text("".join(",".join(str(200 * on) for on in row) + "\n" for row in lit))
    assert "b1 = 3" in show("bifiltration", "rings.csv", "--image").locator("#cell").inner_text()
