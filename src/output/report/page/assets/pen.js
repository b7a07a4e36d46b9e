// Two pens with the same methods: one paints the stage, and the other records the same picture as SVG.
//
// A path is SVG path data, and its style has any of `fill`, `stroke`, `width`, `dash` and `opacity`.

const FONT = "system-ui, sans-serif";
const ruler = document.createElement("canvas").getContext("2d");

/** The height of a line, in ems. */
const LINE = 1.24;

function textWidth(text, size) {
  ruler.font = `${size}px ${FONT}`;
  return Math.max(...text.split("\n").map((line) => ruler.measureText(line).width));
}

const textHeight = (text, size) => LINE * size * text.split("\n").length;
const tenths = (x) => Math.round(x * 10) / 10;
const polyline = (spots) => spots.map(([x, y], i) => `${i ? "L" : "M"}${tenths(x)} ${tenths(y)}`).join("");
const rectangle = ([left, top, right, bottom]) =>
  `${polyline([[left, top], [right, top], [right, bottom], [left, bottom]])}z`;
const circle = ([x, y], r) => `M${tenths(x - r)} ${tenths(y)}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0z`;

class SvgPen {
  constructor(root) {
    this.root = this.layer = root;
  }

  /** Confines what follows to `[left, top, right, bottom]`, or frees it. */
  clip(frame) {
    this.layer = this.root;
    if (!frame) return;
    const [x, y, width, height] = [frame[0], frame[1], frame[2] - frame[0], frame[3] - frame[1]];
    const viewBox = [x, y, width, height].join(" ");
    this.layer = this.root.appendChild(svgElement("svg", { x, y, width, height, viewBox }));
  }

  path(d, { fill = "none", stroke, width, dash, opacity }) {
    const style = { fill, stroke, opacity, "stroke-width": width, "stroke-dasharray": dash?.join(" ") };
    this.layer.append(svgElement("path", { d, ...style, "stroke-linejoin": "round", "stroke-linecap": "round" }));
  }

  /** `spots` holds x and y by turns. */
  dots(spots, width, stroke, opacity) {
    // A path is painted once however it overlaps itself, so several are needed to show density.
    const layers = Array(Math.min(6, spots.length / 2)).fill("");
    for (let i = 0; i < spots.length / 2; i++) layers[i % 6] += `M${tenths(spots[2 * i])} ${tenths(spots[2 * i + 1])}h.01`;
    for (const d of layers) this.path(d, { stroke, width, opacity });
  }

  /** Stretches a canvas over `[left, top, right, bottom]`. */
  image(canvas, [x, y, right, bottom]) {
    const place = { x, y, width: right - x, height: bottom - y, preserveAspectRatio: "none" };
    this.layer.append(svgElement("image", { ...place, href: canvas.toDataURL() }));
  }

  /** Text whose middle is at the height of the spot. */
  text(text, [x, y], { size, colour = colours.ink, anchor = "middle", upright }) {
    const transform = `translate(${tenths(x)} ${tenths(y)})${upright ? " rotate(-90)" : ""}`;
    const style = { fill: colour, "font-size": size, "font-family": FONT, "text-anchor": anchor };
    text.split("\n").forEach((line, index, { length }) => {
      const down = size * (0.36 + LINE * (index - (length - 1) / 2));
      this.root.append(svgElement("text", { transform, y: tenths(down), ...style }, line));
    });
  }

  cached(_name, _key, draw) {
    draw(this);
  }
}

class CanvasPen {
  /** Text goes to the SVG element `labels`, where it can be read and searched. */
  constructor(canvas, labels) {
    Object.assign(this, { canvas, context: canvas.getContext("2d"), labels: new SvgPen(labels), layers: new Map() });
  }

  clear(width, height) {
    this.size = [width, height];
    this.canvas.width = Math.round(width * devicePixelRatio);
    this.canvas.height = Math.round(height * devicePixelRatio);
    this.context.scale(devicePixelRatio, devicePixelRatio);
    Object.assign(this.context, { lineJoin: "round", lineCap: "round" }).save();
    this.labels.root?.replaceChildren();
  }

  clip(frame) {
    this.context.restore();
    this.context.save();
    if (frame) this.context.clip(new Path2D(rectangle(frame)));
  }

  path(d, { fill, stroke, width = 1, dash = [], opacity = 1 }) {
    const [context, path] = [Object.assign(this.context, { globalAlpha: opacity }), new Path2D(d)];
    if (fill) Object.assign(context, { fillStyle: fill }).fill(path);
    context.setLineDash(dash);
    if (stroke) Object.assign(context, { strokeStyle: stroke, lineWidth: width }).stroke(path);
  }

  dots(spots, width, colour, opacity) {
    const context = Object.assign(this.context, { fillStyle: colour, globalAlpha: opacity });
    for (let i = 0; i < spots.length; i += 2) {
      if (width < 2.5) {
        context.fillRect(spots[i] - width / 2, spots[i + 1] - width / 2, width, width);
      } else {
        context.beginPath();
        context.arc(spots[i], spots[i + 1], width / 2, 0, 2 * Math.PI);
        context.fill();
      }
    }
  }

  image(canvas, [left, top, right, bottom]) {
    Object.assign(this.context, { globalAlpha: 1 }).drawImage(canvas, left, top, right - left, bottom - top);
  }

  text(...parts) {
    this.labels.text(...parts);
  }

  /** Paints the layer `name`, which `draw(pen)` draws again only when its key has changed. */
  cached(name, key, draw) {
    if (!this.layers.has(name)) this.layers.set(name, { pen: new CanvasPen(document.createElement("canvas")) });
    const [layer, wanted] = [this.layers.get(name), String([key, this.size, devicePixelRatio, colours.dark])];
    if (layer.key !== wanted) {
      layer.key = wanted;
      layer.pen.clear(...this.size);
      draw(layer.pen);
    }
    this.image(layer.pen.canvas, [0, 0, ...this.size]);
  }
}
