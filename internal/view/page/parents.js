// The grid of parent blocks, which tells buried blocks from those that can be seen.

/** The most cells that are tracked. A model with more is drawn whole. */
const MAX_CELLS = 3e7;

class Parents {
  /** @param {BlockLayer} layer */
  constructor({ centres, sides, axes, box, data: { count } }) {
    /** The cell of each block, or -1 if it is not within one. */
    this.cells = new Int32Array(count).fill(-1);
    /** The difference between the numbers of neighbouring cells, on each axis. @type {number[]} */
    this.steps = [];
    this.volume = 1;
    const cells = new Float64Array(count);
    let total = 1;
    axes.forEach(([x, y, z], k) => {
      /** @param {number} row */
      const place = row => x * centres[3 * row] + y * centres[3 * row + 1] + z * centres[3 * row + 2];
      let largest = 0;
      for (let row = 0; row < count; row++) if (sides[3 * row + k] > sides[3 * largest + k]) largest = row;
      // There are empty cells all round, so that every block has its six neighbours.
      const side = sides[3 * largest + k], reach = box.reach([x, y, z]);
      const start = place(largest) - side * (Math.ceil((place(largest) + reach) / side) + 1.5);
      for (let row = 0; row < count; row++) {
        const at = (place(row) - start) / side, cell = Math.floor(at);
        const within = Math.abs(at - cell - 0.5) + sides[3 * row + k] / side / 2 < 0.51;
        cells[row] += within ? cell * total : NaN;
      }
      this.steps.push(total);
      this.volume *= side;
      total *= Math.ceil((reach - start) / side) + 2;
    });
    /** The share of each cell that is filled. */
    this.filled = new Float32Array(total <= MAX_CELLS ? total : 0);
    if (total <= MAX_CELLS) cells.forEach((cell, row) => this.cells[row] = cell >= 0 ? cell : -1);
  }

  /** Returns the rows that pass the filters, less those whose cell and its six neighbours are full.
   * @param {BlockLayer} layer */
  exposed({ colours, sides, fractions }) {
    const { cells, filled, volume } = this, [x, y, z] = this.steps, rows = new Int32Array(cells.length);
    filled.fill(0);
    for (let row = 0, i = 0; row < cells.length; row++, i += 3) {
      if (colours[row] && cells[row] >= 0) {
        filled[cells[row]] += sides[i] * sides[i + 1] * sides[i + 2] * (fractions ? fractions[row] : 1) / volume;
      }
    }
    /** Overlapping blocks may overfill a cell and still leave a gap. @param {number} cell */
    const full = cell => Math.abs(filled[cell] - 1) < 1e-4;
    let count = 0;
    for (let row = 0; row < cells.length; row++) {
      const c = cells[row];
      const buried = c >= 0 && full(c) &&
        full(c - x) && full(c + x) && full(c - y) && full(c + y) && full(c - z) && full(c + z);
      if (colours[row] && !buried) rows[count++] = row;
    }
    return rows.subarray(0, count);
  }
}
