// A mapper graph or its skeleton: its nodes as discs that can be chosen, its branches, and where they all lie.

/** Path data for the mark round a tip or a fork. `figure/mapper.rs` draws the same. */
const MARKS = {
  tip: ([x, y], r) => `M${x} ${y - 2 * r}l${1.732 * r} ${3 * r}h${-3.464 * r}z`,
  fork: ([x, y], r) => `M${x} ${y - 1.45 * r}l${1.45 * r} ${1.45 * r}l${-1.45 * r} ${1.45 * r}l${-1.45 * r} ${-1.45 * r}z`,
};

class Graph {
  constructor(sent) {
    Object.assign(this, sent);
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

  /** The nodes' places on the stage. A flat layout is kept until `flat` is cleared or the stage changes size. */
  spots(view) {
    const over = () => this.nodes.map((node) => view.camera.spot(node.centre));
    if (view.spatial) return over();
    const [width, height] = [view.width - 60, view.height - 60];
    if (this.flat?.width !== width || this.flat.height !== height) {
      const starts = over().map((spot) => spot.map((x) => x / view.camera.zoom));
      this.flat = { width, height, spots: flatLayout(starts, this.edges, width, height).map(([x, y]) => [x + 30, y + 30]) };
    }
    return this.flat.spots.map((spot) => view.camera.magnified(spot));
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
    const order = this.nodes.filter(inView).sort((a, b) => spots[a.place][2] - spots[b.place][2]);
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
