// The page of `shape`: the cloud coloured by piece, and a choice of feature.

/** How near to a feature a click must be, and the least radius of a loop that its number does not hide, in pixels. */
const [REACH, NUMBERED] = [10, 12];

const view = new View(paint, caption);
const background = rising(data.background);
const features = data.features.map(({ points, location, trace, ...rest }) => {
  return { ...rest, points: rising(points), location: floats(location), trace: floats(trace) };
});
/** By their numbers. */
const pieces = features.filter(({ dimension, clear }) => clear && dimension === 0);
let chosen;

const strokeOf = (feature) => feature.stroke ?? colourOf(feature.dimension);
const spotsOf = (points, stride = 1) => indices(Math.floor(points.length / dimension / stride)).map((i) => view.camera.spot(points, stride * i * dimension));
const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
const isMarked = (feature) => feature === chosen || (feature.clear ? feature.dimension > 0 : byId("possible").checked);

/** A chosen piece keeps the features that lie in it. Beside any other choice the rest fade. */
const isLit = (feature) => !chosen || feature === chosen || pieces[feature.piece] === chosen;

function drawPieces(pen) {
  const [byPiece, lit, strength] = [byId("pieces").checked, pieces[chosen?.piece], view.size > 2000 ? 0.6 : 0.9];
  if (view.image || !byPiece) view.drawCloud(pen, colours.point);
  if (byPiece) view.drawPoints(pen, background, colours.rule, lit ? 0.12 : strength);
  for (const piece of pieces.filter((piece) => byPiece || piece === chosen)) {
    view.drawPoints(pen, piece.points, piece.colour, lit && piece !== lit ? 0.12 : strength);
  }
}

function paint(pen) {
  drawPieces(pen);
  const marked = features.filter(isMarked).sort((a, b) => isLit(b) - isLit(a));
  const shade = (feature) => (isLit(feature) ? strokeOf(feature) : colours.rule);
  for (const feature of marked.toReversed()) {
    if (feature.trace.length) view.drawTrace(pen, feature.trace, shade(feature), !feature.clear);
    else view.drawRing(pen, feature.location, shade(feature), !feature.clear);
  }
  for (const feature of marked.filter((feature) => feature.clear || feature === chosen)) {
    const [{ name, badge }, middle, along] = [feature, view.camera.spot(feature.location), spotsOf(feature.trace, 8)];
    if (badge && along.some((spot) => apart(spot, middle) > NUMBERED)) {
      spotsOf(floats(badge.places)).some((spot) => view.drawBadge(badge.number, spot, shade(feature)));
    } else if (!badge || feature === chosen) {
      [...along, middle].some((spot) => view.drawTag(name, spot));
    }
  }
}

function caption() {
  const lines = [byId("answer"), ...byId("doubts").children, chosen?.button, byId("about").querySelector(".fact")];
  return {
    panels: [...document.querySelectorAll(".plots svg")],
    keys: [...(byId("pieces").checked ? data.groups : []), ...data.loops],
    lines: lines.filter(Boolean).map((line) => line.textContent),
  };
}

function choose(feature) {
  chosen = feature;
  features.forEach((other) => other.button.setAttribute("aria-pressed", other === feature));
  view.redraw();
}

/** A click on the cloud chooses the nearest trace or ring, or else the nearest piece. Its list scrolls to it. */
function pick(event) {
  if (view.dragged) return;
  const spot = view.spotOf(event);
  const nearest = (some, spots) => {
    const away = some.map((feature) => spots(feature).reduce((least, other) => Math.min(least, apart(spot, other)), Infinity));
    return some[away.indexOf(Math.min(REACH, ...away))];
  };
  const marks = ({ trace, location }) => spotsOf(trace.length ? trace : location);
  const points = (piece) => piece.points.map((point) => view.camera.spot(view.points, point * dimension));
  const pile = [nearest(features.filter(isMarked), marks), nearest(pieces, points)].filter(Boolean);
  choose(nextOf([...new Set(pile)], chosen));
  chosen?.button.parentElement.scrollTo(0, chosen.button.offsetTop - 4);
}

for (const feature of features) {
  const colour = feature.colour ?? feature.stroke ?? `var(--h${feature.dimension})`;
  const name = element("strong", {}, key(colour, feature.name));
  feature.button = button(name, (event) => {
    choose(feature === chosen ? undefined : feature);
    view.reveal(event);
  });
  feature.button.append(`: ${feature.details}`);
}
["Pieces", "Loops", "Voids"].forEach((heading, homology) => {
  const buttons = features.filter((feature) => feature.dimension === homology).map((feature) => feature.button);
  if (buttons.length) byId("features").append(element("div", { role: "group", ariaLabel: heading }, ...buttons));
});
if (background.length) byId("legend").append(keys(key(...data.groups[0])));
// Over an image, only several pieces need telling apart.
byId("pieces").checked = !view.image || pieces.length > 1;
byId("possible").parentElement.hidden = features.every((feature) => feature.clear);
byId("pieces").onchange = byId("possible").onchange = () => view.redraw();
view.stage.onclick = pick;
choose(undefined);
