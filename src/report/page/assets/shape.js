// The page of `shape`: the cloud coloured by piece, and a choice of feature.

const view = new View(paint, caption);
const groups = data.groups.map((group) => ({ ...group, points: rising(group.points) }));
const features = data.features.map((feature) => ({ ...feature, location: floats(feature.location), trace: floats(feature.trace) }));
let chosen;

function paint(pen) {
  const byPiece = byId("pieces").checked;
  if (view.image || !byPiece) view.drawCloud(pen, colours.point);
  for (const { colour, label, points } of byPiece ? groups : []) {
    const dimmed = chosen?.colour && chosen.colour !== colour;
    view.drawPoints(pen, points, label === "background" ? colours.rule : colour, dimmed ? 0.12 : view.size > 2000 ? 0.6 : 0.9);
  }
  const isMarked = (feature) => feature === chosen || (feature.clear ? feature.dimension > 0 : byId("possible").checked);
  const marked = features.filter(isMarked).sort((a, b) => (b === chosen) - (a === chosen));
  for (const feature of marked.toReversed()) {
    // Beside a chosen feature the others fade.
    const colour = chosen && feature !== chosen ? colours.rule : colourOf(feature.dimension);
    if (feature.trace.length) view.drawTrace(pen, feature.trace, colour, !feature.clear);
    else view.drawRing(pen, feature.location, colour, !feature.clear);
  }
  for (const { name, trace, location } of marked.filter((feature) => feature.clear || feature === chosen)) {
    const spots = indices(Math.floor(trace.length / dimension / 8)).map((i) => view.camera.spot(trace, 8 * i * dimension));
    [...spots, view.camera.spot(location)].some((spot) => view.drawTag(name, spot));
  }
}

function caption() {
  const lines = [byId("answer"), ...byId("doubts").children, ...byId("features").children, byId("about")];
  return {
    panels: [...document.querySelectorAll(".plots svg")],
    keys: byId("pieces").checked ? groups.map(({ colour, label }) => [colour, label]) : [],
    lines: lines.map((line) => line.textContent),
  };
}

function choose(feature) {
  chosen = feature;
  features.forEach((other) => other.button.setAttribute("aria-pressed", other === feature));
  view.redraw();
}

for (const feature of features) {
  feature.button = button(element("strong", {}, feature.name), () => choose(feature === chosen ? undefined : feature));
  feature.button.append(`: ${feature.details}`);
}
byId("features").append(...features.map((feature) => feature.button));
byId("legend").append(keys(...groups.map(({ colour, label }) => key(colour, label))));
// Over an image, only several pieces need telling apart.
byId("pieces").checked = !view.image || features.filter((feature) => feature.colour).length > 1;
byId("possible").parentElement.hidden = features.every((feature) => feature.clear);
byId("pieces").onchange = byId("possible").onchange = () => view.redraw();
choose(undefined);
