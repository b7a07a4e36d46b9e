"""What a page's canvas shows, once it has been painted."""

import tempfile
import time
from pathlib import Path

DOWNLOADS = tempfile.TemporaryDirectory()

BLUE, ORANGE, GREEN = [0x00, 0x72, 0xB2], [0xD5, 0x5E, 0x00], [0x00, 0x9E, 0x73]
UNION, ADDED, CUT = [0xC3, 0xDE, 0xF2], [0x93, 0xC5, 0xEA], [0x3D, 0x9B, 0xD6]

PAINTED = "await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));"


def picture(page):
    return hash(page.locator("#stage canvas").evaluate(f"async (canvas) => {{ {PAINTED} return canvas.toDataURL(); }}"))


def pixels(page, colour):
    """How many pixels are of about this colour."""
    script = f"""async (canvas, colour) => {{
        {PAINTED}
        // Chromium warns of repeated reads from one canvas, so this reads a copy.
        const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
        copy.drawImage(canvas, 0, 0);
        const bytes = copy.getImageData(0, 0, canvas.width, canvas.height).data;
        let found = 0;
        for (let at = 0; at < bytes.length; at += 4) {{
            found += bytes[at + 3] > 180 && colour.every((part, i) => Math.abs(bytes[at + i] - part) < 24);
        }}
        return found;
    }}"""
    return page.locator("#stage canvas").evaluate(script, colour)


def drag(page):
    frame = page.locator("#stage canvas").bounding_box()
    page.mouse.move(frame["x"] + 100, frame["y"] + 100)
    page.mouse.down()
    page.mouse.move(frame["x"] + 200, frame["y"] + 130, steps=2)
    page.mouse.up()


def spots_of(page, places):
    """Where on the stage some places of a flat view are, which is found from its labelled ticks as a reader would find them."""
    script = f"""async (canvas, places) => {{
        {PAINTED}
        const texts = [...document.querySelectorAll("#labels text[font-size='12']")].map((text) => {{
            const {{ e, f }} = text.transform.baseVal[0].matrix;
            return {{ value: Number(text.textContent.replace("−", "-")), spot: [e, f] }};
        }}).filter(({{ value }}) => Number.isFinite(value));
        const lowest = Math.max(...texts.map(({{ spot }}) => spot[1]));
        const scale = (axis) => {{
            const ticks = texts.filter(({{ spot }}) => (spot[1] === lowest) === (axis === 0));
            const [a, b] = [ticks[0], ticks.at(-1)];
            return (x) => a.spot[axis] + ((x - a.value) * (b.spot[axis] - a.spot[axis])) / (b.value - a.value);
        }};
        return places.map(([x, y]) => [scale(0)(x), scale(1)(y)]);
    }}"""
    return page.locator("#stage canvas").evaluate(script, places)


def colours_at(page, places):
    """The colours at places of a flat view."""
    script = """(canvas, spots) => {
        const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d", { willReadFrequently: true });
        copy.drawImage(canvas, 0, 0);
        return spots.map(([x, y]) => [...copy.getImageData(x, y, 1, 1).data]);
    }"""
    return page.locator("#stage canvas").evaluate(script, spots_of(page, places))


def saved(page, button):
    """The path of the file that a button saves. Firefox tells its driver of no such download, so this looks for it."""
    folder = Path(DOWNLOADS.name)
    before = set(folder.iterdir())
    page.click(button)
    deadline = time.monotonic() + 60
    while time.monotonic() < deadline:
        page.wait_for_timeout(100)
        match list(set(folder.iterdir()) - before):
            case [path] if path.suffix not in (".part", ".crdownload") and path.stat().st_size:
                return path
    raise AssertionError(f"{button} saved nothing")
