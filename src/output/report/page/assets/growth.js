// Some or all of the boxes of one run at any step, and their nerve.

/** More edges than this would be solid ink, and slow. */
const MOST_EDGES = 5000;

class Growth {
  constructor({ growth: { length, last, grown, pivots, histories }, bulk, bars }) {
    Object.assign(this, { length, last, grown, pivots, bulk });
    const far = bars.flatMap(({ birth, death }) => [birth, death]).filter((step) => step > bulk);
    /** The slider's steps: all until the bulk has settled, and then only those at which far rows change a bar. */
    this.stops = [...indices(bulk + 1), ...new Set(far.sort((a, b) => a - b))];
    this.histories = histories.map(([steps, text]) => {
      const corners = floats(text);
      const pivot = corners.slice(0, dimension).map((lo, axis) => (lo + corners[dimension + axis]) / 2);
      return { steps: rising(steps), corners, pivot };
    });
    this.whole = histories.length === pivots;
  }

  /** Sets `boxes` to those that are in the nerve at a step, and `edges` to the pairs of them that meet. */
  moveTo(step) {
    this.step = step;
    this.boxes = this.histories.flatMap(({ steps, corners, pivot }) => {
      const link = steps.findLastIndex((changed) => changed <= step);
      if (this.grown && link === 0) return [];
      return [{ pivot, corners: corners.subarray(2 * dimension * link, 2 * dimension * (link + 1)) }];
    });
    const edges = [];
    this.boxes.forEach((box, v) => {
      for (let u = 0; u < v; u++) if (meet(this.boxes[u].corners, box.corners)) edges.push([u, v]);
    });
    this.edgeCount = edges.length;
    const stride = Math.max(1, edges.length / MOST_EDGES);
    this.edges = indices(Math.min(edges.length, MOST_EDGES)).map((i) => edges[Math.floor(i * stride)]);
  }

  /** The step, and the size of the nerve if all of it is known. */
  describe() {
    const step = `Step ${this.step}${this.step > this.bulk ? ", among the far rows" : ` of ${this.bulk}`} · value ${rounded(this.step * this.length, 10)}`;
    if (!this.whole) return step;
    return `${step} · ${counted(this.boxes.length, "box", "boxes")}, ${counted(this.edgeCount, "edge")}`;
  }

  /** Sentences on what the boxes and the nerve leave out, if they are shown. */
  omissions(boxes, nerve) {
    const some = `Outlines and edges are of only ${count(this.histories.length)} of ${count(this.pivots)} boxes.`;
    const thinned = `${count(this.edges.length)} of ${counted(this.edgeCount, "edge")} are drawn, evenly spread.`;
    return [(boxes || nerve) && !this.whole && some, nerve && this.edges.length < this.edgeCount && thinned];
  }

  /** Over the union, only the outlines are drawn. */
  drawBoxes(pen, view, filled) {
    // Ink thins as the boxes pile up.
    const crowd = 1 + (2 * this.edgeCount) / Math.max(1, this.boxes.length);
    const outline = clamp(2 / Math.sqrt(crowd), 0.2, 0.9) * (view.camera.solid ? 0.6 : 1);
    const opacity = [filled ? clamp(0.7 / crowd, 0.01, 0.22) : 0, outline];
    for (const box of this.boxes) view.drawBox(pen, box.corners, colours.box, opacity, 0.8);
  }

  drawNerve(pen, view) {
    const spots = this.boxes.map((box) => view.camera.spot(box.pivot));
    const opacity = Math.min(0.8, 7 / Math.sqrt(this.edges.length));
    const style = { stroke: colours.nerve, width: 0.5 + 0.5 * opacity, opacity };
    // One long path that crosses itself is far slower to paint than many short ones.
    for (const [u, v] of this.edges) pen.path(view.edge(spots[u], spots[v]), style);
  }
}

function meet(a, b) {
  for (let lo = 0, hi = dimension; lo < dimension; lo++, hi++) if (a[lo] > b[hi] || b[lo] > a[hi]) return false;
  return true;
}
