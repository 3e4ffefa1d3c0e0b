// The plane of the section. A slice shows what lies within half its width; a cut takes away what lies before it.

class Section {
  /** @param {Box} box @param {Values} places of which it starts at the median, as outlying holes stretch the box */
  constructor(box, places) {
    this.box = box;
    this.mode = "off";
    this.width = roundBelow(box.radius / 12);
    const step = this.width / 10;
    this.start = this.point = box.sides.map((side, k) => {
      const median = evenSample(places.length / 3, 501).map(row => places[3 * row + k]).sort((a, b) => a - b)[250];
      return side > this.width ? Math.round(median / step) * step : median;
    });
    /** The azimuth in which one looks at it. It dips towards that viewer. */
    this.azimuth = 0;
    this.dip = 90;
  }

  /** Right, up, and the normal that points away from the viewer. */
  get axes() {
    return axesOf(this.azimuth, 90 - this.dip);
  }

  /** The axis that it is square to, or -1. */
  get square() {
    return this.axes[2].findIndex(x => Math.abs(x) === 1);
  }

  /** The direction in which its position grows, and the place where that is 0. */
  get ruler() {
    const normal = this.axes[2];
    return this.square < 0 ? [normal, this.start] : [normal.map(Math.abs), [0, 0, 0]];
  }

  /** Its easting, northing or elevation; or, if it is oblique, its distance from where it started. */
  get position() {
    const [direction, zero] = this.ruler;
    return dot(direction, minus(this.point, zero));
  }

  set position(position) {
    this.point = along(this.point, this.ruler[0], position - this.position);
  }

  /** The positions between which it meets the scene. */
  get range() {
    const [direction, zero] = this.ruler, middle = dot(direction, minus(this.box.centre, zero));
    return [middle - this.box.reach(direction), middle + this.box.reach(direction)];
  }

  /** Returns its distance along the normal from an origin. It is nudged, so that a plane between two blocks cuts one.
   * @param {Vec} origin */
  offset(origin) {
    return dot(this.axes[2], minus(this.point, origin)) + 1e-9 * this.box.radius;
  }

  /** Returns the distances behind the plane between which things are shown.
   * @param {number} margin how far they may stand out of it */
  kept(margin) {
    return [this.mode === "off" ? -1e30 : -margin, this.mode === "slice" ? margin : 1e30];
  }
}
