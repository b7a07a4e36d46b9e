// From unit coordinates to the stage: the axes in view, their turn, the zoom and the pan.

/** Unit coordinates are single floats, which blur beyond this zoom. */
const MOST_ZOOM = 2000;

class Camera {
  constructor() {
    this.reset();
  }

  reset() {
    const { view, yaw, pitch } = data.space;
    Object.assign(this, { axes: [...view], yaw, pitch, zoom: 1, pan: [0, 0] });
  }

  get solid() {
    return this.axes.length === 3;
  }

  /** Changes whenever a point's place on the stage does. */
  get key() {
    return String([this.axes, this.basis, this.centre]);
  }

  /** An axis that is in view already changes places with the one it replaces. No axis takes the depth away. */
  chooseAxis(slot, axis) {
    if (axis === undefined) return void (this.axes.length = 2);
    const other = this.axes.indexOf(axis);
    if (other >= 0) this.axes[other] = this.axes[slot] ?? [0, 1, 2].find((free) => !this.axes.includes(free));
    this.axes[slot] = axis;
  }

  turn(dx, dy) {
    this.yaw += dx / 120;
    this.pitch = clamp(this.pitch + dy / 120, -Math.PI / 2, Math.PI / 2);
  }

  move(dx, dy) {
    this.pan = [this.pan[0] + dx, this.pan[1] + dy];
  }

  /** Zooms, and keeps what is at `spot` there. */
  magnify(factor, spot = this.middle) {
    const zoom = clamp(this.zoom * factor, 0.5 / data.space.farthest, MOST_ZOOM);
    this.pan = this.pan.map((pan, i) => pan + (spot[i] - this.middle[i] - pan) * (1 - zoom / this.zoom));
    this.zoom = zoom;
  }

  /**
   * Fits the cloud to a stage, which has axes if it is `spatial`. Sets `frame`, the plot's `[left, top, right, bottom]`, and
   * `basis`: for each axis in view, how far one unit goes right, down and towards the reader.
   */
  aim(stageWidth, stageHeight, spatial) {
    // No tick's label is longer than this one.
    const left = dimension === 1 ? 24 : Math.ceil(textWidth("−999000", TICK_SIZE)) + 38;
    this.frame = [left, 8, stageWidth - (this.solid ? 24 : 12), stageHeight - (this.solid ? 68 : 50)];
    const [width, height] = [this.frame[2] - left, this.frame[3] - 8];
    this.middle = spatial ? [left + width / 2, 8 + height / 2] : [stageWidth / 2, stageHeight / 2];
    this.centre = this.middle.map((x, i) => x + this.pan[i]);
    this.side = Math.min(width, height);
    const reach = (this.reach = this.axes.map((axis) => data.space.axes[axis].reach));
    let basis = [[1, 0, 0], [0, data.space.image ? 1 : -1, 0]];
    let fit = Math.min(width / reach[0], height / (reach[1] ?? 0)) / data.space.margin;
    if (this.solid) {
      const [sin, cos] = [Math.sin(this.yaw), Math.cos(this.yaw)];
      const [rise, run] = [Math.sin(this.pitch), Math.cos(this.pitch)];
      const hand = (this.axes[0] + 1) % 3 === this.axes[1] ? 1 : -1;
      basis = [[cos, -sin * rise, -sin * run], [0, -run, rise], [sin, cos * rise, cos * run].map((x) => x * hand)];
      // The fit holds at every yaw, so that the shape keeps its size as it spins.
      const round = Math.hypot(reach[0], reach[2]);
      fit = Math.min(width / round, height / (reach[1] * run + round * Math.abs(rise)));
    }
    this.scale = (this.zoom * fit) / 2;
    this.basis = basis.map((b) => b.map((x) => x * this.scale));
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

  /** In a flat view, the coordinate at a distance from the stage's left (slot 0) or top (slot 1). */
  unitAt(slot, distance) {
    return (distance - this.centre[slot]) / this.basis[slot][slot];
  }

  /** Applies only the zoom and the pan to a place on the stage. */
  magnified([x, y]) {
    return [x, y].map((at, i) => this.centre[i] + (at - this.middle[i]) * this.zoom).concat(0);
  }
}
