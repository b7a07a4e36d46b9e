// The page of `run` and `compare`: a choice of run, of step and of bar.

/** Marks of a diagram that are nearer than this hide each other. */
const PILE = 3;

const choices = [...byId("runs").children];
const slider = byId("step");
const view = new View(paint, caption);
let run, growth, union, bar, player;

const isOn = (id) => byId(id).checked && !byId(id).parentElement.hidden;

/** Whether the chosen bar is `unborn`, `alive` or `dead` at the step shown. Without steps it is none of these. */
function state() {
  if (!growth || !bar) return undefined;
  return growth.step < bar.birth ? "unborn" : growth.step < (bar.death ?? Infinity) ? "alive" : "dead";
}

function paint(pen) {
  const lit = state() === "unborn" ? [] : (bar?.features ?? []);
  const members = state() === "dead" ? [] : lit.flatMap(({ members }) => (members ? rising(members) : []));
  const drawCloud = () => view.drawCloud(pen, members.length || (isOn("union") && view.camera.solid) ? colours.rule : colours.point);
  // A solid hides the points inside it and behind it, and an image would hide the union.
  const below = view.camera.solid || view.image;
  if (below) drawCloud();
  if (isOn("union")) union.draw(pen, view, growth.step, isOn("cut"));
  if (isOn("boxes")) growth.drawBoxes(pen, view, !isOn("union"));
  if (isOn("nerve")) growth.drawNerve(pen, view);
  if (!below) drawCloud();
  view.drawPoints(pen, members, colourOf(0), 0.9, members.length < 50 ? 2.2 : 1.3);
  const tint = packed(channels(colourOf(0)), 1, 150);
  for (const { mask } of state() === "dead" ? [] : lit) {
    if (mask) new Raster(mask).drawFlat(pen, view.camera, (value) => (value ? 0 : tint));
  }
  for (const { trace, location } of lit) {
    const colour = colourOf(bar.dimension);
    if (trace) view.drawTrace(pen, floats(trace), colour, state() === "dead");
    if (location && state() !== "alive") view.drawCross(pen, floats(location), colour);
    else if (location && bar.dimension > 1) view.drawRing(pen, floats(location), colour);
  }
  if (growth) showLayers();
}

/** Fits the layers' controls and their account to the view. */
function showLayers() {
  const { camera } = view;
  const solid = isOn("union") && dimension === 3;
  byId("cut").parentElement.hidden = !(solid && camera.solid);
  byId("plane").hidden = !solid || (camera.solid && !byId("cut").checked);
  let cut;
  if (!byId("plane").hidden) {
    const axis = union.axisOfCut(camera);
    const [cuts, cell] = [union.raster.cuts[axis], union.raster.nearestCell(axis, union.through[axis])];
    Object.assign(byId("plane"), { max: cuts.length - 2, value: cell });
    const { name, middle, half } = data.space.axes[axis];
    const digits = 3 + Math.max(0, Math.ceil(Math.log10(Math.abs(middle) / half)));
    const at = rounded(middle + ((cuts[cell] + cuts[cell + 1]) / 2) * half, Math.min(17, digits));
    cut = `The union is ${camera.solid ? "cut open" : "sliced"} at ${name} = ${at}.`;
  }
  const sentences = [isOn("union") && union.describe(camera), cut, ...growth.omissions(isOn("boxes"), isOn("nerve"))];
  if (!union) sentences.push("Beyond 3 dimensions, boxes that overlap in the picture may not meet.");
  byId("drawn").textContent = sentences.filter(Boolean).join(" ");
}

function caption() {
  const lines = [...byId("reading").children, ...(growth ? ["status", "state", "drawn"].map(byId) : []), byId("rings")];
  return { panels: [...document.querySelectorAll(".plots svg, .key svg")], lines: lines.map((line) => line.textContent) };
}

