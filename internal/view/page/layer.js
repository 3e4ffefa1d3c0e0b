// What the kinds of layer have in common.

const PLAIN_COLOUR = "#6f8296";

class Layer {
  /** @param {View} view @param {LayerData} data */
  constructor(view, data) {
    this.view = view;
    this.data = data;
    this.box = new Box([data]);
    this.visible = true;
    /** @type {Column | undefined} */
    this.column = data.columns[data.colour];
    /** Whether the cut-off applies. */
    this.cutOff = false;
    /** Of each row; 0 for one that is filtered out. */
    this.colours = new Uint32Array(data.kind === "wireframe" ? 0 : data.count);
    /** How many rows pass the filters. */
    this.shown = data.count;
    /** What must be done again before it is drawn. */
    this.stale = { filter: true, slice: true };
    /** Its rows are numbered from here, among those of all layers. */
    this.first = 0;
  }

  /** Returns places less the centre, which are small enough for the graphics card. @param {Packed} places */
  centred(places) {
    const values = places.values, centre = this.box.centre, result = new Float32Array(values.length);
    for (let i = 0; i < values.length; i++) result[i] = values[i] - centre[i % 3];
    return result;
  }

  /** Returns the least and the greatest of its places along a direction. @param {Vec} direction */
  span([x, y, z]) {
    const { places, tops, bottoms, sides } = this.data.arrays;
    let lo = Infinity, hi = -Infinity;
    for (const { values } of tops ? [tops, bottoms] : [places]) {
      for (let i = 0; i < values.length; i += 3) {
        const at = x * values[i] + y * values[i + 1] + z * values[i + 2];
        const reach = sides ? (sides.values[i] + sides.values[i + 1] + sides.values[i + 2]) / 4 : 0; // roughly
        lo = Math.min(lo, at - reach);
        hi = Math.max(hi, at + reach);
      }
    }
    return [lo, hi];
  }

  /** The column that the cut-off is on, if it has it. */
  get cutoffColumn() {
    return this.data.columns.find(c => c.key === this.view.cutoffKey);
  }

  /** Applies the legend and the cut-off. */
  filter() {
    const colours = this.colours, cutoff = this.view.cutoff, grades = this.cutoffColumn?.array.values;
    if (this.column) this.view.scale(this.column.key).paint(this.column, colours);
    else colours.fill(packColour(PLAIN_COLOUR));
    if (this.cutOff && grades && cutoff !== null) {
      const least = asStored(cutoff, grades);
      for (let row = 0; row < colours.length; row++) if (!(grades[row] >= least)) colours[row] = 0;
    }
    let shown = 0;
    for (let row = 0; row < colours.length; row++) if (colours[row]) shown++;
    this.shown = shown;
  }

  /** Finds what the section meets. */
  slice() {}

  /** Draws what hides the things behind it. @param {Uniforms} _ */
  drawSolid(_) {}

  /** Draws lines and points, which a slice shows over its blocks. @param {Uniforms} _ */
  drawLines(_) {}

  /** Returns the names and texts of a row's values. @param {number} row @param {Vec} _ the place of the click */
  describe(row, _) {
    const { arrays, columns, flat } = this.data;
    return [
      ...columns.map(c => [c.name, cellText(c, row)]),
      ...describeVector("", vectorAt(arrays.places.values, row).slice(0, flat ? 2 : 3)),
      ...arrays.sides ? describeVector("d", vectorAt(arrays.sides.values, row).filter(side => side > 0)) : [],
      ["line in the file", String(arrays.lines.values[row])],
    ];
  }
}

/** @param {string} prefix @param {Vec} v */
const describeVector = (prefix, v) => v.map((x, k) => [prefix + "xyz"[k], String(significant(x, 11))]);
