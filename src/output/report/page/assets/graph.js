// A mapper graph or its skeleton: its nodes as discs that can be chosen, its branches, and where they all lie.

/** Path data for the mark round a tip or a fork. `figure/mapper.rs` draws the same. */
const MARKS = {
  tip: ([x, y], r) => `M${x} ${y - 2 * r}l${1.732 * r} ${3 * r}h${-3.464 * r}z`,
  fork: ([x, y], r) => `M${x} ${y - 1.45 * r}l${1.45 * r} ${1.45 * r}l${-1.45 * r} ${1.45 * r}l${-1.45 * r} ${-1.45 * r}z`,
};

/** How near to a branch a click must be, in pixels. */
const REACH = 10;

function distanceToSegment([x, y], from, to = from) {
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
  const along = clamp(((x - from[0]) * dx + (y - from[1]) * dy) / (dx * dx + dy * dy) || 0, 0, 1);
  return Math.hypot(from[0] + along * dx - x, from[1] + along * dy - y);
}

class Graph {
  constructor(sent) {
    Object.assign(this, sent, { flat: { ...sent.flat, spots: floats(sent.flat.spots) } });
    this.nodes = sent.nodes.map((node, place) => {
      const name = `Node ${node.id}${node.label ? `: ${node.label}` : ""}${node.kind in MARKS ? ` (${node.kind})` : ""}`;
      const title = svgElement("title", {}, `${name}, ${counted(node.size, "row")}`);
      const disc = svgElement("circle", { "data-place": place, r: node.radius }, title);
      return { ...node, place, part: place, name, disc, centre: floats(node.centre), box: floats(node.box) };
    });
    /** A node or a branch is a `part`, by which its classes are found, and has its `members`. */
    this.nodes.forEach((node) => (node.members = [node]));
    this.branches = sent.branches.map((branch, id) => {
      const [name, members] = [`Branch ${id} (${branch.kind})`, branch.nodes.map((place) => this.nodes[place])];
      return { ...branch, id, part: this.nodes.length + id, name, members };
    });
    this.allEdges = sent.edges.map(([source, target, step, shared, jaccard]) => ({ source, target, step, shared, jaccard }));
    // The slider stops only where an edge drops out, since the counts can span many powers of ten.
    this.thresholds = [...new Set([0, 1, ...this.allEdges.map((edge) => edge.shared)])].sort((a, b) => a - b);
  }

  /** Keeps the edges up to a step that share enough points. */
  filter(step, shared) {
    this.edges = this.allEdges.filter((edge) => edge.step <= step && edge.shared >= shared);
  }

  /** The nodes' places on the stage. */
  spots(view) {
    if (view.spatial) return this.nodes.map((node) => view.camera.spot(node.centre));
    const [{ spots, size }, { middle }] = [this.flat, view.camera];
    const scale = Math.min((view.width - 16) / size[0], (view.height - 16) / size[1], 1.2);
    const fitted = (place) => middle.map((x, i) => x + scale * (spots[2 * place + i] - size[i] / 2));
    return this.nodes.map(({ place }) => view.camera.magnified(fitted(place)));
  }

  /** The nodes at a place of the stage, from the top down. */
  nodesAt(view, [x, y]) {
    const spots = this.spots(view);
    const covers = ({ place, radius }) => Math.hypot(spots[place][0] - x, spots[place][1] - y) <= radius + 2;
    return this.stacked(spots).filter(covers).reverse();
  }

  /** The branch whose edge, or else whose point of the cloud, is nearest a place of the stage and within reach. */
  branchAt(view, spot) {
    const spots = this.spots(view);
    const ofEdges = this.edges.map(({ source, target }) => [
      distanceToSegment(spot, spots[source], spots[target]),
      this.nodes[source].branch ?? this.nodes[target].branch,
    ]);
    const away = (point) => distanceToSegment(spot, view.camera.spot(view.points, point * dimension));
    const ofPoints = () => this.nodes.flatMap(({ points, branch }) => rising(points).map((point) => [away(point), branch]));
    const nearest = (found) => this.branches[found.filter(([distance]) => distance <= REACH).sort((a, b) => a[0] - b[0])[0]?.[1]];
    return nearest(ofEdges) ?? (view.spatial ? nearest(ofPoints()) : undefined);
  }

  /** Nodes that are nearer, and then those that are smaller, lie on top. */
  stacked(spots) {
    return this.nodes.toSorted((a, b) => spots[a.place][2] - spots[b.place][2] || b.size - a.size);
  }

  drawEdges(pen, view, spots) {
    // An image may be as dark as the ink.
    const stroke = view.image && view.spatial ? colours.box : colours.ink;
    for (const { source, target, jaccard } of this.edges) {
      const strength = this.skeleton ? 0.6 : Math.sqrt(jaccard);
      const style = { stroke, width: 0.6 + 2.4 * strength, opacity: Math.min(0.85, 0.3 + strength) };
      pen.path(view.edge(spots[source], spots[target]), style);
    }
  }

  /** On the stage the discs are elements of `layer`, so that they take clicks. A saved view has them drawn. */
  drawNodes(pen, view, spots, layer) {
    const [left, top, right, bottom] = view.bounds;
    const inView = ({ place }) => left <= spots[place][0] && spots[place][0] <= right && top <= spots[place][1] && spots[place][1] <= bottom;
    const order = this.stacked(spots).filter(inView);
    for (const { disc, place, radius, kind } of order) {
      const [spot, outline] = [spots[place], { stroke: colours.ink, width: disc.classList.contains("chosen") ? 2.5 : 0.8 }];
      if (kind in MARKS) pen.path(MARKS[kind](spot, radius + 1.5), { fill: colours.ground, stroke: colours.ink, width: 1.2 });
      if (pen !== view.pen) pen.path(circle(spot, radius), { fill: disc.getAttribute("fill"), ...outline });
      disc.setAttribute("cx", spot[0]);
      disc.setAttribute("cy", spot[1]);
    }
    // Moving a disc in the document would cancel a click on it.
    const moved = order.length !== layer.children.length || order.some((node, i) => layer.children[i] !== node.disc);
    if (moved) layer.replaceChildren(...order.map((node) => node.disc));
  }
}
