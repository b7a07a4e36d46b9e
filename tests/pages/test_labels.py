"""No two labels overlap and none leaves its picture, as the browser measures them."""

import random

import pytest
from playwright.sync_api import expect

from canvas import picture

FAULTS = """(pictures) => pictures.flatMap((picture) => {
    const frame = picture.getBoundingClientRect();
    const labels = [...picture.querySelectorAll("text")].map((text) => [text.textContent, text.getBoundingClientRect()]);
    // A line's box is rounded out to whole pixels, and Firefox pads it too: 10-pixel text measures 16.
    const slack = navigator.userAgent.includes("Firefox") ? 3 : 1.5;
    const common = (a, b, low, high) => Math.min(a[high], b[high]) - Math.max(a[low], b[low]);
    const meet = (a, b) => common(a, b, "left", "right") > slack && common(a, b, "top", "bottom") > slack;
    const inside = (a) => common(a, frame, "left", "right") > a.width - 1.5 && common(a, frame, "top", "bottom") > a.height - 1.5;
    return labels.flatMap(([text, box], i) => [
        ...(inside(box) ? [] : [`${text} leaves`]),
        ...labels.slice(0, i).filter(([, other]) => meet(box, other)).map(([other]) => `${text} meets ${other}`),
    ]);
})"""

WORDS = ["WWWMMM", "temperature", "Δ", "illi", "north_east", "(µg/m³)", "2024"]


def cloud_of(seed):
    """Names of any length and ranges of any place and size. The first seeds are places of surveys."""
    rng = random.Random(seed)
    dimension = 2 + seed % 2
    names = [f"{axis} {' '.join(rng.choices(WORDS, k=9))}"[: rng.choice([1, 26, 26, 60])].strip() for axis in "abc"]
    size = 10 ** rng.uniform(-7, 7)
    ranges = [(rng.choice([0, 1, -1]) * size * 10 ** rng.uniform(0, 6), size * rng.uniform(0.02, 1)) for _ in "abc"]
    if seed < 2:
        ranges = [(551_000, 900), (-120_000, 9_000 if seed else 900), (4_200_000, 700)]
    rows = [[middle + rng.uniform(-half, half) for middle, half in ranges[:dimension]] for _ in range(40)]
    return names[:dimension], rows


def check(page, selector, names):
    assert page.locator(selector).evaluate_all(FAULTS) == []
    shown = page.locator(selector).first.locator("text").all_text_contents()
    assert all(any(text.startswith(name[:12]) for text in shown) for name in names), "|".join(shown)
    assert sum(text.replace("−", "").replace(".", "").isdigit() for text in shown) >= len(names), shown


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 5, 9, 11, 85, 149])
def test_labels_keep_apart(show, table, tmp_path, seed):
    names, rows = cloud_of(seed)
    page = show(["run", "mapper", "shape"][seed // 2 % 3], table(names, rows), "-o", "figure.svg")
    for width, keys in [(1200, []), (1200, ["+", "+", "ArrowDown"]), (390, ["0"]), (390, ["ArrowLeft"] * 5)]:
        page.set_viewport_size({"width": width, "height": 900})
        for key in keys:
            page.press("#stage", key)
        picture(page)
        check(page, "#labels, .plots svg", [] if "+" in keys else names)
    page.goto((tmp_path / "figure.svg").as_uri())
    check(page, "svg", names)


def test_categories_with_one_long_start_are_told_apart(show, table, tmp_path):
    kinds = [f"Homo sapiens, cerebral cortex, excitatory neuron of layer {k} (deep)" for k in range(10)]
    (tmp_path / "labels.txt").write_text("".join(f"{k}\n" for k in range(10)))
    cloud = table(["x", "y", "kind"], [[k, k * k % 7, kind] for k, kind in enumerate(kinds)])
    page = show("mapper", cloud, "--labels", "labels.txt", "--color", "kind", "-o", "figure.svg")
    layers = [f"{k} (deep)" for k in range(10)]
    expect(page.locator("#legend .keys > span")).to_contain_text(layers)
    page.goto((tmp_path / "figure.svg").as_uri())
    expect(page.locator("text")).to_contain_text(layers)
    check(page, "svg", [])


@pytest.mark.parametrize("dimension", [2, 3])
def test_a_long_name_is_whole(show, table, tmp_path, dimension):
    names = [
        "Annual mean surface temperature (°C)",
        "Annual mean concentration of fine particles at ground level (µg/m³)",
        "Height of the station above the mean level of the sea (m)",
    ][:dimension]
    rng = random.Random(0)
    page = show("run", table(names, [[rng.random() for _ in names] for _ in range(30)]), "-o", "figure.svg")
    picture(page)
    for selector in ("#labels", "svg"):
        check(page, selector, names)
        shown = " ".join(page.locator(selector).first.locator("text").all_text_contents())
        assert all(name in shown for name in names)
        page.goto((tmp_path / "figure.svg").as_uri())
