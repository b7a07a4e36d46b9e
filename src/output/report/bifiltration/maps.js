// The heat maps of `table`, which choose the run and the step that the page below them shows.

const maps = [...byId("maps").children];
const [columns, rows] = [table.values.length, table.order.length];
const plotOf = (map) => map.querySelector(".cell").dataset.plot.split(" ").map(Number);
let cell;

function markCell(row, step) {
  cell = { row, step };
  for (const map of maps) {
    const [left, top, side] = plotOf(map);
    const [x, y] = [left + (side * step) / columns, top + side - (side * row) / rows];
    map.querySelector(".cell").setAttribute("d", rectangle([x, y - side / rows, x + side / columns, y]));
  }
  const index = table.order[row];
  const place = `Mass ${rounded(table.masses[index], 6)}, value ${rounded(table.values[step], 10)}`;
  const numbers = table.hilbert.map((betti, homology) => `b${homology} = ${count(betti[index][step])}`);
  const final = growth && step > growth.last;
  const shown = final ? ` Nothing changes after ${rounded(table.values[growth.last], 10)}, so the boxes are shown there.` : "";
  byId("cell").textContent = `${place}: ${numbers.join(", ")}.${shown}`;
}

function chooseCell(row, step) {
  [row, step] = [clamp(row, 0, rows - 1), clamp(step, 0, columns - 1)];
  play(false);
  if (row !== cell?.row) chooseRun(table.order[row]);
  moveTo(Math.min(step, growth?.last ?? 0));
  markCell(row, step);
}

for (const map of maps) {
  map.onclick = (event) => {
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(map.getScreenCTM().inverse());
    const [left, top, side] = plotOf(map);
    chooseCell(Math.floor(((top + side - y) / side) * rows), Math.floor(((x - left) / side) * columns));
    view.reveal(event);
  };
}
byId("maps").onkeydown = (event) => {
  const arrow = ARROWS[event.key];
  if (!arrow) return;
  event.preventDefault();
  chooseCell(cell.row - arrow[1], cell.step + arrow[0]);
};
byId("runs").hidden = true;
chooseCell(table.order.indexOf(table.opening[0]), table.opening[1]);
document.addEventListener("step", () => markCell(table.order.indexOf(data.runs.indexOf(run)), growth.step));
