// The page of `mapper`: a choice of graph or skeleton, of layout, colours and edges, and of a node or a branch.

const graphs = data.graphs.map((sent) => new Graph(sent));
const view = new View(paint, caption);
const discs = view.stage.appendChild(svgElement("svg", { id: "nodes" }));
let graph, chosen;

const offered = () => graph.colourings[byId("colour").selectedIndex];
const colouring = () => (byId("classes").checked && offered().classes) || offered();
const showField = (id, shown) => [byId(id), ...byId(id).labels].forEach((part) => (part.hidden = !shown));

function paint(pen) {
  const spots = graph.spots(view);
  // Any hue could be taken for that of a class or a value.
  const grey = view.image ? colours.rule : colours.point;
  if (view.spatial) {
    view.drawCloud(pen, colours.rule);
    if (chosen) view.drawPoints(pen, chosen.members.flatMap(({ points }) => rising(points)), grey, 0.9, 1.3);
  }
  graph.drawEdges(pen, view, spots);
  if (chosen?.box && view.spatial) view.drawBox(pen, chosen.box, grey, [0.08, 1], 2);
  graph.drawNodes(pen, view, spots, discs);
}

function caption() {
  const { name, ramp, swatches } = colouring();
  const ends = ramp?.map((label, i) => [data.ramp[(i * (data.ramp.length - 1)) / 2], label]) ?? [];
  const marks = graph.skeleton ? " Triangles are tips, and diamonds are forks." : "";
  return { keys: [...ends, ...swatches], lines: [`Colour: ${name}.${marks}`, byId("status").textContent] };
}

function filter() {
  const [step, shared] = [Number(byId("step").value), graph.thresholds[byId("shared").value]];
  graph.filter(graph.skeleton ? Infinity : step, shared);
  byId("step-value").value = step;
  byId("shared-value").value = count(shared);
  const nodes = graph.nodes.length < graph.nodeCount ? `${count(graph.nodes.length)} of ` : "";
  const edges = `${count(graph.edges.length)} of ${counted(graph.edgeCount, "edge")}`;
  byId("status").textContent = `${nodes}${counted(graph.nodeCount, "node")}, ${edges}${graph.skeleton ? ` · ${graph.skeleton}` : ""}`;
  view.redraw();
}

/** A button for each branch, in its colour. */
function branchKeys(fills) {
  return graph.branches.filter(({ members }) => members.length).map((branch) => {
    const pickBranch = (event) => {
      choose(branch === chosen ? undefined : branch);
      view.reveal(event);
    };
    return (branch.key = button(key(fills[branch.members[0].place], `${branch.id} (${branch.kind})`), pickBranch));
  });
}

function recolour() {
  byId("as-classes").hidden = !offered().classes;
  const { name, colours: fills, ramp, swatches } = colouring();
  graph.nodes.forEach((node) => node.disc.setAttribute("fill", fills[node.place]));
  const parts = [element("strong", {}, name)];
  if (ramp) {
    const strip = element("div", { className: "ramp" });
    strip.style.background = `linear-gradient(to right, ${data.ramp})`;
    parts.push(strip, element("div", { className: "ends" }, ...ramp.map((label) => element("span", {}, label))));
  }
  const listed = colouring().branches ? branchKeys(fills) : swatches.map(([colour, label]) => key(colour, label));
  parts.push(Object.assign(keys(...listed), { id: "swatches" }));
  parts.push(keys(element("strong", {}, "rows"), ...graph.sizes.map(([radius, rows]) => key("none", rows, 2 * radius))));
  const advice = graph.skeleton ? "△ marks a tip, and ◇ a fork. Forks are in no branch." : "Wider edges share a greater part of their points.";
  byId("legend").replaceChildren(...parts, hint(advice));
  choose(chosen);
}

/** A bar of the classes that a colouring gives to the chosen rows, and their shares. */
function classMix({ name, mixes }) {
  const mix = mixes[chosen.part];
  const bands = mix.map(([colour, , share]) => {
    const band = element("span", {});
    Object.assign(band.style, { background: colour, flexGrow: 1000 * share });
    return band;
  });
  const shares = mix.map(([colour, label, share]) => key(colour, `${label}: ${rounded(100 * share, share < 0.995 ? 2 : 3)}%`));
  return element("div", { className: "mix" }, element("strong", {}, name), element("div", { className: "bands" }, ...bands), keys(...shares));
}

function contrasts() {
  if (!chosen.contrasts.length) return [];
  const row = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
  const rows = [row("th", ["Set apart by", "here", "rest", "in SD"]), ...chosen.contrasts.map((cells) => row("td", cells))];
  return [element("table", { id: "contrasts" }, ...rows)];
}

