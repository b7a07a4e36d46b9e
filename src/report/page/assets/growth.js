// The boxes of one run at any step, and their nerve.

/** More edges than this would be solid ink, and slow. */
const MOST_EDGES = 5000;

class Growth {
  constructor({ length, last, grown, histories }) {
    Object.assign(this, { length, last, grown });
    this.histories = histories.map(([steps, text]) => {
      const corners = floats(text);
      const pivot = corners.slice(0, dimension).map((lo, axis) => (lo + corners[dimension + axis]) / 2);
      return { steps: rising(steps), corners, pivot };
    });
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
    this.edges = Array.from({ length: Math.min(edges.length, MOST_EDGES) }, (_, i) => edges[Math.floor(i * stride)]);
  }

  describe() {
    const value = Number((this.step * this.length).toPrecision(10));
    const thinned = this.edges.length < this.edgeCount ? ` (${count(this.edges.length)} drawn, evenly spread)` : "";
    const [boxes, edges] = [counted(this.boxes.length, "box", "boxes"), counted(this.edgeCount, "edge")];
    return `Step ${this.step} of ${this.last} · value ${value} · ${boxes}, ${edges}${thinned}`;
  }

  drawBoxes(view) {
    // Ink thins as the boxes pile up.
    const crowd = 1 + (2 * this.edgeCount) / Math.max(1, this.boxes.length);
    const opacity = [clamp(0.7 / crowd, 0.01, 0.22), clamp(2 / Math.sqrt(crowd), 0.2, 0.9) * (view.solid ? 0.6 : 1)];
    for (const box of this.boxes) view.drawBox(box.corners, colours.box, opacity, 0.8);
  }

  drawNerve(view) {
    const spots = this.boxes.map((box) => view.spot(box.pivot));
    const opacity = Math.min(0.8, 7 / Math.sqrt(this.edges.length));
    // One long path that crosses itself is far slower to paint than many short ones.
    for (const [u, v] of this.edges) {
      view.pen.beginPath();
      view.traceEdge(spots[u], spots[v]);
      view.stroke(colours.nerve, 0.5 + 0.5 * opacity, opacity);
    }
  }
}

function meet(a, b) {
  for (let lo = 0, hi = dimension; lo < dimension; lo++, hi++) if (a[lo] > b[hi] || b[lo] > a[hi]) return false;
  return true;
}
