// Vectors of east, north and up.

/** @typedef {number[]} Vec */

/** @param {Vec} a @param {Vec} b */
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** Returns a + t b. @param {Vec} a @param {Vec} b @param {number} t */
const along = (a, b, t) => a.map((x, k) => x + t * b[k]);

/** @param {Vec} a @param {Vec} b */
const minus = (a, b) => along(a, b, -1);

/** @param {Values} values @param {number} row */
const vectorAt = (values, row) => [values[3 * row], values[3 * row + 1], values[3 * row + 2]];

/** @param {number} x @param {number} lo @param {number} hi */
const clamp = (x, lo, hi) => Math.min(Math.max(x, lo), hi);

/** Returns right, up and ahead, for one who looks to an azimuth and down by a plunge.
 * @param {number} azimuth @param {number} plunge */
function axesOf(azimuth, plunge) {
  const [s, c, down, level] = [azimuth, azimuth + 90, plunge, plunge + 90]
    .map(degrees => degrees % 180 === 0 ? 0 : Math.sin(degrees * Math.PI / 180));
  return [[c, -s, 0], [s * down, c * down, level], [s * level, c * level, -down]];
}

/** Returns the greatest of 1, 2 and 5 times a power of ten that is not above x. @param {number} x */
function roundBelow(x) {
  const power = 10 ** Math.floor(Math.log10(x));
  return significant(power * (x >= 5 * power ? 5 : x >= 2 * power ? 2 : 1), 1);
}

/** The box around some layers. */
class Box {
  /** @param {LayerData[]} layers */
  constructor(layers) {
    const ends = [Math.min, Math.max]
      .map(end => [0, 1, 2].map(k => end(...layers.flatMap(l => [l.lo[k], l.hi[k]]))));
    this.sides = minus(ends[1], ends[0]);
    this.centre = along(ends[0], this.sides, 0.5);
    this.radius = Math.hypot(...this.sides) / 2 || 1;
  }

  /** Returns how far it reaches from its centre in a direction. @param {Vec} direction */
  reach(direction) {
    return dot(this.sides, direction.map(Math.abs)) / 2;
  }
}
