// The page of `mapper`: the graph over the cloud or laid flat, its filters, and a choice of node.

const SVG = byId("nodes").namespaceURI;
const nodes = data.nodes.map((node, place) => {
  const disc = document.createElementNS(SVG, "circle");
  const name = node.label === String(node.id) ? `Node ${node.id}` : `Node ${node.id}: ${node.label}`;
  disc.appendChild(document.createElementNS(SVG, "title")).append(`${name}, ${counted(node.size, "row")}`);
  disc.dataset.place = place;
  return { ...node, place, name, disc, centre: floats(node.centre), box: floats(node.box) };
});
const allEdges = data.edges.map(([source, target, step, shared, jaccard]) => {
  return { source, target, step, shared, jaccard };
});
// The slider stops only where an edge drops out, since the counts can span many powers of ten.
const thresholds = [...new Set([0, 1, ...allEdges.map((edge) => edge.shared)])].sort((a, b) => a - b);
const view = new View(paint);
let edges, chosen, flat;

const colouring = () => data.colourings[byId("colour").selectedIndex];

function flatSpots() {
  const [width, height] = [view.width - 40, view.height - 40];
  if (flat?.width !== width || flat.height !== height) {
    const places = flatLayout(nodes.map((node) => view.spot(node.centre)), edges, width, height);
    flat = { width, height, spots: places.map(([x, y]) => [x + 20, y + 20, 0]) };
  }
  return flat.spots;
}

function paint(pen) {
  const isFlat = byId("layout").value === "flat";
  const spots = isFlat ? flatSpots() : nodes.map((node) => view.spot(node.centre));
  if (isFlat) {
    view.stage.classList.remove("solid");
  } else {
    view.drawAxes();
    view.drawCloud(colours.rule);
    if (chosen) view.drawPoints(rising(chosen.points), colours.categories[1], 0.8, 1.3);
  }
  for (const { source, target, jaccard } of edges) {
    const strength = Math.sqrt(jaccard);
    pen.beginPath();
    view.traceEdge(spots[source], spots[target], dimension === 1 && !isFlat);
    view.stroke(colours.ink, 0.6 + 2.4 * strength, Math.min(0.85, 0.3 + strength));
  }
  if (chosen && !isFlat) view.drawBox(chosen.box, colours.categories[1], [0.08, 1], 2);
  for (const { disc, place, radius } of nodes) {
    disc.setAttribute("cx", spots[place][0]);
    disc.setAttribute("cy", spots[place][1]);
    disc.setAttribute("r", radius);
  }
  const order = [...nodes].sort((a, b) => spots[a.place][2] - spots[b.place][2]);
  // Moving a disc in the document would cancel a click on it.
  const moved = order.some((node, i) => byId("nodes").children[i] !== node.disc);
  if (moved) byId("nodes").replaceChildren(...order.map((node) => node.disc));
}

function filter() {
  const [step, shared] = [Number(byId("step").value), thresholds[byId("shared").value]];
  edges = allEdges.filter((edge) => edge.step <= step && edge.shared >= shared);
  byId("step-value").value = step;
  byId("shared-value").value = count(shared);
  const kept = `${count(edges.length)} of ${counted(allEdges.length, "edge")}`;
  byId("status").textContent = `${counted(nodes.length, "node")}, ${kept}`;
  view.redraw();
}

function key(colour, width, label) {
  const dot = element("span", { className: "dot" });
  Object.assign(dot.style, { background: colour, width: `${width}px`, height: `${width}px` });
  return element("span", {}, dot, label);
}

function recolour() {
  const { name, colours: fills, ramp, swatches } = colouring();
  nodes.forEach((node) => node.disc.setAttribute("fill", fills[node.place]));
  const parts = [element("strong", {}, name)];
  if (ramp) {
    const strip = element("div", { className: "ramp" });
    strip.style.background = `linear-gradient(to right, ${data.ramp})`;
    parts.push(strip, element("div", { className: "ends" }, ...ramp.map((label) => element("span", {}, label))));
  }
  const keys = (...children) => element("div", { className: "keys" }, ...children);
  parts.push(keys(...swatches.map(([colour, label]) => key(colour, 12, label))));
  parts.push(keys(element("strong", {}, "rows"), ...data.sizes.map(([radius, rows]) => key("#fff", 2 * radius, rows))));
  byId("legend").replaceChildren(...parts, hint("Wider edges share a greater part of their points."));
  choose(chosen);
}

function choose(node) {
  chosen = node;
  nodes.forEach((other) => other.disc.classList.toggle("chosen", other === node));
  byId("node").value = node?.place ?? "";
  view.redraw();
  if (!node) return byId("chosen").replaceChildren(hint("Choose a node to see its box and save its rows."));
  const facts = [
    ["rows", count(node.size)],
    ["points in box", count(node.covered)],
    [colouring().name, colouring().values[node.place]],
    ...node.ranges.map((range, axis) => [`box ${data.space.axes[axis].name}`, range]),
  ];
  const terms = facts.flatMap(([term, value]) => [element("dt", {}, term), element("dd", {}, value)]);
  const save = element("button", { id: "save", type: "button", disabled: !data.rows }, "Save rows as CSV");
  save.onclick = () => saveRows(node);
  byId("chosen").replaceChildren(element("strong", {}, node.name), element("dl", {}, ...terms), save);
}

/** The columns are those of `-o graph.csv`. `field` is the label, already made safe for a spreadsheet. */
function saveRows({ id, place, field }) {
  const lines = rising(data.rows[place]).map((row) => `${row},${id},${field}\n`);
  const href = URL.createObjectURL(new Blob(["row,node,label\n", lines.join("")], { type: "text/csv" }));
  element("a", { href, download: `node-${id}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

function layOut() {
  flat = null;
  byId("axes").hidden = byId("layout").value === "flat";
  view.redraw();
}

byId("colour").append(...data.colourings.map(({ name }) => new Option(name)));
byId("node").append(...nodes.map(({ name, place }) => new Option(name, place)));
Object.assign(byId("step"), { max: data.steps, value: data.steps, oninput: filter, onchange: layOut });
Object.assign(byId("shared"), { max: thresholds.length - 1, oninput: filter, onchange: layOut });
byId("layout").onchange = layOut;
byId("colour").onchange = recolour;
byId("node").onchange = (event) => choose(nodes[event.target.value]);
byId("stage").onclick = (event) => view.dragged || choose(nodes[event.target.dataset.place]);
filter();
recolour();
