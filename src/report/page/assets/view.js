// The cloud on a canvas, with its axes, its turning and the choice of axes. The twin of `scene.rs`.

const AROUND = [[-1, -1], [1, -1], [1, 1], [-1, 1]];

class View {
  /** `paint(pen)` draws the whole picture whenever it is due. */
  constructor(paint) {
    this.paint = paint;
    this.stage = byId("stage");
    this.canvas = this.stage.querySelector("canvas");
    this.pen = this.canvas.getContext("2d");
    this.points = floats(data.space.points);
    this.size = this.points.length / dimension;
    // The slider moves far more often than the cloud does, so the cloud is kept as an image.
    this.cloud = { image: document.createElement("canvas"), key: "" };
    this.reset();
    this.watchDrags();
    new ResizeObserver(() => this.redraw()).observe(this.stage);
  }

  reset() {
    this.axes = [...data.space.view];
    this.yaw = data.space.yaw;
    this.pitch = data.space.pitch;
    this.offerAxes();
    this.redraw();
  }

  get solid() {
    return this.axes.length === 3;
  }

  offerAxes() {
    if (dimension < 3) return;
    const choice = (name, slot) => {
      const options = data.space.axes.map((axis, index) => new Option(axis.name, index));
      if (slot === 2) options.unshift(new Option("none", ""));
      this.selects[slot] = element("select", { id: `axis-${slot}` }, ...options);
      this.selects[slot].onchange = (event) => this.chooseAxis(slot, event.target.value);
      return element("label", {}, `${name} `, this.selects[slot]);
    };
    this.selects = [];
    this.turnHint = hint("Drag to turn.");
    const reset = element("button", { type: "button", onclick: () => this.reset() }, "Reset");
    byId("axes").replaceChildren(...["Across", "Up", "Depth"].map(choice), reset, this.turnHint);
    this.showAxes();
  }

  showAxes() {
    this.selects.forEach((select, slot) => (select.value = this.axes[slot] ?? ""));
    this.turnHint.hidden = !this.solid;
  }

  /** An axis that is in view already changes places with the one it replaces. */
  chooseAxis(slot, value) {
    if (value === "") {
      this.axes.length = 2;
    } else {
      const other = this.axes.indexOf(Number(value));
      if (other >= 0) this.axes[other] = this.axes[slot] ?? [0, 1, 2].find((axis) => !this.axes.includes(axis));
      this.axes[slot] = Number(value);
    }
    this.showAxes();
    this.redraw();
  }

  watchDrags() {
    let from = null;
    this.stage.onpointerdown = (event) => {
      from = this.stage.classList.contains("solid") ? event : null;
      this.dragged = false;
    };
    this.stage.onpointermove = (event) => {
      if (!event.buttons) from = null;
      if (!from) return;
      const [dx, dy] = [event.clientX - from.clientX, event.clientY - from.clientY];
      // A hand that slips a little still means a click.
      if (!this.dragged && Math.hypot(dx, dy) < 4) return;
      this.stage.setPointerCapture(event.pointerId);
      this.dragged = true;
      this.yaw += dx / 120;
      this.pitch = clamp(this.pitch + dy / 120, -Math.PI / 2, Math.PI / 2);
      from = event;
      this.redraw();
    };
  }

  redraw() {
    this.due ||= requestAnimationFrame(() => {
      this.due = 0;
      [this.width, this.height] = [this.stage.clientWidth, this.stage.clientHeight];
      // A hidden notebook cell has no size yet.
      if (Math.min(this.width, this.height) < 100) return;
      this.stage.classList.toggle("solid", this.solid);
      this.aim();
      this.clear(this.canvas);
      this.paint(this.pen);
    });
  }

  clear(canvas) {
    canvas.width = Math.round(this.width * devicePixelRatio);
    canvas.height = Math.round(this.height * devicePixelRatio);
    const pen = canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    return Object.assign(pen, { textAlign: "center", textBaseline: "middle", lineJoin: "round" });
  }

