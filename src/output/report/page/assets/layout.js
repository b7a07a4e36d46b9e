// A flat layout of a graph, in which distances follow the number of edges between nodes.

/** Hops are measured from at most this many nodes of a component, which keeps large graphs quick. */
const LANDMARKS = 200;

/** Places for the nodes, within `width` and `height`. `starts` are their first places, so the shape stays upright. */
function flatLayout(starts, edges, width, height) {
  const neighbours = starts.map(() => []);
  for (const { source, target } of edges) {
    neighbours[source].push(target);
    neighbours[target].push(source);
  }
  // The small spiral parts nodes that start in one place.
  const places = starts.map(([x, y], i) => [x / 40 + Math.cos(i) / 50, y / 40 + Math.sin(i) / 50]);
  const [components, seen] = [[], new Set()];
  for (const node of starts.keys()) {
    if (seen.has(node)) continue;
    const members = [...hopsFrom(node, neighbours).keys()];
    members.forEach((member) => seen.add(member));
    relax(members, neighbours, places);
    components.push(members);
  }
  const [right, bottom] = shelve(components, places, width / height);
  const scale = Math.min(width / right, height / bottom);
  return places.map(([x, y]) => [width / 2 + (x - right / 2) * scale, height / 2 + (y - bottom / 2) * scale, 0]);
}

function hopsFrom(start, neighbours) {
  const hops = new Map([[start, 0]]);
  for (const [node, distance] of hops) {
    for (const next of neighbours[node]) if (!hops.has(next)) hops.set(next, distance + 1);
  }
  return hops;
}

/** Lowers the stress one pair at a time, with a falling rate (Zheng, Pawar and Goodman, 2018). */
function relax(members, neighbours, places) {
  const stride = Math.ceil(members.length / LANDMARKS);
  const pairs = members.flatMap((a, i) =>
    i % stride ? neighbours[a].map((b) => [a, b, 1]) : [...hopsFrom(a, neighbours)].slice(1).map((hop) => [a, ...hop]),
  );
  // A fixed shuffle gives the same layout on every visit.
  for (let i = 1, seed = 1; i < pairs.length; i++) {
    seed = (seed * 48271) % 2147483647;
    const j = seed % (i + 1);
    [pairs[i], pairs[j]] = [pairs[j], pairs[i]];
  }
  const rounds = pairs.length > 1e5 ? 15 : 60;
  for (let round = 0; round < rounds; round++) {
    const rate = 8 * 0.002 ** (round / rounds);
    for (const [a, b, hops] of pairs) {
      const p = places[a], q = places[b];
      const dx = p[0] - q[0], dy = p[1] - q[1];
      const apart = Math.sqrt(dx * dx + dy * dy) || 1;
      const pull = (Math.min(1, rate / (hops * hops)) * (apart - hops)) / apart / 2;
      p[0] -= pull * dx;
      p[1] -= pull * dy;
      q[0] += pull * dx;
      q[1] += pull * dy;
    }
  }
}

/** Moves the components into rows, the tallest first, and gives the size of the whole. */
function shelve(components, places, aspect) {
  const frames = components.map((members) => {
    const along = (axis) => members.map((node) => places[node][axis]);
    const low = [0, 1].map((axis) => Math.min(...along(axis)) - 0.5);
    return { members, low, size: [0, 1].map((axis) => Math.max(...along(axis)) + 0.5 - low[axis]) };
  });
  frames.sort((a, b) => b.size[1] - a.size[1]);
  const room = Math.sqrt(1.2 * aspect * frames.reduce((area, { size }) => area + size[0] * size[1], 0));
  let [x, y, right, bottom] = [0, 0, 0, 0];
  for (const { members, low, size } of frames) {
    if (x > 0 && x + size[0] > room) [x, y] = [0, bottom];
    for (const node of members) places[node] = [places[node][0] - low[0] + x, places[node][1] - low[1] + y];
    x += size[0];
    [right, bottom] = [Math.max(right, x), Math.max(bottom, y + size[1])];
  }
  return [right, bottom];
}
