"""The page of `mapper`."""

import csv
import json
import math
import random
import statistics

from playwright.sync_api import expect

from canvas import ORANGE, drag, picture, pixels, saved

GREY = [0x52, 0x60, 0x6D]
LABELS = ["</script><img src=x>", "<b>x</b>", 'a&b, "c"', "=1+1", "猫", "{{data}}"]


def saved_rows(page):
    with open(saved(page, "#save"), newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def places(page):
    picture(page)
    script = "(discs) => discs.map((disc) => [disc.dataset.place, disc.cx.baseVal.value, disc.cy.baseVal.value])"
    return sorted(map(tuple, page.locator("#nodes circle").evaluate_all(script)))


def test_a_node_shows_its_box_and_saves_its_rows(show, tmp_path):
    page = show("mapper", "--points", "3000", "-o", "graph.json")
    before = pixels(page, GREY)
    nearest = page.locator("#nodes circle").last
    node = json.loads((tmp_path / "graph.json").read_text())["nodes"][int(nearest.get_attribute("data-place"))]
    nearest.click()
    expect(page.locator("#chosen")).to_contain_text(f"Node {node['id']}")
    expect(page.locator("#chosen")).to_contain_text(f"{node['box']['lo'][2]:g} to {node['box']['hi'][2]:g}")
    # The chosen rows take no colour that a class could have.
    assert pixels(page, GREY) > before + 100 and pixels(page, ORANGE) == 0
    assert [int(row["row"]) for row in saved_rows(page)] == node["rows"]


def test_edges_are_filtered_by_step_and_by_shared_points(show, tmp_path):
    flags = ["--points", "3000", "--clusters", "22", "--pixel-size", "1", "--step", "3", "--steps", "3"]
    page = show("mapper", *flags, "-o", "graph.json")
    edges = json.loads((tmp_path / "graph.json").read_text())["edges"]
    early = [edge for edge in edges if edge["step"] <= 1]
    before = picture(page)
    page.fill("#step", "1")
    expect(page.locator("#status")).to_contain_text(f" {len(early)} of {len(edges)} edges")
    page.fill("#shared", "25")
    strong = [edge for edge in early if edge["shared"] >= int(page.inner_text("#shared-value"))]
    expect(page.locator("#status")).to_contain_text(f" {len(strong)} of {len(edges)} edges")
    assert len(strong) < len(early) < len(edges)
    assert picture(page) != before


def test_the_graph_turns_and_lies_flat(show):
    page = show("mapper", "--points", "3000")
    page.select_option("#node", "2")
    first = places(page)
    drag(page)
    turned = places(page)
    expect(page.locator("#node")).to_have_value("2")
    page.select_option("#layout", "flat")
    flat = places(page)
    assert first != turned != flat
    stage = page.locator("#stage").bounding_box()
    assert all(0 < x < stage["width"] and 0 < y < stage["height"] for _, x, y in flat)
    assert len({(round(x / 3), round(y / 3)) for _, x, y in flat}) == len(first)


def test_any_column_colours_the_nodes_and_labels_stay_text(show, table, tmp_path):
    table(["x", "y", "<i>kind</i>", "same"], ([k, k * k, label, 7.5] for k, label in enumerate(LABELS)))
    (tmp_path / "labels.txt").write_text("a\nb\nc\n=1+1\ne\nf\n")
    page = show("mapper", "cloud.csv", "--columns", "x,y", "--labels", "labels.txt", "--color", "<i>kind</i>")

    def fills():
        picture(page)
        return {disc.get_attribute("fill") for disc in page.locator("#nodes circle").all()}

    for text in [*LABELS, "<i>kind</i>"]:
        expect(page.locator("#legend")).to_contain_text(text)
    assert len(fills()) == len(LABELS)
    page.select_option("#node", label="Node 0: =1+1")
    expect(page.locator("b, i, img")).to_have_count(0)
    assert saved_rows(page) == [{"row": "3", "node": "0", "label": "'=1+1"}]

    page.select_option("#colour", "same")
    expect(page.locator("#legend")).to_contain_text("7.5")
    assert len(fills()) == 1
    page.select_option("#colour", "y")
    expect(page.locator("#legend .ends span")).to_have_text(["0", "12.5", "25"])


def test_one_point_draws_in_both_layouts(show, tmp_path):
    (tmp_path / "cloud.csv").write_text("1,2,3\n")
    page = show("mapper", "cloud.csv")
    for layout in ("cloud", "flat"):
        page.select_option("#layout", layout)
        page.select_option("#node", "")
        page.click("#nodes circle")
        expect(page.locator("#chosen")).to_contain_text("Node 0")


def test_a_thinned_graph_counts_all_its_edges(show, table, tmp_path):
    cloud = table(["x"], [[k % 2] for k in range(210)])
    (tmp_path / "labels.txt").write_text("".join(f"{k}\n" for k in range(210)))
    page = show("mapper", cloud, "--labels", "labels.txt", "--pixel-size", "5")
    expect(page.locator("#status")).to_contain_text(f"20,000 of {210 * 209 // 2:,} edges")


def test_a_skeleton_marks_its_parts_and_gives_way_to_its_graph(show, tmp_path):
    page = show("mapper", "--points", "5000", "--skeleton", "-o", "graph.json")
    skeleton = json.loads((tmp_path / "graph.json").read_text())
    expect(page.locator("#nodes circle")).to_have_count(len(skeleton["nodes"]))
    for kind in ("tip", "fork"):
        marked = sum(node["kind"] == kind for node in skeleton["nodes"])
        assert marked > 0
        expect(page.locator("#nodes circle", has_text=f"({kind})")).to_have_count(marked)

    tip = next(node for node in skeleton["nodes"] if node["kind"] == "tip")
    page.select_option("#node", str(tip["id"]))
    page.click("#whole")
    own = [node for node in skeleton["nodes"] if node["branch"] == tip["branch"]]
    expect(page.locator("#nodes .chosen")).to_have_count(len(own))
    assert [int(row["row"]) for row in saved_rows(page)] == sorted(row for node in own for row in node["rows"])

    page.select_option("#graph", "Graph")
    clusters = page.inner_text("#summary").split(" · ")[1].split()[0]
    expect(page.locator("#nodes circle")).to_have_count(int(clusters))
    expect(page.locator("#branch")).to_be_hidden()


def test_whole_numbers_switch_to_classes_and_a_node_shows_what_sets_it_apart(show, table, tmp_path):
    rows = [[k, k % 2, 0 if k < 14 else 15, 100 * (10 <= k < 20) + k % 3] for k in range(30)]
    cloud = table(["x", "y", "digit", "marker"], rows)
    (tmp_path / "labels.txt").write_text("".join(f"{k // 10}\n" for k in range(30)))
    page = show("mapper", cloud, "--columns", "x,y", "--labels", "labels.txt", "--color", "digit")
    page.select_option("#node", "1")
    expect(page.locator("#chosen dd").nth(2)).to_have_text("9")
    page.check("#classes")
    expect(page.locator("#chosen dd").nth(2)).to_have_text("15")
    expect(page.locator(".mix .keys > span")).to_have_text(["15: 60%", "0: 40%"])

    marker = [row[3] for row in rows]
    here, rest = statistics.mean(marker[10:20]), statistics.mean(marker[:10] + marker[20:])
    cells = ["marker", f"{here:.3g}", f"{rest:.3g}", f"{(here - rest) / statistics.pstdev(marker):+.1f}"]
    expect(page.locator("#contrasts tr").nth(1).locator("td")).to_have_text(cells)


def click_at(page, x, y):
    stage = page.locator("#stage").bounding_box()
    page.mouse.click(stage["x"] + x, stage["y"] + y)


def test_arms_in_many_columns_lie_apart_and_each_node_takes_a_click(show, table, tmp_path):
    rng = random.Random(0)
    rows = [[rng.gauss((axis == k % 3) * k / 90, 0.2) for axis in range(4)] for k in range(900)]
    page = show("mapper", table(list("abcd"), rows), "--clusters", "20", "--pixel-size", "0.5", "-o", "graph.json")
    nodes = json.loads((tmp_path / "graph.json").read_text())["nodes"]
    spots = {int(place): spot for place, *spot in places(page)}
    tips = [spots[next(node["id"] for node in nodes if row in node["rows"])] for row in (897, 898, 899)]
    assert all(math.dist(tips[k - 1], tips[k]) > 300 for k in range(3))
    for place, spot in spots.items():
        click_at(page, *spot)
        expect(page.locator("#node")).to_have_value(str(place))


def test_clicks_go_down_a_pile_of_nodes(show, table, tmp_path):
    (tmp_path / "labels.txt").write_text("a\nb\nc\nd\n")
    page = show("mapper", table(["x", "y"], [[0, 0]] * 3 + [[5, 5]]), "--labels", "labels.txt")
    seen = set()
    for _ in range(3):
        click_at(page, *places(page)[0][1:])
        seen.add(page.input_value("#node"))
    assert seen == {"0", "1", "2"}


def test_a_limb_and_its_name_choose_its_branch(show, tmp_path):
    page = show("mapper", "--points", "5000", "--skeleton", "-o", "graph.json")
    skeleton = json.loads((tmp_path / "graph.json").read_text())
    page.locator("#swatches button").nth(2).click()
    expect(page.locator("#chosen strong").first).to_contain_text("Branch 2")
    expect(page.locator("#swatches [aria-pressed=true]")).to_contain_text("2 (")

    page.select_option("#layout", "flat")
    spots = {int(place): spot for place, *spot in places(page)}
    ends = max(
        ([edge["source"], edge["target"]] for edge in skeleton["edges"]), key=lambda e: math.dist(*map(spots.get, e))
    )
    page.select_option("#branch", "")
    click_at(page, *(statistics.mean(pair) for pair in zip(*map(spots.get, ends), strict=True)))
    assert int(page.input_value("#branch")) in [skeleton["nodes"][end]["branch"] for end in ends]


def test_a_column_of_ids_is_no_mix_of_classes(show, table):
    rows = [[k, k * k % 7, f"patient {k}", "ab"[k % 2]] for k in range(60)]
    page = show("mapper", table(["x", "y", "id", "kind"], rows), "--clusters", "4")
    page.select_option("#node", "0")
    expect(page.locator(".mix > strong")).to_have_text(["kind"])
