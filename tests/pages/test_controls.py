"""What all pages share: zoom, keys, themes, Back, small screens and saving."""

import struct
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from canvas import drag, picture, saved

PAGES = {
    "run": ["run"],
    "compare": ["compare", "--example", "torus", "--points", "80"],
    "mapper": ["mapper", "--points", "2000"],
    "shape": ["shape", "--example", "ring", "--points", "600"],
}


def wheel_with_ctrl(page):
    page.keyboard.down("Control")
    page.mouse.wheel(0, -100)
    page.keyboard.up("Control")


def test_the_wheel_alone_scrolls_the_page(show):
    page = show("run")
    page.set_viewport_size({"width": 1200, "height": 500})
    page.click("#stage")
    before, top = picture(page), page.locator("#stage").bounding_box()["y"]
    page.mouse.wheel(0, 60)
    expect(page.locator("h1")).not_to_be_in_viewport()
    assert page.locator("#stage").bounding_box()["y"] < top
    assert picture(page) == before


def test_on_a_phone_a_tap_on_a_bar_brings_the_cloud_into_view(show):
    page = show("run")
    page.set_viewport_size({"width": 390, "height": 700})
    bar = page.locator("#barcode .bar").first
    bar.scroll_into_view_if_needed()
    expect(page.locator("#stage")).not_to_be_in_viewport(ratio=0.5)
    bar.press("Enter")
    expect(bar).to_be_in_viewport()
    bar.click()
    expect(page.locator("#stage")).to_be_in_viewport(ratio=0.99)


def test_the_focus_stays_in_a_card_whose_button_goes(show):
    page = show("run")
    page.press("#clear", "Enter")
    expect(page.locator("#chosen")).to_be_focused()
    page = show("mapper", "--points", "2000", "--skeleton")
    page.select_option("#node", label=page.locator("#node option", has_text="(tip)").first.text_content())
    page.press("#whole", "Enter")
    expect(page.locator("#chosen")).to_be_focused()
    page.keyboard.press("Tab")
    expect(page.locator("#chosen :focus")).to_have_count(1)


def test_advice_is_on_the_page_but_in_no_figure(show, tmp_path):
    flags = ["--example", "torus", "--points", "80", "--max-dim", "1", "--pixel-size", "5", "--steps", "2"]
    page = show("run", *flags, "-o", "figure.svg")
    expect(page.locator("#notes")).to_contain_text("--max-dim 2")
    for figure in (saved(page, "#save-svg"), tmp_path / "figure.svg"):
        text = " ".join(ElementTree.parse(figure).getroot().itertext())
        assert "Voids were not looked for" in text and "was stopped at" in text and "--" not in text


@pytest.mark.parametrize("name", ["run", "mapper"])
def test_the_view_moves_by_pointer_and_by_keys_and_shows_the_focus(show, name):
    page = show(*PAGES[name])
    first = picture(page)
    seen = {first}
    for move in (lambda: page.click("#zoom-in"), lambda: drag(page), lambda: wheel_with_ctrl(page)):
        page.locator("#stage").scroll_into_view_if_needed()
        move()
        page.wait_for_timeout(50)
        seen.add(picture(page))
    for key in ("ArrowLeft", "ArrowUp", "Shift+ArrowRight", "+"):
        page.press("#stage", key)
        seen.add(picture(page))
    assert len(seen) == 8
    page.press("#stage", "0")
    assert picture(page) == first
    page.keyboard.press("Tab")
    page.keyboard.press("Shift+Tab")
    expect(page.locator("#stage")).to_have_css("outline-style", "solid")


def test_the_theme_follows_the_system(show, browser):
    if browser.browser_type.name == "firefox":
        pytest.skip("its driver cannot change the system's theme")
    page = show("run")
    page.emulate_media(color_scheme="dark")
    expect(page.locator("#theme")).to_have_text("Light theme")


@pytest.mark.parametrize("name", ["run", "mapper", "shape"])
def test_the_theme_changes_and_the_view_is_saved_as_it_is(show, name):
    page = show(*PAGES[name])
    light = picture(page)
    page.click("#theme")
    expect(page.locator("body")).to_have_css("background-color", "rgb(20, 24, 29)")
    assert picture(page) != light

    page.click("#zoom-in")
    picture(page)
    svg = ElementTree.parse(saved(page, "#save-svg")).getroot()
    texts = [text.text for text in svg.iterfind(".//{*}text")]
    assert set(page.locator("#labels text, .plots text").all_text_contents()) <= set(texts)
    assert svg.find("{*}rect").get("fill") == "#14181d"
    size = struct.unpack(">2I", saved(page, "#save-png").read_bytes()[16:24])
    assert size == tuple(int(2 * float(svg.get(side))) for side in ("width", "height"))

    page.click("#theme")
    page.click("#reset")
    assert picture(page) == light


@pytest.mark.parametrize("name", PAGES)
def test_a_phone_gets_legible_text_and_no_sideways_scroll(show, name):
    page = show(*PAGES[name])
    page.set_viewport_size({"width": 390, "height": 800})
    picture(page)
    sizes = (
        "(texts) => texts.map((t) => t.getAttribute('font-size') * Math.hypot(t.getScreenCTM().a, t.getScreenCTM().b))"
    )
    assert min(page.locator("svg text:visible").evaluate_all(sizes)) >= 9.5
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


@pytest.mark.parametrize("name", ["run", "mapper"])
def test_after_back_the_controls_match_the_picture(show, tmp_path, name):
    page = show(*PAGES[name])
    controls = page.locator("input, select")

    def state():
        return picture(page), controls.evaluate_all("(all) => all.map((control) => [control.value, control.checked])")

    first = state()
    page.fill("#step", "0")
    if name == "run":
        page.uncheck("#nerve")
    else:
        page.select_option("#layout", "flat")
    changed = state()
    assert changed[0] != first[0]
    (tmp_path / "other.html").write_text("<!doctype html>")
    page.goto((tmp_path / "other.html").as_uri())
    page.go_back()
    assert state() in (first, changed)


@pytest.mark.parametrize("name", ["run", "compare", "bifiltration", "mapper", "shape"])
def test_the_title_names_the_input_without_its_folder(show, tmp_path, name):
    path = tmp_path / "<b>ore & rock.csv"
    path.write_text("0,0\n1,0\n0,2\n3,3\n")
    page = show(name, path)
    assert page.title().startswith(f"{path.name}: ")
    expect(page.locator("h1")).to_have_text(page.title())