/** Chooses a node, a branch or nothing. */
function choose(part) {
  chosen = part;
  const isNode = Boolean(part?.box);
  graph.nodes.forEach((node) => node.disc.classList.toggle("chosen", part?.members.includes(node) ?? false));
  graph.branches.forEach((branch) => branch.key?.setAttribute("aria-pressed", branch === part));
  discs.classList.toggle("of-branch", Boolean(part) && !isNode);
  byId("node").value = isNode ? part.place : "";
  byId("branch").value = part && !isNode ? part.id : "";
  view.redraw();
  if (!part) {
    const advice = `Choose a node${graph.branches.length ? " or a branch" : ""} to see what sets it apart, and to save its rows.`;
    return refill(byId("chosen"), hint(advice));
  }
  const terms = [["rows", count(part.size)]];
  if (isNode) {
    const ranges = part.ranges.map((range, axis) => [`box ${data.space.axes[axis].name}`, range]);
    terms.push(["points in box", count(part.covered)], [colouring().name, colouring().values[part.place]], ...ranges);
  } else {
    terms.push(["nodes", count(part.members.length)], ["length", part.length]);
  }
  const actions = [button("Save rows as CSV", saveRows, { id: "save", disabled: !graph.rows })];
  const branch = graph.branches[part.branch];
  if (branch) actions.push(button(`Choose branch ${branch.id}`, () => choose(branch), { id: "whole" }));
  const mixed = graph.colourings.map((other) => (other === offered() ? colouring() : other)).filter(({ mixes }) => mixes);
  const sections = [facts(terms), ...mixed.map(classMix), ...contrasts(), element("div", { className: "controls" }, ...actions)];
  refill(byId("chosen"), element("strong", {}, part.name), ...sections);
}

/** The columns are the first of the graph's CSV. A node's `fields` are already safe for a spreadsheet. */
function saveRows() {
  const rows = chosen.members.flatMap(({ place, fields }) => rising(graph.rows[place]).map((row) => [row, fields]));
  const lines = rows.sort((a, b) => a[0] - b[0]).map(([row, fields]) => `${row},${fields}\n`);
  download(`${chosen.box ? "node" : "branch"}-${chosen.id}.csv`, new Blob(["row,node,label\n", lines.join("")], { type: "text/csv" }));
}

function layOut() {
  view.spatial = byId("layout").value === "cloud";
  Object.assign(view.camera, { zoom: 1, pan: [0, 0] });
  view.redraw();
}

function pick(event) {
  if (view.dragged) return;
  const [spot, top] = [view.spotOf(event), graph.nodes[event.target.dataset.place]];
  const pile = graph.nodesAt(view, spot);
  // A click on the free part of a disc means that disc. Where one's middle is hidden, clicks go down the pile.
  const hidden = top ? pile.filter((node) => graph.nodesAt(view, graph.spots(view)[node.place]).includes(top)) : pile;
  choose(nextOf(hidden, chosen) ?? top ?? graph.branchAt(view, spot));
}

function chooseGraph() {
  const colour = graph && offered().name;
  graph = graphs[byId("graph").selectedIndex];
  const options = (parts, value) => [new Option("None", ""), ...parts.map((part) => new Option(part.name, part[value]))];
  byId("colour").replaceChildren(...graph.colourings.map(({ name }) => new Option(name)));
  byId("colour").selectedIndex = Math.max(0, graph.colourings.findIndex(({ name }) => name === colour));
  byId("node").replaceChildren(...options(graph.nodes, "place"));
  byId("branch").replaceChildren(...options(graph.branches, "id"));
  showField("branch", graph.branches.length > 0);
  byId("filters").hidden = Boolean(graph.skeleton);
  Object.assign(byId("step"), { max: data.steps, value: data.steps });
  Object.assign(byId("shared"), { max: graph.thresholds.length - 1, value: 0 });
  chosen = undefined;
  filter();
  recolour();
}

byId("graph").append(...graphs.map(({ skeleton }) => new Option(skeleton ? "Skeleton" : "Graph")));
showField("graph", graphs.length > 1);
byId("graph").onchange = chooseGraph;
byId("step").oninput = byId("shared").oninput = filter;
Object.assign(byId("layout"), { value: data.opensFlat ? "flat" : "cloud", onchange: layOut });
byId("colour").onchange = byId("classes").onchange = recolour;
byId("node").onchange = ({ target }) => choose(graph.nodes[target.value]);
byId("branch").onchange = ({ target }) => choose(graph.branches[target.value]);
view.stage.onclick = pick;
layOut();
chooseGraph();