  /** Sets `basis`: for each axis in view, how far one unit goes right, down and towards the reader. */
  aim() {
    const [width, height] = [this.width - 84, this.height - 60];
    this.centre = [60 + width / 2, 10 + height / 2];
    this.side = Math.min(width, height);
    this.reach = this.axes.map((axis) => data.space.axes[axis].reach);
    let [basis, scale] = [[[1, 0, 0], [0, -1, 0]], this.side / 2 / data.space.margin];
    if (this.solid) {
      const [sin, cos] = [Math.sin(this.yaw), Math.cos(this.yaw)];
      const [rise, run] = [Math.sin(this.pitch), Math.cos(this.pitch)];
      const hand = (this.axes[0] + 1) % 3 === this.axes[1] ? 1 : -1;
      basis = [[cos, -sin * rise, -sin * run], [0, -run, rise], [sin, cos * rise, cos * run].map((x) => x * hand)];
      // The fit holds at every yaw, so that the shape keeps its size as it spins.
      const round = Math.hypot(this.reach[0], this.reach[2]);
      scale = Math.min(width / round, height / (this.reach[1] * run + round * Math.abs(rise))) / 2;
    }
    this.basis = basis.map((b) => b.map((x) => x * scale));
  }

  /** Projects coordinates along the axes in view. */
  project(units) {
    const spot = [...this.centre, 0];
    units.forEach((unit, slot) => this.basis[slot].forEach((b, i) => (spot[i] += unit * b)));
    return spot;
  }

  /** Projects the point that starts at `start` in an array. */
  spot(array, start = 0) {
    return this.project(this.axes.map((axis) => array[start + axis]));
  }

  stroke(colour, width, opacity = 1) {
    Object.assign(this.pen, { strokeStyle: colour, lineWidth: width, globalAlpha: opacity }).stroke();
    this.pen.globalAlpha = 1;
  }

  fill(colour, opacity = 1) {
    Object.assign(this.pen, { fillStyle: colour, globalAlpha: opacity }).fill();
    this.pen.globalAlpha = 1;
  }

  trace(spots) {
    spots.forEach(([x, y], i) => (i ? this.pen.lineTo(x, y) : this.pen.moveTo(x, y)));
  }

  /** On a line an edge is an arch, or all edges would coincide. */
  traceEdge(from, to, arched = dimension === 1) {
    this.pen.moveTo(from[0], from[1]);
    if (!arched) return this.pen.lineTo(to[0], to[1]);
    this.pen.quadraticCurveTo((from[0] + to[0]) / 2, from[1] - 0.8 * Math.abs(to[0] - from[0]), to[0], to[1]);
  }

  /** A box is its low corner and then its high one. `opacity` is that of its inside and of its outline. */
  drawBox(box, colour, opacity, width) {
    const corner = (...ends) => this.project(this.axes.map((axis, slot) => box[axis + (ends[slot] > 0) * dimension]));
    this.pen.beginPath();
    if (this.solid) {
      const ring = (end) => [...AROUND, AROUND[0]].map(([a, b]) => corner(a, b, end));
      const [back, front] = [ring(-1), ring(1)];
      [back, front, ...AROUND.map((_, i) => [back[i], front[i]])].forEach((spots) => this.trace(spots));
    } else {
      const [[x0, y0], [x1, y1], lift] = [corner(-1, -1), corner(1, 1), dimension === 1 ? 10 : 0];
      this.pen.rect(x0, y1 - lift, x1 - x0, y0 - y1 + 2 * lift);
      this.fill(colour, opacity[0]);
    }
    this.stroke(colour, width, opacity[1]);
  }

