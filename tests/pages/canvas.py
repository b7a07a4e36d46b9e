"""What a page's canvas shows, once it has been painted."""

BLUE, ORANGE = [0x00, 0x72, 0xB2], [0xD5, 0x5E, 0x00]

PAINTED = "await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));"


def picture(page):
    return hash(page.locator("canvas").evaluate(f"async (canvas) => {{ {PAINTED} return canvas.toDataURL(); }}"))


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
    return page.locator("canvas").evaluate(script, colour)


def drag(page):
    frame = page.locator("canvas").bounding_box()
    page.mouse.move(frame["x"] + 100, frame["y"] + 100)
    page.mouse.down()
    page.mouse.move(frame["x"] + 200, frame["y"] + 130, steps=2)
    page.mouse.up()
