"""The pages of `run` and `compare`."""

import csv
import itertools
import json
import math
import re

import pytest
from playwright.sync_api import expect

from canvas import BLUE, ORANGE, drag, picture, pixels


@pytest.mark.parametrize("flags", [[], ["--cover", "point", "--step", "5"], ["--birth", "grown"]])
def test_the_slider_shows_the_nerve_of_the_saved_boxes(show, tmp_path, flags):
    page = show("run", "--alpha", "0.2", "--boxes", "boxes.csv", *flags)
    rows = [[float(field) for field in row] for row in list(csv.reader((tmp_path / "boxes.csv").open()))[1:]]
    pictures = set()
    for step in (0, 5, 9):
        boxes = {row[1]: row[3:] for row in rows if row[2] <= step and (row[2] > 0 or "grown" not in flags)}
        pairs = itertools.combinations(boxes.values(), 2)
        edges = sum(all(a[i] <= b[i + 2] and b[i] <= a[i + 2] for i in (0, 1)) for a, b in pairs)
        page.fill("#step", str(step))
        expect(page.locator("#status")).to_contain_text(f"· {len(boxes)} boxes, {edges:,} edges")
        pictures.add(picture(page))
    assert len(pictures) == 3


def test_a_bar_jumps_to_its_birth_and_lights_its_rows(show, tmp_path):
    page = show("run", "--pixel-size", "2", "--features", "-o", "run.json")
    features = json.loads((tmp_path / "run.json").read_text())["runs"][0]["features"]
    loop = next(feature for feature in features if feature["dim"] == 1)

    page.locator("#barcode .bar").first.press("Enter")
    expect(page.locator("#step")).to_have_value("0")
    expect(page.locator("#chosen")).to_contain_text("It holds 150 rows")
    assert pixels(page, BLUE) > 500
    assert pixels(page, ORANGE) == 0

    page.locator("#diagram .bar", has_text="H₁ [{:g}, {:g})".format(*loop["bar"])).click()
    expect(page.locator("#step")).to_have_value(f"{loop['bar'][0] / 2:g}")
    expect(page.locator("#chosen")).to_contain_text(", ".join(map(str, loop["rows"])))
    expect(page.locator("#chosen")).to_contain_text("({:g}, {:g})".format(*loop["location"]))
    assert pixels(page, ORANGE) > 300

    page.click("#barcode .chosen")
    assert pixels(page, ORANGE) > 300
    page.click("#clear")
    assert pixels(page, ORANGE) == 0


def test_play_runs_to_the_last_step(show):
    page = show("run", "--steps", "3")
    page.click("#play")
    expect(page.locator("#status")).to_contain_text("Step 3 of 3")
    expect(page.locator("#play")).to_have_text("Play")


def test_a_sweep_offers_each_alpha(show):
    page = show("run", "--alpha", "0.2,0.5,0.7")
    expect(page.locator("#runs svg")).to_have_count(3)
    before = picture(page)
    page.locator("#runs button").nth(1).press("Enter")
    expect(page.locator("#diagram")).to_contain_text("α = 0.5")
    assert picture(page) != before


def test_compare_has_three_diagrams_side_by_side(show, tmp_path):
    page = show("compare", "-o", "runs.json")
    diagrams = page.locator("#runs button")
    expect(diagrams).to_contain_text(["Box", "Rips", "DTM"])
    assert len({diagram.bounding_box()["y"] for diagram in diagrams.all()}) == 1
    expect(page.locator("#scales")).to_contain_text("The scales differ")
    for diagram, run in zip(diagrams.all(), json.loads((tmp_path / "runs.json").read_text())["runs"], strict=True):
        ratio = run["reading"][1]["ratio"]
        expect(diagram).to_contain_text(f"by {ratio:.1f}×" if ratio else re.compile("none stands out|cannot tell"))
    diagrams.nth(1).locator(".verdict").first.click()
    expect(page.locator("#step")).to_be_hidden()
    assert pixels(page, ORANGE) > 100


def test_a_solid_turns_and_resets(show):
    page = show("run", "--example", "torus", "--points", "100")
    before = picture(page)
    drag(page)
    assert picture(page) != before
    page.get_by_text("Reset").click()
    assert picture(page) == before


def test_higher_dimensions_offer_their_axes(show):
    page = show("run", "--example", "loop-10d", "--points", "50", "--project", "none")
    pictures = {picture(page)}
    for slot, axis in [(1, "x7"), (2, "x0")]:
        page.select_option(f"#axis-{slot}", label=axis)
        pictures.add(picture(page))
    assert len(pictures) == 3
    assert [page.input_value(f"#axis-{slot}") for slot in range(3)] == ["1", "7", "0"]


@pytest.mark.parametrize(
    ("cloud", "flags", "words"),
    [
        ("1,2\n", [], "1 box, 0 edges"),
        ("1,2\n", ["--mass", "0.5"], "The diagram is empty"),
        ("0\n1\n5\n", [], "3 points in 1D"),
    ],
)
def test_the_least_clouds_draw(show, tmp_path, cloud, flags, words):
    (tmp_path / "cloud.csv").write_text(cloud)
    page = show("run", "cloud.csv", *flags)
    expect(page.locator("body")).to_contain_text(words, use_inner_text=True)
    assert pixels(page, [0x52, 0x60, 0x6D]) + pixels(page, BLUE) > 0


