// Saving the current view, with its plots and caption.

/** A copy of an SVG panel that needs no style sheet. */
function standalone(panel) {
  const copy = panel.cloneNode(true);
  const copies = copy.querySelectorAll("*");
  panel.querySelectorAll("*").forEach((part, i) => {
    const style = getComputedStyle(part);
    for (const name of ["fill", "fill-opacity", "stroke", "stroke-width"]) {
      copies[i].setAttribute(name, style.getPropertyValue(name));
    }
  });
  return copy;
}

/** Breaks a line between words, or within a word that is too long. */
function wrapped(text, size, width) {
  const lines = [""];
  for (const word of text.match(/\s*\S+/g) ?? []) {
    for (const part of textWidth(word, size) > width ? word : [word]) {
      if (textWidth(lines.at(-1) + part, size) > width) lines.push(part.trimStart());
      else lines[lines.length - 1] += part;
    }
  }
  return lines;
}

function currentView(view) {
  const { panels = [], keys = [], lines = [] } = view.caption();
  const [stage, rest] = [svgElement("g", {}), svgElement("g", {})];
  view.draw(new SvgPen(stage));
  let [width, y] = [view.width, view.height];
  for (const panel of panels) {
    const { width: wide, height: high } = panel.viewBox.baseVal;
    rest.append(svgElement("g", { transform: `translate(${width} 0)` }, standalone(panel)));
    [width, y] = [width + wide, Math.max(y, high)];
  }

  const [pen, size, style] = [new SvgPen(rest), 12, { size: 12, anchor: "start" }];
  let x = width;
  for (const [colour, label] of keys) {
    const wide = 30 + textWidth(label, size);
    if (x + wide > width) [x, y] = [12, y + 20];
    pen.path(circle([x + 6, y], 6), { fill: colour, stroke: colours.ink, width: 0.7 });
    pen.text(label, [x + 17, y], { ...style, size: size * Math.min(1, (width - 40) / wide) });
    x += wide;
  }
  const notes = [byId("summary"), ...byId("notes").querySelectorAll(".fact")].map((note) => note.textContent);
  for (const line of [...lines, ...notes].flatMap((line) => wrapped(line, size, width - 24))) {
    pen.text(line, [12, (y += 18)], { ...style, colour: colours.faint });
  }
  const height = y + 16;
  const ground = svgElement("rect", { width, height, fill: colours.ground });
  const svg = svgElement("svg", { width, height, viewBox: `0 0 ${width} ${height}` }, ground, stage, rest);
  return { width, height, markup: new XMLSerializer().serializeToString(svg) };
}

function saveSvg(view) {
  download("view.svg", new Blob([currentView(view).markup], { type: "image/svg+xml" }));
}

async function savePng(view) {
  const { width, height, markup } = currentView(view);
  const image = element("img", { src: `data:image/svg+xml,${encodeURIComponent(markup)}` });
  await image.decode();
  const canvas = element("canvas", { width: 2 * width, height: 2 * height });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  canvas.toBlob((blob) => download("view.png", blob));
}
