// The stage: the cloud with its axes, and whatever lies in the same space.

class View {
  /**
   * `paint(pen)` draws the picture whenever it is due. `caption()` gives what goes beside it when it is saved: SVG
   * `panels`, `keys` as `[colour, label]`, and `lines` of text.
   */
  constructor(paint, caption) {
    Object.assign(this, { paint, caption, stage: byId("stage"), camera: new Camera() });
    this.pen = new CanvasPen(this.stage.querySelector("canvas"), byId("labels"));
    this.points = floats(data.space.points);
    this.size = this.points.length / dimension;
    /** For weighted points, the widths of their dots in quarters. */
    this.swells = wholes(data.space.swells ?? "");
    this.image = data.space.image && new Raster(data.space.image);
    /** False while the picture is not in the cloud's space, and so has no axes and does not turn. */
    this.spatial = true;
    addControls(this);
    new ResizeObserver(() => this.redraw()).observe(this.stage);
    document.addEventListener("theme", () => this.redraw());
  }

  get turns() {
    return this.spatial && this.camera.solid;
  }

  /** Where on the stage a pointer is. */
  spotOf({ clientX, clientY }) {
    const { left, top } = this.stage.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  /** After a choice by pointer, scrolls to the stage if most of it is off the screen. Keys keep their place. */
  reveal(event) {
    const { top, bottom, height } = this.stage.getBoundingClientRect();
    const seen = Math.min(bottom, innerHeight) - Math.max(top, 0);
    if (event.detail && seen < Math.min(height, innerHeight) / 2) this.stage.scrollIntoView({ block: "nearest" });
  }

  redraw() {
    this.due ||= requestAnimationFrame(() => {
      this.due = 0;
      [this.width, this.height] = [this.stage.clientWidth, this.stage.clientHeight];
      // A hidden notebook cell has no size yet.
      if (Math.min(this.width, this.height) < 140) return;
      this.pen.clear(this.width, this.height);
      this.draw(this.pen);
      showControls(this);
    });
  }

  draw(pen) {
    this.camera.aim(this.width, this.height, this.spatial);
    this.labels = new Labels(pen, this.width, this.height);
    this.bounds = this.spatial && !this.camera.solid ? this.camera.frame : [0, 0, this.width, this.height];
    if (this.spatial) drawAxes(pen, this.camera, this.labels);
    pen.clip(this.bounds);
    this.paint(pen);
    pen.clip(null);
  }

  /** Draws the points with the given indices. Dots shrink as the cloud crowds, and grow again with the zoom. */
  drawPoints(pen, chosen, colour, opacity, swell = 1) {
    const { axes, basis, centre, side, zoom } = this.camera;
    const [left, top, right, bottom] = this.bounds;
    const bySwell = [];
    for (const index of chosen) {
      let x = centre[0], y = centre[1];
      for (let slot = 0; slot < axes.length; slot++) {
        const unit = this.points[index * dimension + axes[slot]];
        x += unit * basis[slot][0];
        y += unit * basis[slot][1];
      }
      if (left < x && x < right && top < y && y < bottom) (bySwell[this.swells[index] ?? 4] ??= []).push(x, y);
    }
    const width = swell * clamp((side * Math.sqrt(zoom)) / 2.2 / Math.sqrt(this.size), 1.1, 4.5);
    bySwell.forEach((spots, quarters) => pen.dots(spots, (width * quarters) / 4, colour, opacity));
  }

  /** The points, or the image that they came from. */
  drawCloud(pen, colour) {
    pen.cached("cloud", [this.camera.key, colour], (pen) => {
      if (this.image) this.image.drawFlat(pen, this.camera, (shade) => packed([shade, shade, shade]));
      else this.drawPoints(pen, indices(this.size), colour, this.size > 2000 ? 0.5 : 0.9);
    });
  }

  /** Path data for an edge. On a line it is an arch, or all edges would coincide. */
  edge(from, to) {
    if (dimension > 1 || !this.spatial) return polyline([from, to]);
    return `M${from[0]} ${from[1]}Q${(from[0] + to[0]) / 2} ${from[1] - 0.8 * Math.abs(to[0] - from[0])} ${to[0]} ${to[1]}`;
  }

  /** A box is its low corner and then its high one. `opacity` is that of its inside and of its outline. */
  drawBox(pen, box, colour, opacity, width) {
    const { camera } = this;
    const corner = (...ends) => camera.project(camera.axes.map((axis, slot) => box[axis + (ends[slot] > 0) * dimension]));
    let outline;
    if (camera.solid) {
      const [back, front] = [-1, 1].map((end) => [...AROUND, AROUND[0]].map(([a, b]) => corner(a, b, end)));
      outline = [back, front, ...AROUND.map((_, i) => [back[i], front[i]])].map(polyline).join("");
    } else {
      const [[x0, y0], [x1, y1], lift] = [corner(-1, -1), corner(1, 1), dimension === 1 ? 10 : 0];
      outline = rectangle([x0, y1 - lift, x1, y0 + lift]);
      if (opacity[0]) pen.path(outline, { fill: colour, opacity: opacity[0] });
    }
    pen.path(outline, { stroke: colour, width, opacity: opacity[1] });
  }

  /** A line with a rim of the ground's colour, which parts it from the points. It is dashed if it is `faint`. */
  drawRimmed(pen, path, stroke, faint, rim = 2) {
    const [width, dash] = faint ? [1.4, [4, 5]] : [2.6, undefined];
    pen.path(path, { stroke: colours.ground, width: width + rim, dash });
    pen.path(path, { stroke, width, dash });
  }

  drawTrace(pen, trace, colour, faint) {
    const spots = indices(trace.length / dimension).map((i) => this.camera.spot(trace, i * dimension));
    // A rim would hide the very points of a sparse loop.
    this.drawRimmed(pen, polyline(spots), colour, faint, data.space.sparse ? 0 : 2);
  }

  /** Names a spot that is in view, if there is room on the side of the middle. Says whether there was. */
  drawTag(name, [x, y]) {
    const [[left, top, right, bottom], half] = [this.bounds, textWidth(name, TICK_SIZE) / 2 + 3];
    const spot = [x + (half + 11) * (x < this.camera.middle[0] ? 1 : -1), y];
    const placed = left < x && x < right && top < y && y < bottom && this.labels.place(name, spot, { size: TICK_SIZE });
    if (placed) this.labels.pen.path(rectangle([spot[0] - half, y - 8, spot[0] + half, y + 8]), { fill: colours.ground, opacity: 0.85 });
    return placed;
  }

  /** Puts a short number on a spot that is in view, in a rim of some colour, if there is room. Says whether there was. */
  drawBadge(number, [x, y], stroke) {
    const [left, top, right, bottom] = this.bounds;
    const placed = left < x && x < right && top < y && y < bottom && this.labels.place(number, [x, y], { size: 11 });
    if (placed) this.labels.pen.path(circle([x, y], textWidth(number, 11) / 2 + 4), { fill: colours.ground, stroke, width: 1.5 });
    return placed;
  }

  drawCross(pen, place, colour) {
    const [x, y] = this.camera.spot(place);
    this.drawRimmed(pen, `M${x - 6} ${y - 6}l12 12m0-12l-12 12`, colour);
  }

  drawRing(pen, place, colour, faint) {
    this.drawRimmed(pen, circle(this.camera.spot(place), 8), colour, faint);
  }
}