  /** Draws the points with the given indices. Dots shrink as the cloud crowds. */
  drawPoints(indices, colour, opacity, swell = 1, pen = this.pen) {
    const width = swell * clamp(this.side / 2.2 / Math.sqrt(this.size), 1.1, 4.5);
    Object.assign(pen, { fillStyle: colour, globalAlpha: opacity });
    for (const index of indices) {
      let [x, y] = this.centre;
      for (let slot = 0; slot < this.axes.length; slot++) {
        const unit = this.points[index * dimension + this.axes[slot]];
        x += unit * this.basis[slot][0];
        y += unit * this.basis[slot][1];
      }
      if (width < 2.5) {
        pen.fillRect(x - width / 2, y - width / 2, width, width);
      } else {
        pen.beginPath();
        pen.arc(x, y, width / 2, 0, 2 * Math.PI);
        pen.fill();
      }
    }
    pen.globalAlpha = 1;
  }

  drawCloud(colour) {
    const key = String([colour, this.axes, this.basis, this.centre, devicePixelRatio]);
    if (key !== this.cloud.key) {
      const opacity = this.size > 2000 ? 0.5 : 0.9;
      this.drawPoints(Array(this.size).keys(), colour, opacity, 1, this.clear(this.cloud.image));
      this.cloud.key = key;
    }
    this.pen.drawImage(this.cloud.image, 0, 0, this.width, this.height);
  }

  drawAxes() {
    const reach = this.solid ? this.reach : [data.space.margin, data.space.margin];
    const corner = (signs) => this.project(signs.map((sign, slot) => sign * reach[slot]));
    this.pen.beginPath();
    this.trace(AROUND.map(([a, b]) => corner(this.solid ? [a, -1, b] : [a, b])));
    this.pen.closePath();
    if (this.solid) this.fill(colours.wash);
    else this.stroke(colours.faint, 0.8);
    this.axes.forEach((axis, slot) => {
      const middles = AROUND.map((signs) => {
        const others = signs.slice(0, reach.length - 1);
        return corner([...others.slice(0, slot), 0, ...others.slice(slot)]);
      });
      // The upright axis takes the leftmost edge, and the others the lowest.
      const middle = middles.reduce((a, b) => ((slot === 1 ? b[0] < a[0] : b[1] > a[1]) ? b : a));
      this.drawAxis(slot, middle, reach[slot], data.space.axes[axis][this.solid ? "solid" : "flat"]);
    });
  }

  drawAxis(slot, [x, y], reach, [title, marks]) {
    const [pen, [dx, dy]] = [this.pen, this.basis[slot]];
    const length = Math.hypot(dx, dy);
    if (length * reach < 4) return;
    const outward = (dx * (y - this.centre[1]) - dy * (x - this.centre[0]) < 0 ? -1 : 1) / length;
    const [nx, ny] = [-dy * outward, dx * outward];
    const at = (along, out) => [x + along * dx + out * nx, y + along * dy + out * ny];
    Object.assign(pen, { font: "12px system-ui, sans-serif", fillStyle: colours.ink }).beginPath();
    this.trace([at(-reach, 0), at(reach, 0)]);
    let [last, widest] = [-1e9, 0];
    for (const [along, label] of marks) {
      this.trace([at(along, 0), at(along, 4)]);
      if ((along - last) * Math.abs(dx) < 26 && (along - last) * Math.abs(dy) < 15) continue;
      // At the ends of the depth axis a label would run into those of the others.
      if (slot === 2 && (reach - Math.abs(along)) * length < 9) continue;
      const room = Math.abs(nx) * pen.measureText(label).width + Math.abs(ny) * 12;
      pen.fillText(label, ...at(along, 7 + room / 2));
      [last, widest] = [along, Math.max(widest, room)];
    }
    this.stroke(colours.faint, 0.8);
    pen.save();
    pen.translate(...at(0, 19 + widest));
    pen.rotate(slot === 1 ? -Math.PI / 2 : 0);
    pen.font = "14px system-ui, sans-serif";
    pen.fillText(title, 0, 0);
    pen.restore();
  }
}
