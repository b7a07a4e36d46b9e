// The axes of the stage. Every label is measured, and drawn only where it meets no other. `ticks.rs` and `scene.rs`
// do the same for figures.

/** A title that would be smaller than `SMALL_SIZE` goes on two lines. */
const [TICK_SIZE, TITLE_SIZE, SMALL_SIZE] = [12, 14, 11];
const AROUND = [[-1, -1], [1, -1], [1, 1], [-1, 1]];

/** An axis's title, and its round values between two unit coordinates, as `[unit coordinate, label]`. */
function ticks(axis, from, to) {
  const decimal = (digits, exponent) => Number(`${digits}e${exponent}`);
  const finite = (x) => clamp(x, -Number.MAX_VALUE, Number.MAX_VALUE);
  const { title, middle: origin, half: unit } = data.space.axes[axis];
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

/** A title and its size: one line no longer than `length`, or else two, as even as can be and no longer than `room`. */
function fitted(title, length, room) {
  let [text, size, most] = [title, TITLE_SIZE, length];
  if (textWidth(title, SMALL_SIZE) > length) {
    const cuts = [...new Intl.Segmenter().segment(title)].map(({ index, segment }) => {
      const lines = `${title.slice(0, index).trimEnd()}\n${title.slice(index).trimStart()}`;
      return { lines, cost: textWidth(lines, SMALL_SIZE) * (segment === " " ? 1 : 1.2) };
    });
    [text, size, most] = [cuts.reduce((a, b) => (b.cost < a.cost ? b : a)).lines, SMALL_SIZE, room];
  }
  return { text, size: Math.min(size, Math.floor((100 * size * most) / textWidth(text, size)) / 100) };
}

/** The start of a title that found no place, above its end, which has the unit. */
function brief(title) {
  const letters = [...title];
  return `${letters.slice(0, 14).join("")}…\n${letters.slice(Math.max(14, letters.length - 22)).join("")}`;
}

/** The labels of one picture. */
class Labels {
  constructor(pen, width, height) {
    Object.assign(this, { pen, room: [width, height], taken: [] });
  }

  halves(text, size, upright) {
    const halves = [textWidth(text, size) / 2 + 2, textHeight(text, size) / 2];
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

  /** A title takes the nearest free place. Moving `outward` costs least. Says whether it found one. */
  title({ text, size, spot, upright, outward }) {
    const halves = this.halves(text, size, upright);
    const [x, y] = [0, 1].map((i) => clamp(spot[i], halves[i], this.room[i] - halves[i]));
    if (this.place(text, [x, y], { size, upright })) return true;
    const steps = indices(41).map((k) => 6 * (k - 20));
    const cost = ([across, down]) => Math.hypot(across, down) - 0.8 * (across * outward[0] + down * outward[1]);
    const shifts = steps.flatMap((across) => steps.map((down) => [across, down])).sort((a, b) => cost(a) - cost(b));
    return shifts.some(([across, down]) => this.place(text, [x + across, y + down], { size, upright }));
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
  // The upright axis comes first, for its title has the fewest places to go.
  const slots = [1, 0, 2].filter((slot) => slot < camera.axes.length);
  const axes = slots.flatMap((slot) => drawAxis(pen, camera, labels, slot, edge(slot)) ?? []);
  for (const [label, spot] of axes.flatMap(({ ticks }) => ticks)) labels.place(label, spot, { size: TICK_SIZE });
  for (const { title } of axes) labels.title(title) || labels.title({ ...title, text: title.brief, size: SMALL_SIZE });
}

/** Draws an axis unless it is seen end on, and gives its `title` and its `ticks` with the places that they want. */
function drawAxis(pen, camera, labels, slot, { ends: [from, to], origin: [x, y] }) {
  const [[dx, dy], [cx, cy]] = [camera.basis[slot], camera.solid ? camera.centre : camera.middle];
  const length = Math.hypot(dx, dy) * Math.abs(to - from);
  if (length < 1) return undefined;
  const outward = (dx * (y - cy) - dy * (x - cx) < 0 ? -1 : 1) / Math.hypot(dx, dy);
  const [nx, ny] = [-dy * outward, dx * outward];
  const at = (along, out) => [x + along * dx + out * nx, y + along * dy + out * ny];
  const [title, marks] = ticks(camera.axes[slot], from, to);
  const strokes = [[at(from, 0), at(to, 0)], ...marks.map(([along]) => [at(along, 0), at(along, 4)])];
  pen.path(strokes.map(polyline).join(""), { stroke: colours.faint, width: 0.8 });

  const depth = ([, label]) => Math.abs(nx) * textWidth(label, TICK_SIZE) + Math.abs(ny) * TICK_SIZE;
  const [upright, deepest] = [slot === 1, Math.max(0, ...marks.map(depth))];
  const room = camera.solid ? labels.room[Number(upright)] - 40 : length;
  const { text, size } = fitted(title, (upright ? room : clamp(length, room / 2, room)) - 6, room - 6);
  const [spot, half] = [at((from + to) / 2, 10 + deepest + textHeight(text, size) / 2), textWidth(text, size) / 2];
  const lowest = Math.max(at(from, 0)[1], at(to, 0)[1]);
  // A long title keeps clear of the other axes: it ends beside its own, or goes below where there is no room.
  if (upright) spot[1] = Math.min(spot[1], lowest - half);
  else spot[0] += clamp(3 * nx, -1, 1) * half;
  if (!upright && Math.abs(2 * spot[0] - labels.room[0]) > labels.room[0] - 2 * half + 40) spot[1] = Math.max(spot[1], lowest + 32);

  // Labels that have no room are thinned evenly.
  const apart = marks.length > 1 ? marks[1][0] - marks[0][0] : 1;
  const widest = Math.max(0, ...marks.map(([, label]) => textWidth(label, TICK_SIZE)));
  const stride = Math.ceil(Math.min((widest + 8) / Math.abs(dx * apart), (1.3 * TICK_SIZE) / Math.abs(dy * apart)));
  const zero = Math.max(0, marks.findIndex(([, label]) => label === "0"));
  return {
    title: { text, brief: brief(title), size, spot, upright, outward: [nx, ny] },
    ticks: marks.filter((_, i) => (i - zero) % stride === 0).map((mark) => [mark[1], at(mark[0], 7 + depth(mark) / 2)]),
  };
}