function chooseRun(index) {
  play(false);
  run = data.runs[index];
  growth = run.growth && new Growth(run);
  union = run.growth?.union && new Union(run.growth.union);
  choices.forEach((choice, other) => choice.setAttribute("aria-pressed", other === index));
  byId("reading").replaceChildren(...[...choices[index].querySelectorAll(".verdict")].map((line) => line.cloneNode(true)));
  byId("diagram").replaceChildren(choices[index].firstElementChild.cloneNode(true));
  byId("barcode").replaceChildren(byId("barcodes").content.children[index].cloneNode(true));
  for (const row of byId("barcode").querySelectorAll(".bar")) {
    row.setAttribute("tabindex", 0);
    row.setAttribute("role", "button");
  }
  byId("growth").hidden = !growth;
  byId("union").parentElement.hidden = !union;
  byId("boxes").parentElement.hidden = byId("nerve").parentElement.hidden = !growth;
  slider.max = growth ? growth.stops.length - 1 : 0;
  chooseBar(run.opening);
}

function describe({ death, size, rows }) {
  const place = growth ? `(${death}), which ✕ marks from step ${bar.death} on` : `✕ (${death})`;
  const end = death ? `Dies at ${place}.` : bar.cut ? "" : "Has no end.";
  if (!size) return element("p", {}, end);
  const summary = `${end} ${bar.dimension ? "Its cycle runs through" : "It holds"} ${counted(size, "row")}.`;
  const more = rows.length < size ? ` … These are the first ${count(rows.length)}. With ${bar.flag}, the JSON lists them all.` : "";
  return element("details", {}, element("summary", {}, summary), rows.join(", ") + more);
}

/** The bars whose marks in the diagram lie on that of one, itself among them, from the top down. */
function pileOf(index) {
  const marks = [...byId("diagram").querySelectorAll(".bar")].map(({ dataset }) => [Number(dataset.bar), ...dataset.spot.split(" ")]);
  const [, x, y] = marks.find(([own]) => own === index);
  return marks.filter((mark) => Math.hypot(mark[1] - x, mark[2] - y) < PILE).map(([own]) => own).reverse();
}

/** A void is cut where it dies. A loop dies anywhere across its cloud, so the cut goes through its middle. */
function placeToCut({ trace, location }) {
  const points = floats(trace ?? location ?? "");
  const mean = (axis) => points.reduce((sum, x, at) => sum + (at % dimension === axis ? x : 0), 0) / (points.length / dimension);
  return points.length ? indices(dimension).map(mean) : undefined;
}

/** `null` chooses none. */
function chooseBar(index) {
  bar = run.bars[index];
  for (const mark of document.querySelectorAll(".plots .bar")) {
    mark.classList.toggle("chosen", Number(mark.dataset.bar) === index);
  }
  const lines = [];
  if (bar) {
    const located = bar.features.length;
    lines.push(button("Clear", () => chooseBar(null), { id: "clear" }), element("strong", {}, bar.name));
    lines.push(bar.standing ? " stands out." : bar.far ? " comes from far rows." : " does not stand out.");
    const others = pileOf(index).filter((other) => other !== index).slice(0, 6);
    const offers = others.map((other) => button(run.bars[other].name, () => chooseBar(other)));
    if (offers.length) lines.push(element("div", { id: "pile", className: "controls" }, "In the same place:", ...offers));
    if (bar.cut) lines.push(element("p", {}, run.stopped));
    const drawn = located ? `${count(located)} of these ${count(bar.count)} bars are drawn.` : "Only the longest bars are drawn.";
    const remedy = run.refused ? "Locating the bars would pass the memory limit." : `${drawn} To see ${bar.count > 1 ? "all of these" : "this one"}, write the page with ${bar.flag}.`;
    if (located < bar.count) lines.push(element("p", { id: "unlocated" }, remedy));
    lines.push(...bar.features.map(describe));
    if (union) union.through = bar.features.map(placeToCut).find(Boolean) ?? union.through;
    // A hole can be seen closing from outside, but a void cannot.
    byId("cut").checked = bar.dimension > 1;
  }
  const advice = "Choose any bar to see where it lies in the cloud.";
  refill(byId("chosen"), ...lines, hint(run.bars.length ? advice : "The diagram is empty."));
  moveTo(bar?.birth ?? growth?.stops[slider.value]);
}

