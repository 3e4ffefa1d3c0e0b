// The classes and colours of a column, shared by the layers that have it.

/** From low to high. */
const RAMP = ["#3b4cc0", "#2a8fdd", "#1fc2c2", "#3fb54a", "#c5d92d", "#ffc21a", "#f57a1a", "#dc1f26", "#c218c2"];

const LABEL_COLOURS = [
  "#2b7bba", "#f08a24", "#3a9e4b", "#d6333a", "#8e62c0", "#8f5a3c", "#e87cc0", "#b8b821", "#1cb8c8", "#20406e",
  "#ffd27a", "#9be08e", "#7a1430", "#c9b6ee", "#0f5c4c", "#9fd0f2",
];

const NO_VALUE = "#a5abb1";

/** Returns a colour as the bytes red, green, blue and alpha. @param {string} hex */
const packColour = hex => parseInt("ff" + hex.slice(5) + hex.slice(3, 5) + hex.slice(1, 3), 16);

class Scale {
  /** @param {Column[]} columns of one key */
  constructor(columns) {
    this.name = columns[0].name;
    /** For labels, the class of each. @type {Map<string, number> | undefined} */
    this.labels = columns[0].labels && new Map();
    /** The last class is that of no value. @type {{text: string, colour: string, shown: boolean}[]} */
    this.classes = [];
    /** For numbers, the least value of each class but the first. @type {number[]} */
    this.breaks = [];
    /** Some of the values, in order, with as many from each column. */
    this.sample = new Float64Array();
    if (this.labels) {
      for (const text of columns.flatMap(c => c.labels ?? [])) {
        if (this.labels.has(text)) continue;
        this.labels.set(text, this.classes.length);
        this.classes.push({ text, colour: LABEL_COLOURS[this.classes.length % LABEL_COLOURS.length], shown: true });
      }
      this.classes.push({ text: "no value", colour: NO_VALUE, shown: true });
      return;
    }
    this.sample = Float64Array.from(columns.flatMap(c => {
      const present = c.array.values.filter(Number.isFinite);
      return present.length ? evenSample(present.length, 5000).map(row => present[row]) : [];
    })).sort();
    this.setBreaks(this.roundQuantiles([0.15, 0.3, 0.45, 0.6, 0.75, 0.87, 0.95, 0.99]));
  }

  /** Returns different, round values near some quantiles, above the least. @param {number[]} shares */
  roundQuantiles(shares) {
    const sample = this.sample, distinct = [...new Set(sample)].map(x => significant(x, 6));
    if (distinct.length <= shares.length + 1) return distinct.slice(1);
    const quantiles = shares.map(share => sample[Math.floor(share * sample.length)]);
    const rounded = quantiles.map((x, i) => {
      const gap = Math.min(...[quantiles[i - 1], quantiles[i + 1]].map(other => Math.abs(other - x) || Infinity));
      const step = roundBelow(gap < Infinity ? gap : Math.abs(x) / 10 || 1);
      return significant(Math.round(x / step) * step, 12);
    });
    return [...new Set(rounded)].filter(x => x > distinct[0]).sort((a, b) => a - b);
  }

  /** Rows with no value start hidden, since blocks with no estimate would bury the rest. @param {number[]} breaks */
  setBreaks(breaks) {
    const n = breaks.length, none = this.classes.at(-1) ?? { text: "no value", colour: NO_VALUE, shown: false };
    this.breaks = breaks;
    this.classes = Array.from({ length: n + 1 }, (_, i) => ({
      text: n === 0 ? "any value" : i === 0 ? `< ${breaks[0]}` :
        i === n ? `≥ ${breaks[i - 1]}` : `${breaks[i - 1]} – ${breaks[i]}`,
      colour: RAMP[Math.round(i / (n || 1) * (RAMP.length - 1))],
      shown: true,
    }));
    this.classes.push(none);
  }

  /** Writes the colour of each row, or 0 where its class is hidden.
   * @param {Column} column @param {Uint32Array} colours */
  paint(column, colours) {
    const values = column.array.values, breaks = this.breaks.map(x => asStored(x, values));
    const palette = Uint32Array.from(this.classes, c => c.shown ? packColour(c.colour) : 0);
    const classes = column.labels?.map(label => this.labels?.get(label) ?? 0);
    for (let row = 0; row < values.length; row++) {
      const x = values[row];
      let i = 0;
      if (Number.isNaN(x)) i = palette.length - 1;
      else if (classes) i = classes[x];
      else while (i < breaks.length && x >= breaks[i]) i++;
      colours[row] = palette[i];
    }
  }
}
