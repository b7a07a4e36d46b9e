// The axes of the stage. Every label is measured, and drawn only where it meets no other. `ticks.rs` and `scene.rs`
// do the same for figures.

const [TICK_SIZE, TITLE_SIZE] = [12, 14];
const AROUND = [[-1, -1], [1, -1], [1, 1], [-1, 1]];

/** An axis's title, and its round values between two unit coordinates, as `[unit coordinate, label]`. */
function ticks(axis, from, to) {
  const decimal = (digits, exponent) => Number(`${digits}e${exponent}`);
  const finite = (x) => clamp(x, -Number.MAX_VALUE, Number.MAX_VALUE);
  const [unit, { title, middle: origin }] = [data.space.half, data.space.axes[axis]];
  const [middle, half] = [finite(origin + ((from + to) / 2) * unit), finite((Math.abs(to - from) / 2) * unit)];
  const least = Math.max(half / 3.5, 1e-306);
  let power = Math.floor(Math.log10(least));
  const digit = [1, 2, 5].find((digit) => decimal(digit, power) >= least) ?? (power++, 1);
  const step = decimal(digit, power);

  const far = Math.abs(middle) / step > 2e3;
  const offset = far ? finite(decimal(Math.trunc(middle / decimal(1, power + 2)), power + 2)) : 0;
  const exponent = Math.abs(power) > 3 || Math.abs(middle - offset) + half >= 1e6 ? power : 0;
  const first = Math.ceil((middle - offset) / step - half / step);
  const marks = indices(8).map((k) => [
    (offset - origin) / unit + (first + k) * (step / unit),
    rounded(decimal((first + k) * digit, power - exponent), 9),
  ]);
  const shift = offset ? ` ${offset > 0 ? "−" : "+"} ${rounded(Math.abs(offset), 17)}` : "";
  const inside = ([at]) => Math.abs(2 * at - from - to) <= 1.001 * Math.abs(to - from);
  return [`${title}${shift}${exponent ? ` (×1e${exponent})` : ""}`, marks.filter(inside)];
}

/** The labels of one picture. */
class Labels {
  constructor(pen, width, height) {
    Object.assign(this, { pen, room: [width, height], taken: [] });
  }

  halves(text, size, upright) {
    const halves = [textWidth(text, size) / 2 + 2, 0.62 * size];
    return upright ? halves.reverse() : halves;
  }

  /** Draws a label centred on a spot, if it fits there, and says whether it did. */
  place(text, spot, style) {
    const halves = this.halves(text, style.size, style.upright);
    const inside = (i) => halves[i] <= spot[i] + 1e-6 && spot[i] - 1e-6 <= this.room[i] - halves[i];
    const meets = (other) => [0, 1].every((i) => Math.abs(other.spot[i] - spot[i]) < other.halves[i] + halves[i]);
    if (!inside(0) || !inside(1) || this.taken.some(meets)) return false;
    this.taken.push({ spot, halves });
    this.pen.text(text, spot, style);
    return true;
  }

  /** A title is made small enough for `length`, and moved to the nearest line that is free. */
  title(text, spot, upright, length) {
    const size = Math.min(TITLE_SIZE, Math.floor((100 * TITLE_SIZE * (length - 6)) / textWidth(text, TITLE_SIZE)) / 100);
    const halves = this.halves(text, size, upright);
    const [x, y] = [0, 1].map((i) => clamp(spot[i], halves[i], this.room[i] - halves[i]));
    const shifts = [0, 1, -1, 2, -2].flatMap((across) => [0, 1, -1, 2, -2].map((down) => [18 * across, 18 * down]));
    shifts.some(([across, down]) => this.place(text, [x + across, y + down], { size, upright }));
  }
}

/** A frame, or for a solid a floor, and each axis along an outer edge. */
function drawAxes(pen, camera, labels) {
  const { solid, frame, reach } = camera;
  const corner = (signs) => camera.project(signs.map((sign, slot) => sign * reach[slot]));
  if (solid) pen.path(`${polyline(AROUND.map(([a, b]) => corner([a, -1, b])))}z`, { fill: colours.wash });
  else pen.path(rectangle(frame), { stroke: colours.faint, width: 0.8 });

  const edge = (slot) => {
    if (!solid) {
      const ends = [frame[slot], frame[slot + 2]].map((distance) => camera.unitAt(slot, distance));
      return { ends, origin: slot ? [frame[0], camera.centre[1]] : [camera.centre[0], frame[3]] };
    }
    const middles = AROUND.map((signs) => corner(signs.toSpliced(slot, 0, 0)));
    // The upright axis takes the leftmost edge, and the others the lowest.
    const origin = middles.reduce((a, b) => ((slot === 1 ? b[0] < a[0] : b[1] > a[1]) ? b : a));
    return { ends: [-reach[slot], reach[slot]], origin };
  };
  const axes = camera.axes.map((_, slot) => drawAxis(pen, camera, labels, slot, edge(slot)));
  // The titles have taken their places; ticks get what is left.
  for (const [label, spot] of axes.flat()) labels.place(label, spot, { size: TICK_SIZE });
}

/** Draws an axis with its title, and gives the labels of its ticks with their places. */
function drawAxis(pen, camera, labels, slot, { ends: [from, to], origin: [x, y] }) {
  const [[dx, dy], [cx, cy]] = [camera.basis[slot], camera.solid ? camera.centre : camera.middle];
  const length = Math.hypot(dx, dy) * Math.abs(to - from);
  if (length < 8) return [];
  const outward = (dx * (y - cy) - dy * (x - cx) < 0 ? -1 : 1) / Math.hypot(dx, dy);
  const [nx, ny] = [-dy * outward, dx * outward];
  const at = (along, out) => [x + along * dx + out * nx, y + along * dy + out * ny];
  const [title, marks] = ticks(camera.axes[slot], from, to);
  const strokes = [[at(from, 0), at(to, 0)], ...marks.map(([along]) => [at(along, 0), at(along, 4)])];
  pen.path(strokes.map(polyline).join(""), { stroke: colours.faint, width: 0.8 });

  const depth = ([, label]) => Math.abs(nx) * textWidth(label, TICK_SIZE) + Math.abs(ny) * TICK_SIZE;
  const [upright, deepest] = [slot === 1, Math.max(0, ...marks.map(depth))];
  const room = camera.solid ? labels.room[Number(upright)] - 40 : length;
  // A long title starts or ends beside a slanting axis, and so does not cross it.
  const aside = upright ? 0 : (clamp(3 * nx, -1, 1) * textWidth(title, TITLE_SIZE)) / 2;
  const [titleX, titleY] = at((from + to) / 2, 19 + deepest);
  labels.title(title, [titleX + aside, titleY], upright, room);

  // Labels that have no room are thinned evenly.
  const apart = marks.length > 1 ? marks[1][0] - marks[0][0] : 1;
  const widest = Math.max(0, ...marks.map(([, label]) => textWidth(label, TICK_SIZE)));
  const stride = Math.ceil(Math.min((widest + 8) / Math.abs(dx * apart), (1.3 * TICK_SIZE) / Math.abs(dy * apart)));
  const zero = Math.max(0, marks.findIndex(([, label]) => label === "0"));
  return marks.filter((_, i) => (i - zero) % stride === 0).map((mark) => [mark[1], at(mark[0], 7 + depth(mark) / 2)]);
}
