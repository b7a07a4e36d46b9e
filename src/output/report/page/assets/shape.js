// The page of `shape`: the cloud coloured by piece, and a choice of feature.

const view = new View(paint, caption);
const groups = data.groups.map((group) => ({ ...group, points: rising(group.points) }));
const features = data.features.map((feature) => ({ ...feature, location: floats(feature.location), trace: floats(feature.trace) }));
let chosen;

const strokeOf = (feature) => feature.stroke ?? colourOf(feature.dimension);
const spotsOf = (points, stride) => indices(Math.floor(points.length / dimension / stride)).map((i) => view.camera.spot(points, stride * i * dimension));

function paint(pen) {
  const byPiece = byId("pieces").checked;
  if (view.image || !byPiece) view.drawCloud(pen, colours.point);
  for (const { colour, label, points } of byPiece ? groups : []) {
    const dimmed = chosen?.colour && chosen.colour !== colour;
    view.drawPoints(pen, points, label === "background" ? colours.rule : colour, dimmed ? 0.12 : view.size > 2000 ? 0.6 : 0.9);
  }
  const isMarked = (feature) => feature === chosen || (feature.clear ? feature.dimension > 0 : byId("possible").checked);
  const marked = features.filter(isMarked).sort((a, b) => (b === chosen) - (a === chosen));
  // Beside a chosen feature the others fade.
  const shade = (feature) => (chosen && feature !== chosen ? colours.rule : strokeOf(feature));
  for (const feature of marked.toReversed()) {
    if (feature.trace.length) view.drawTrace(pen, feature.trace, shade(feature), !feature.clear);
    else view.drawRing(pen, feature.location, shade(feature), !feature.clear);
  }
  for (const feature of marked.filter((feature) => feature.clear || feature === chosen)) {
    const { name, badge, trace, location } = feature;
    if (badge) spotsOf(floats(badge.places), 1).some((spot) => view.drawBadge(badge.number, spot, shade(feature)));
    else [...spotsOf(trace, 8), view.camera.spot(location)].some((spot) => view.drawTag(name, spot));
  }
}

function caption() {
  const lines = [byId("answer"), ...byId("doubts").children, ...byId("features").children, byId("about")];
  return {
    panels: [...document.querySelectorAll(".plots svg")],
    keys: [...(byId("pieces").checked ? groups.map(({ colour, label }) => [colour, label]) : []), ...data.loops],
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
byId("legend").append(keys(...groups.map(({ colour, label }) => key(colour, label)), ...data.loops.map((entry) => key(...entry))));
// Over an image, only several pieces need telling apart.
byId("pieces").checked = !view.image || features.filter((feature) => feature.colour).length > 1;
byId("possible").parentElement.hidden = features.every((feature) => feature.clear);
byId("pieces").onchange = byId("possible").onchange = () => view.redraw();
choose(undefined);
