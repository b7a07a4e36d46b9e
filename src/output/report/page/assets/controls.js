// What moves a view: the pointer, the keys and the buttons below the stage.

const ZOOM_STEP = 1.4;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

function addControls(view) {
  const { camera, stage } = view;
  const acting = (act) => (event) => {
    act(event);
    view.redraw();
  };
  const shift = (event, dx, dy) => (view.turns && !event.shiftKey ? camera.turn(dx, dy) : camera.move(dx, dy));
  const spotOf = (event) => view.spotOf(event);

  byId("zoom-in").onclick = acting(() => camera.magnify(ZOOM_STEP));
  byId("zoom-out").onclick = acting(() => camera.magnify(1 / ZOOM_STEP));
  byId("reset").onclick = acting(() => camera.reset());
  byId("save-svg").onclick = () => saveSvg(view);
  byId("save-png").onclick = () => savePng(view);
  axisChoices().forEach((select, slot) => {
    select.append(...data.space.axes.map((axis, index) => new Option(axis.name, index)));
    select.onchange = acting(() => camera.chooseAxis(slot, select.value === "" ? undefined : Number(select.value)));
  });

  stage.onkeydown = acting((event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const [arrow, id] = [ARROWS[event.key], { "+": "zoom-in", "=": "zoom-in", "-": "zoom-out", 0: "reset" }[event.key]];
    if (arrow) shift(event, 20 * arrow[0], 20 * arrow[1]);
    if (id) byId(id).click();
    if (arrow || id) event.preventDefault();
  });
  // The wheel alone scrolls the page. A pinch on a touchpad comes as the wheel with Ctrl.
  const wheel = (event) => {
    event.preventDefault();
    camera.magnify(ZOOM_STEP ** clamp(-event.deltaY / (event.deltaMode ? 3 : 100), -2, 2), spotOf(event));
  };
  stage.addEventListener("wheel", (event) => (event.ctrlKey || event.metaKey) && acting(wheel)(event), { passive: false });

  const pointers = new Map();
  stage.onpointerdown = (event) => {
    pointers.set(event.pointerId, spotOf(event));
    view.dragged = false;
  };
  stage.onpointermove = (event) => {
    if (!event.buttons) pointers.delete(event.pointerId);
    const [from, to] = [pointers.get(event.pointerId), spotOf(event)];
    if (!from) return;
    const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
    // A hand that slips a little still means a click.
    if (!view.dragged && apart(from, to) < 4) return;
    stage.setPointerCapture(event.pointerId);
    view.dragged = view.moving = true;
    // With two fingers down, the other one stays on its point of the cloud.
    const other = [...pointers.values()].find((spot) => spot !== from);
    if (other) camera.magnify(apart(to, other) / Math.max(1, apart(from, other)), other);
    else shift(event, to[0] - from[0], to[1] - from[1]);
    pointers.set(event.pointerId, to);
    view.redraw();
  };
  stage.onpointerup = stage.onpointercancel = acting((event) => {
    pointers.delete(event.pointerId);
    view.moving = false;
  });
}

const axisChoices = () => [0, 1, 2].map((slot) => byId(`axis-${slot}`));

/** Makes the controls show the view's state. */
function showControls(view) {
  byId("axes").hidden = dimension < 3 || !view.spatial;
  axisChoices().forEach((select, slot) => (select.value = view.camera.axes[slot] ?? ""));
  // Where a finger has nothing to move, it scrolls the page.
  view.stage.classList.toggle("movable", view.turns || view.camera.zoom > 1);
  const dragging = view.turns ? "turn, and with Shift to move" : "move";
  byId("gestures").textContent = `Drag or use the arrow keys to ${dragging}. To zoom, pinch, scroll with Ctrl, or press +\u00a0and\u00a0−.`;
}
