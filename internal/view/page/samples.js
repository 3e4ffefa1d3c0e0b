// Samples, as segments along their holes or as points.

/** Widths in pixels. */
const SAMPLE_WIDTH = 5, POINT_WIDTH = 8, TRACE_WIDTH = 1;

class SampleLayer extends Layer {
  /** @param {View} view @param {LayerData} data */
  constructor(view, data) {
    super(view, data);
    const { places, tops, bottoms } = data.arrays;
    this.tops = this.centred(tops ?? places);
    this.bottoms = tops ? this.centred(bottoms) : this.tops;
    this.segments = new Instances(view.gl, 1);
    this.named = data.hole >= 0;
    /** Each hole's name, at its highest place within the section. @type {{text: string, place: Vec}[]} */
    this.names = [];
    /** A factor on the widths. */
    this.thickness = data.count > 20000 ? 0.8 : 1;
  }

  /** A sample of a hole that is filtered out leaves its trace. */
  filter() {
    super.filter();
    const holes = this.data.kind === "holes", width = this.thickness * (holes ? SAMPLE_WIDTH : POINT_WIDTH);
    const grey = packColour(NO_VALUE);
    this.segments.refill(() => this.colours.forEach((colour, row) => {
      if (colour) this.segments.add(this.tops, this.bottoms, row, width, colour, row);
      else if (holes) this.segments.add(this.tops, this.bottoms, row, TRACE_WIDTH, grey, row);
    }));
  }

  slice() {
    const { arrays, columns, hole, count } = this.data, section = this.view.section, tops = this.tops;
    if (hole < 0) return;
    const holes = columns[hole].array.values, [x, y, z] = section.axes[2], offset = section.offset(this.box.centre);
    const [lo, hi] = section.kept(section.width / 2);
    /** @type {Map<number, number>} */
    const highest = new Map();
    for (let row = 0; row < count; row++) {
      const behind = x * tops[3 * row] + y * tops[3 * row + 1] + z * tops[3 * row + 2] - offset;
      if (behind < lo || behind > hi) continue;
      const other = highest.get(holes[row]);
      if (other === undefined || tops[3 * row + 2] > tops[3 * other + 2]) highest.set(holes[row], row);
    }
    const places = (arrays.tops ?? arrays.places).values;
    this.names = [...highest.values()]
      .map(row => ({ text: cellText(columns[hole], row), place: vectorAt(places, row) }));
  }

  /** @param {Uniforms} uniforms */
  drawLines(uniforms) {
    const { programs, section } = this.view;
    const widen = section.mode === "slice" ? 1.5 : 1; // there are fewer, and they must stand out from the blocks
    this.segments.draw(programs.segment, { ...uniforms, widen, kept: section.kept(section.width / 2) });
  }
}
