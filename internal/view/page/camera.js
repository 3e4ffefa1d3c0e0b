// An orthographic camera. Screen positions are in CSS pixels from the top left.

/** The pixels at the right that the legend covers. */
const LEGEND_ROOM = 240;

class Camera {
  /** @param {Box} box */
  constructor(box) {
    this.box = box;
    this.target = box.centre;
    this.azimuth = this.plunge = 0;
    this.axes = axesOf(0, 0);
    /** The length that a pixel spans. */
    this.pixel = 1;
    this.width = this.height = 1;
  }

  /** Where the target is on the screen. */
  get middle() {
    return [Math.max(this.width - LEGEND_ROOM, this.width / 2) / 2, this.height / 2];
  }

  /** How far the scene may lie before or behind the target. */
  get depth() {
    return 1.1 * (this.box.radius + Math.hypot(...minus(this.target, this.box.centre)));
  }

  /** @param {number} azimuth @param {number} plunge */
  look(azimuth, plunge) {
    this.azimuth = (azimuth % 360 + 360) % 360;
    this.plunge = clamp(plunge, -90, 90);
    this.axes = axesOf(this.azimuth, this.plunge);
  }

  /** @param {number[][]} spans the least and greatest of what is to be seen, on each of the camera's axes */
  fit(spans) {
    this.target = spans.reduce((sum, [lo, hi], k) => along(sum, this.axes[k], (lo + hi) / 2), [0, 0, 0]);
    const pixel = Math.max(...this.middle.map((room, k) => (spans[k][1] - spans[k][0]) / 2 / room));
    this.pixel = 1.2 * pixel || this.box.radius / 100;
  }

  /** Moves the scene by some pixels. @param {number} dx @param {number} dy */
  pan(dx, dy) {
    this.target = along(along(this.target, this.axes[0], -dx * this.pixel), this.axes[1], dy * this.pixel);
  }

  /** Enlarges the scene about a pixel. @param {number} factor @param {number} x @param {number} y */
  zoom(factor, x, y) {
    const [dx, dy] = [x - this.middle[0], y - this.middle[1]];
    this.pan(-dx, -dy);
    this.pixel = clamp(this.pixel / factor, this.box.radius / 1e9, this.box.radius);
    this.pan(dx, dy);
  }

  /** @param {Vec} place */
  toScreen(place) {
    const v = minus(place, this.target), [x, y] = this.middle;
    return [x + dot(v, this.axes[0]) / this.pixel, y - dot(v, this.axes[1]) / this.pixel];
  }

  /** Returns the place at a pixel, some way beyond the target.
   * @param {number} x @param {number} y @param {number} beyond */
  toWorld(x, y, beyond) {
    const steps = [(x - this.middle[0]) * this.pixel, (this.middle[1] - y) * this.pixel, beyond];
    return steps.reduce((place, step, k) => along(place, this.axes[k], step), this.target);
  }

  /** Returns the matrix, by columns, from places less an origin to clip space. @param {Vec} origin */
  matrix(origin) {
    const scales = [2 / this.pixel / this.width, 2 / this.pixel / this.height, 1 / this.depth];
    const shift = minus(origin, this.toWorld(this.width / 2, this.height / 2, 0));
    return [[1, 0, 0], [0, 1, 0], [0, 0, 1], shift]
      .flatMap(v => [...this.axes.map((axis, k) => dot(axis, v) * scales[k]), v === shift ? 1 : 0]);
  }
}