def test_a_large_cloud_responds(show):
    page = show("run", "--example", "ring", "--points", "200000", "--mass", "0.025", "--pixel-size", "4")
    expect(page.locator("#notes")).to_contain_text("50,000 of 200,000 points")
    before = picture(page)
    page.press("#step", "End")
    assert picture(page) != before


def test_a_page_works_in_a_notebook_frame(show):
    frame = show("run", framed=True)
    assert pixels(frame, ORANGE) > 100
    frame.locator("#step").fill("3")
    expect(frame.locator("#status")).to_contain_text("Step 3 of")


def test_a_page_says_what_was_done_to_the_input(show, table):
    rows = [[k % 7, k * k % 11, k % 5, k % 3] for k in range(40)] + [["", 1, 2, 3]]
    cloud = table(["age", "mass", "c", "d"], rows)
    page = show("run", cloud, "--skip-invalid", "--normalize", "standard", "--columns", "age,mass,c")
    expect(page.locator("#summary")).to_contain_text("normalised (standard)")
    expect(page.locator("#labels")).to_contain_text("age (z-score)")
    for words in ("skipped 1 row", "Voids were not looked for. --max-dim 2 adds them"):
        expect(page.locator("#notes")).to_contain_text(words)
    page = show("run", cloud, "--skip-invalid", "--project", "2")
    expect(page.locator("#summary")).to_contain_text("projected to 2D")


def test_a_bar_that_was_only_cut_short_says_so(show):
    page = show("run", "--example", "ring", "--points", "3000", "--mass", "0.025", "--pixel-size", "4", "--steps", "10")
    expect(page.locator("#reading")).to_contain_text("1 only cut short")
    expect(page.locator("#state")).to_contain_text("stopped before its end")
    expect(page.locator("#chosen")).to_contain_text("The run was stopped at 40")


def test_the_card_says_when_the_cross_is_drawn(show):
    page = show("run", "--example", "noisy-circle")
    death = page.inner_text("#state").split()[-1]
    expect(page.locator("#chosen")).to_contain_text(f"which ✕ marks from step {death} on")


def advised(page, selector):
    return re.search(r"--features \d+", page.inner_text(selector))[0].split()


@pytest.mark.parametrize("name", ["run", "compare", "bifiltration"])
def test_the_flag_that_a_short_bar_names_locates_it_and_no_less_does(show, name):
    def shortest(*flags):
        page = show(name, "--points", "60", "--pixel-size", "2", *flags)
        page.evaluate(
            "() => document.querySelector('#diagram .bar').dispatchEvent(new Event('click', {bubbles: true}))"
        )
        return page

    flag, count = advised(shortest("--features", "1"), "#unlocated")
    expect(shortest(flag, count).locator("#unlocated")).to_have_count(0)
    expect(shortest(flag, str(int(count) - 1)).locator("#unlocated")).to_have_count(1)


def test_the_json_lists_the_rows_that_a_page_leaves_out_when_its_flag_is_given(show, command):
    flags = ["run", "--points", "400", "--pixel-size", "4", "--alpha", "0.5"]
    page = show(*flags)
    page.locator("#barcode .bar").first.click()
    page.click("#chosen summary")
    features = json.loads(command(*flags, *advised(page, "#chosen details"), "--json"))["runs"][0]["features"]
    assert len(features[0]["rows"]) == 400


def test_each_of_two_marks_in_one_place_can_be_chosen(show, tmp_path):
    # A ring and a dot appear at 0. At 5 they join, and the ring is filled.
    (tmp_path / "image.csv").write_text("0,0,0,5,0\n0,5,0,5,5\n0,0,0,5,5\n")
    page = show("run", "image.csv", "--image", "--filtration", "sublevel")
    page.click("#clear")
    frame = page.locator("#diagram .bar", has_text="H₁").last.bounding_box()
    names = []
    for _ in range(2):
        page.mouse.click(frame["x"] + frame["width"] / 2, frame["y"] + frame["height"] / 2)
        names.append(page.inner_text("#chosen strong")[:2])
    assert names == ["H₁", "H₀"]
    page.click("#pile button")
    expect(page.locator("#chosen strong")).to_contain_text("H₁")


def test_a_far_row_leaves_the_slider_and_the_plots_to_the_bulk(show, table):
    turns = [k * math.tau / 60 for k in range(60)]
    rings = [[x + math.cos(turn), y + math.sin(turn)] for x in (0, 3) for y in (0, 3) for turn in turns]
    page = show("run", table(["x", "y"], [*rings, [999, 2]]), "--alpha", "0.9", "--pixel-size", "0.1")
    assert int(page.get_attribute("#step", "max")) < 30
    expect(page.locator("#chosen strong")).to_contain_text("H₁")
    row = page.locator("#barcode .chosen path").last.bounding_box()
    assert row["width"] > 60
    page.press("#step", "End")
    expect(page.locator("#status")).to_contain_text("among the far rows")
    expect(page.locator("#diagram")).to_contain_text("far")
