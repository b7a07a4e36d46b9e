// The union of all the boxes of a run, from the image of the step at which each cell is first covered.

class Union {
  static made = 0;

  constructor(image) {
    this.raster = new Raster(image);
    this.sampled = image.sampled;
    this.id = Union.made++;
    /** The point that a solid is cut or sliced through. */
    this.through = [0, 0, 0];
  }

  describe({ solid }) {
    const added = solid ? "" : " What this step adds is a stronger blue.";
    return `Blue is the union of all the boxes${this.sampled ? ", sampled on a coarser grid" : ""}.${added}`;
  }

  /** In three dimensions, the axis that the cut lies across. */
  axisOfCut({ axes }) {
    return axes[2] ?? [0, 1, 2].find((axis) => !axes.includes(axis));
  }

  /** Cells that this step adds are darker. A solid is drawn whole unless it is `cut`. */
  draw(pen, view, step, cut) {
    const { camera } = view;
    pen.cached("union", [this.id, camera.key, step, cut, this.through, view.moving], (pen) => {
      const [earlier, latest] = [colours.union, colours.added].map(channels);
      if (camera.solid) return this.raster.drawSolid(pen, view, step, cut && this.through, [earlier, channels(colours.box)]);
      // An image shows through.
      const [old, added] = view.image ? [110, 170].map((alpha) => packed(channels(colours.box), 1, alpha)) : [earlier, latest].map((c) => packed(c));
      this.raster.drawFlat(pen, camera, (first) => (first < step ? old : first === step ? (step ? added : old) : 0), this.through);
    });
  }
}