function showState() {
  const end = bar?.death === null ? (bar.cut ? "the run was stopped before its end" : "it never dies") : `it dies at step ${bar?.death}`;
  const words = {
    unborn: ["Unborn", `it appears at step ${bar?.birth}`],
    alive: ["Alive", `since step ${bar?.birth}; ${end}`],
    dead: ["Dead", `since step ${bar?.death}`],
  }[state()];
  if (!words) return byId("state").replaceChildren("No bar is chosen.");
  byId("state").replaceChildren(element("strong", { className: state() }, words[0]), ` ${bar.name}: ${words[1]}`);
}

function moveTo(step) {
  view.redraw();
  if (!growth) return;
  slider.value = growth.stops.findLastIndex((stop) => stop <= step);
  growth.moveTo(step);
  byId("status").textContent = growth.describe();
  showState();
  const share = Math.min(1, (step * growth.length) / run.top);
  const [quadrant, line] = ["diagram", "barcode"].map((id) => byId(id).querySelector(".cursor"));
  const along = (cursor) => {
    const [x0, x1, y0, y1, left, top, bottom] = cursor.dataset.ruler.split(" ").map(Number);
    return { x: x0 + share * (x1 - x0), y: y0 + share * (y1 - y0), left, top, bottom };
  };
  // The bars alive at this step lie above and to the left of its place on the diagonal.
  const [corner, { x, top, bottom }] = [along(quadrant), along(line)];
  quadrant.setAttribute("d", rectangle([corner.left, corner.top, corner.x, corner.y]));
  line.setAttribute("d", `M${x} ${top}V${bottom}`);
  document.dispatchEvent(new Event("step"));
}

function play(on) {
  clearInterval(player);
  player = null;
  byId("play").textContent = on ? "Pause" : "Play";
  if (!on) return;
  const last = growth.stops.length - 1;
  if (Number(slider.value) === last) moveTo(0);
  const advance = () => {
    moveTo(growth.stops[Math.min(last, Number(slider.value) + Math.ceil(last / 100))]);
    if (Number(slider.value) === last) play(false);
  };
  player = setInterval(advance, clamp(6000 / last, 80, 400));
}

function pick(event) {
  const mark = event.target.closest(".bar");
  if (!mark || (event.type === "keydown" && !["Enter", " "].includes(event.key))) return;
  event.preventDefault();
  play(false);
  const [index, chosen] = [Number(mark.dataset.bar), run.bars.indexOf(bar)];
  const pile = mark.dataset.spot ? pileOf(index) : [];
  chooseBar(pile.includes(chosen) ? nextOf(pile, chosen) : index);
  view.reveal(event);
}

choices.forEach((choice, index) => {
  choice.onclick = (event) => {
    chooseRun(index);
    const mark = event.target.closest(".bar");
    if (!mark) return;
    chooseBar(Number(mark.dataset.bar));
    view.reveal(event);
  };
});
byId("runs").hidden = choices.length === 1;
byId("diagram").onclick = byId("barcode").onclick = byId("barcode").onkeydown = pick;
for (const id of ["union", "boxes", "nerve", "cut"]) byId(id).onchange = () => view.redraw();
byId("play").onclick = () => play(!player);
byId("plane").oninput = () => {
  const [axis, cell] = [union.axisOfCut(view.camera), Number(byId("plane").value)];
  union.through[axis] = (union.raster.cuts[axis][cell] + union.raster.cuts[axis][cell + 1]) / 2;
  view.redraw();
};
slider.oninput = () => {
  play(false);
  moveTo(growth.stops[slider.value]);
};
chooseRun(0);
// Beside the union, a sample of the boxes would mislead, and in a solid they are a thicket.
byId("boxes").checked = byId("nerve").checked = !union || (growth.whole && dimension < 3);
