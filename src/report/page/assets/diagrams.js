// The page of `run` and `compare`: a choice of run, of step and of bar.

const choices = [...byId("runs").children];
const slider = byId("step");
const view = new View(paint);
let run, growth, bar, player;

function paint(pen) {
  view.drawAxes();
  if (growth && byId("boxes").checked) growth.drawBoxes(view);
  if (growth && byId("nerve").checked) growth.drawNerve(view);
  view.drawCloud(bar?.dimension === 0 && bar.features.length ? colours.rule : colours.point);
  if (!bar) return;
  const colour = colours.categories[bar.dimension % colours.categories.length];
  for (const { members, path, location } of bar.features) {
    if (members) {
      const bits = bytes(members);
      const inside = [...Array(view.size).keys()].filter((point) => (bits[point >> 3] >> (point & 7)) & 1);
      view.drawPoints(inside, colour, 0.9, inside.length < 50 ? 2.2 : 1.3);
    }
    pen.beginPath();
    const cycle = floats(path);
    view.trace(Array.from({ length: cycle.length / dimension }, (_, i) => view.spot(cycle, i * dimension)));
    if (location) {
      const [x, y] = view.spot(floats(location));
      view.trace([[x - 6, y - 6], [x + 6, y + 6]]);
      view.trace([[x - 6, y + 6], [x + 6, y - 6]]);
    }
    pen.lineCap = "round";
    view.stroke("#fff", 4.2);
    view.stroke(colour, 2.6);
  }
  // A cycle would hide the points of a sparse cloud.
  if (bar.dimension === 1 && view.size <= 2000) view.drawCloud(colours.point);
}

function chooseRun(index) {
  play(false);
  run = data.runs[index];
  growth = run.growth && new Growth(run.growth);
  choices.forEach((choice, other) => choice.setAttribute("aria-pressed", other === index));
  byId("diagram").replaceChildren(choices[index].firstElementChild.cloneNode(true));
  byId("barcode").replaceChildren(byId("barcodes").content.children[index].cloneNode(true));
  for (const row of byId("barcode").querySelectorAll(".bar")) {
    row.setAttribute("tabindex", 0);
    row.setAttribute("role", "button");
  }
  byId("growth").hidden = !growth;
  slider.max = growth?.last ?? 0;
  // The longest loop is what most readers came for.
  chooseBar(run.bars.findIndex((bar) => bar.dimension === 1));
}

function describe({ death, size, rows }) {
  const end = death ? `Dies at ✕ (${death}).` : "Has no end.";
  if (!size) return element("p", {}, end);
  const summary = `${end} ${bar.dimension ? "Its cycle runs through" : "It holds"} ${counted(size, "row")}.`;
  const more = rows.length < size ? " … (--features lists them all)" : "";
  return element("details", {}, element("summary", {}, summary), rows.join(", ") + more);
}

/** −1 chooses none. */
function chooseBar(index) {
  bar = run.bars[index];
  for (const mark of document.querySelectorAll(".plots .bar")) {
    mark.classList.toggle("chosen", Number(mark.dataset.bar) === index);
  }
  const lines = [];
  if (bar) {
    lines.push(element("strong", {}, byId("diagram").querySelector(".chosen title").textContent));
    lines.push(...bar.features.map(describe));
    if (!run.located) {
      lines.push(hint("Locating the bars would pass the memory limit."));
    } else if (!bar.features.length) {
      lines.push(hint(`A page locates ${counted(run.located, "bar")} of each dimension; --features N locates more.`));
    }
  }
  lines.push(hint(run.bars.length ? "Choose any bar to see where it lies in the cloud." : "The diagram is empty."));
  byId("chosen").replaceChildren(...lines);
  moveTo(bar?.step ?? Number(slider.value));
}

function moveTo(step) {
  view.redraw();
  if (!growth) return;
  slider.value = step;
  growth.moveTo(step);
  byId("status").textContent = growth.describe();
  const share = Math.min(1, (step * growth.length) / run.top);
  const [quadrant, line] = ["diagram", "barcode"].map((id) => byId(id).querySelector(".cursor"));
  const [x0, x1, y0, y1, left, top, bottom] = line.dataset.ruler.split(" ").map(Number);
  const [x, y] = [x0 + share * (x1 - x0), y0 + share * (y1 - y0)];
  // The bars alive at this step lie above and to the left of its place on the diagonal.
  quadrant.setAttribute("d", `M${left} ${top}H${x}V${y}H${left}z`);
  line.setAttribute("d", `M${x} ${top}V${bottom}`);
}

function play(on) {
  clearInterval(player);
  player = null;
  byId("play").textContent = on ? "Pause" : "Play";
  if (!on) return;
  if (growth.step === growth.last) moveTo(0);
  const stride = Math.ceil(growth.last / 100);
  const advance = () => {
    moveTo(Math.min(growth.last, growth.step + stride));
    if (growth.step === growth.last) play(false);
  };
  player = setInterval(advance, clamp(6000 / growth.last, 80, 400));
}

function pick(event) {
  const mark = event.target.closest(".bar");
  if (!mark || (event.type === "keydown" && !["Enter", " "].includes(event.key))) return;
  event.preventDefault();
  play(false);
  chooseBar(mark.classList.contains("chosen") && (!growth || growth.step === bar.step) ? -1 : Number(mark.dataset.bar));
}

choices.forEach((choice, index) => {
  choice.onclick = (event) => {
    chooseRun(index);
    const mark = event.target.closest(".bar");
    if (mark) chooseBar(Number(mark.dataset.bar));
  };
});
byId("runs").hidden = choices.length === 1;
byId("diagram").onclick = byId("barcode").onclick = byId("barcode").onkeydown = pick;
byId("boxes").onchange = byId("nerve").onchange = () => view.redraw();
byId("play").onclick = () => play(!player);
slider.oninput = () => {
  play(false);
  moveTo(Number(slider.value));
};
chooseRun(0);
