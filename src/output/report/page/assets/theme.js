// The light and the dark theme. The page follows the system until the reader chooses.

/** The current theme's colours, by name. The document gets a `theme` event when they change. */
const colours = {};

function setTheme(dark) {
  document.documentElement.classList.toggle("dark", dark);
  Object.assign(colours, data.themes[Number(dark)], { dark });
  byId("theme").textContent = dark ? "Light theme" : "Dark theme";
  document.dispatchEvent(new Event("theme"));
}

const systemTheme = matchMedia("(prefers-color-scheme: dark)");
systemTheme.onchange = () => setTheme(systemTheme.matches);
byId("theme").onclick = () => setTheme(!colours.dark);
setTheme(systemTheme.matches);

/** The colour of a homology dimension. */
const colourOf = (homology) => colours[`h${homology}`] ?? data.categories[homology % data.categories.length];

const channels = (colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
