// A grid of whole numbers in the cloud's space, such as the step at which each cell is first covered.

class Raster {
  /** `cuts` bound the cells on each axis. `runs` holds each value and its number of cells, the last axis fastest. */
  constructor({ cuts, runs }) {
    this.cuts = cuts.map(floats);
    const sizes = this.cuts.map((cuts) => cuts.length - 1);
    this.strides = sizes.map((_, axis) => sizes.slice(axis + 1).reduce((a, b) => a * b, 1));
    this.cells = new Uint32Array(sizes[0] * this.strides[0]);
    const numbers = wholes(runs);
    // Values are sent one too high, so that an empty cell wraps to the greatest value.
    for (let i = 0, at = 0; i < numbers.length; i += 2) this.cells.fill(numbers[i] - 1, at, (at += numbers[i + 1]));
  }

  /** The cell that holds a coordinate, which is −1 or the number of cells beyond the ends. */
  cellOf(axis, unit) {
    const cuts = this.cuts[axis];
    let low = 0, high = cuts.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (cuts[middle] <= unit) low = middle + 1;
      else high = middle;
    }
    return low - 1;
  }

  nearestCell(axis, unit) {
    return clamp(this.cellOf(axis, unit), 0, this.cuts[axis].length - 2);
  }

  /** Paints a flat view, with `paint(value)` giving each cell's packed colour. A solid is sliced `through` a point. */
  drawFlat(pen, camera, paint, through) {
    const [left, , right] = camera.frame;
    const frame = dimension === 1 ? [left, camera.centre[1] - 10, right, camera.centre[1] + 10] : camera.frame;
    const [columns, rows] = [0, 1].map((slot) => {
      const [axis, span] = [camera.axes[slot], frame[slot + 2] - frame[slot]];
      const length = Math.ceil(span * Math.max(2, devicePixelRatio));
      return Int32Array.from({ length }, (_, i) => {
        if (axis === undefined) return 0;
        const cell = this.cellOf(axis, camera.unitAt(slot, frame[slot] + ((i + 0.5) * span) / length));
        return cell < this.cuts[axis].length - 1 ? cell * this.strides[axis] : -1;
      });
    });
    const hidden = this.cuts.findIndex((_, axis) => !camera.axes.includes(axis));
    const slice = hidden < 0 ? 0 : this.nearestCell(hidden, through[hidden]) * this.strides[hidden];
    const pixel = (x, y) => (columns[x] < 0 || rows[y] < 0 ? 0 : paint(this.cells[slice + columns[x] + rows[y]]));
    pen.image(painted(columns.length, rows.length, pixel), frame);
  }

  /**
   * Paints the cells of value at most `level` as a solid, by following a ray from each pixel to the first of them.
   * With a point to cut `through`, what lies in front of it along the depth axis is left out.
   */
  drawSolid(pen, view, level, through, [skin, section]) {
    const { axes, basis, centre, scale } = view.camera;
    const [cuts, strides] = [axes.map((axis) => this.cuts[axis]), axes.map((axis) => this.strides[axis])];
    const ray = basis.map((b) => -b[2] / scale || 1e-12);
    const [first, last] = [[0, 0, 0], cuts.map((cuts) => cuts.length - 2)];
    if (through) (ray[2] > 0 ? first : last)[2] = this.nearestCell(axes[2], through[axes[2]]);
    const [signs, deepest] = [ray.map(Math.sign), Math.hypot(...view.camera.reach)];
    const [start, cell, next] = [new Float64Array(3), new Int32Array(3), new Float64Array(3)];
    const [cells, grain] = [this.cells, view.moving ? 2 : 1];
    const crossing = (slot, cut) => (cuts[slot][cut] - start[slot]) / ray[slot];

    const pixel = (column, row) => {
      const x = (column + 0.5) * grain - centre[0], y = (row + 0.5) * grain - centre[1];
      let depth = -Infinity, end = Infinity, face = 0, at = 0;
      for (let slot = 0; slot < 3; slot++) {
        start[slot] = (x * basis[slot][0] + y * basis[slot][1]) / (scale * scale);
        const low = crossing(slot, first[slot]), high = crossing(slot, last[slot] + 1);
        if (Math.min(low, high) > depth) (depth = Math.min(low, high)), (face = slot);
        end = Math.min(end, Math.max(low, high));
      }
      if (depth >= end) return 0;
      for (let slot = 0; slot < 3; slot++) {
        cell[slot] = clamp(this.cellOf(axes[slot], start[slot] + depth * ray[slot]), first[slot], last[slot]);
        next[slot] = crossing(slot, cell[slot] + (signs[slot] > 0));
        at += cell[slot] * strides[slot];
      }
      if (through && face === 2 && cells[at] <= level) return packed(section);
      while (cells[at] > level) {
        face = next[0] < next[1] ? (next[0] < next[2] ? 0 : 2) : next[1] < next[2] ? 1 : 2;
        depth = next[face];
        cell[face] += signs[face];
        if (cell[face] < first[face] || cell[face] > last[face]) return 0;
        next[face] = crossing(face, cell[face] + (signs[face] > 0));
        at += signs[face] * strides[face];
      }
      // Faces darken as they turn away, and with their distance.
      return packed(skin, (0.74 + 0.26 * Math.abs(ray[face])) * clamp(0.95 - (0.22 * depth) / deepest, 0.6, 1.05));
    };
    const [columns, rows] = [view.width, view.height].map((length) => Math.ceil(length / grain));
    pen.image(painted(columns, rows, pixel), [0, 0, columns * grain, rows * grain]);
  }
}

/** The channels of a colour in one word, as a canvas holds them. */
function packed(channels, light = 1, alpha = 255) {
  const channel = (i) => Math.min(255, channels[i] * light) << (8 * i);
  return channel(0) | channel(1) | channel(2) | (alpha << 24);
}

function painted(width, height, pixel) {
  const image = new ImageData(width, height);
  const words = new Int32Array(image.data.buffer);
  for (let y = 0, at = 0; y < height; y++) for (let x = 0; x < width; x++) words[at++] = pixel(x, y);
  const canvas = element("canvas", { width, height });
  canvas.getContext("2d").putImageData(image, 0, 0);
  return canvas;
}
