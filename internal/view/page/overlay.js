// What is drawn over the picture: coordinates, the names of holes, the scale and north.

const INK = "#1d2329";

class Overlay {
  /** @param {View} view @param {HTMLCanvasElement} canvas */
  constructor(view, canvas) {
    this.view = view;
    this.camera = view.camera;
    this.pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  }

  draw() {
    const { pen, view, camera } = this, canvas = pen.canvas;
    if (canvas.width !== view.canvas.width || canvas.height !== view.canvas.height) {
      [canvas.width, canvas.height] = [view.canvas.width, view.canvas.height];
    }
    pen.setTransform(canvas.width / camera.width, 0, 0, canvas.height / camera.height, 0, 0);
    pen.clearRect(0, 0, camera.width, camera.height);
    pen.font = "11px system-ui, sans-serif";
    pen.textBaseline = "middle";
    pen.lineJoin = "round";
    this.coordinates(0);
    this.coordinates(1);
    this.names();
    this.scale();
    this.north();
    if (view.picked?.layer.visible) {
      const [x, y] = camera.toScreen(view.picked.place);
      const ring = [[x - 7, y], [x, y - 7], [x + 7, y], [x, y + 7], [x - 7, y]];
      this.line(ring, "#fff", 4);
      this.line(ring, INK, 2);
    }
  }

  /** @param {number[][]} points @param {string} colour @param {number} width */
  line(points, colour, width) {
    const pen = this.pen;
    pen.beginPath();
    for (const [x, y] of points) pen.lineTo(x, y);
    [pen.strokeStyle, pen.lineWidth] = [colour, width];
    pen.stroke();
  }

  /** @param {string} text @param {number} x @param {number} y @param {CanvasTextAlign} align */
  text(text, x, y, align = "center") {
    const pen = this.pen;
    [pen.textAlign, pen.strokeStyle, pen.lineWidth, pen.fillStyle] = [align, "#fffd", 3, INK];
    pen.strokeText(text, x, y);
    pen.fillText(text, x, y);
  }

  /** Rules a coordinate across the screen, where it changes along one side of the screen alone: in a view along an
   * axis, or on a slice that is faced. @param {number} side 0 for the bottom, 1 for the left */
  coordinates(side) {
    const camera = this.camera, section = this.view.section, axes = camera.axes, sizes = axes[side].map(Math.abs);
    const k = sizes.indexOf(Math.max(...sizes));
    const faced = section.mode === "slice" && Math.abs(dot(axes[2], section.axes[2])) > 1 - 1e-9;
    if (Math.abs(axes[1 - side][k]) > 1e-9 || !faced && Math.abs(axes[2][k]) > 1e-9) return;
    const beyond = faced ? dot(axes[2], minus(section.point, camera.target)) : 0;
    const start = camera.toWorld(0, 0, beyond)[k], rate = (side ? -1 : 1) * axes[side][k] * camera.pixel;
    const end = start + rate * (side ? camera.height : camera.width), step = roundBelow(220 * Math.abs(rate));
    const first = Math.ceil(Math.min(start, end) / step);
    for (let n = 0; n < 100 && (first + n) * step < Math.max(start, end); n++) {
      const value = (first + n) * step, at = (value - start) / rate;
      const text = significant(value, 13) + [" E", " N", " RL"][k];
      this.line(side ? [[0, at], [camera.width, at]] : [[at, 0], [at, camera.height]], "#0002", 1);
      if (side) this.text(text, 4, at, "left");
      else this.text(text, at, camera.height - 9);
    }
  }

  /** Names the holes, where there is room. */
  names() {
    /** @type {number[][]} */
    const taken = [];
    for (const layer of this.view.visible) {
      for (const { text, place } of layer instanceof SampleLayer && layer.named ? layer.names : []) {
        const [x, y] = this.camera.toScreen(place), half = 3.5 * text.length + 6;
        if (x < 0 || y < 0 || x > this.camera.width || y > this.camera.height) continue;
        if (taken.some(([u, v, other]) => Math.abs(u - x) < half + other && Math.abs(v - y) < 20)) continue;
        taken.push([x, y, half]);
        this.text(text, x, y - 9);
      }
    }
  }

  scale() {
    const camera = this.camera, length = roundBelow(180 * camera.pixel), pixels = length / camera.pixel;
    const x = 170, y = camera.height - 34, bar = [[x, y - 5], [x, y], [x + pixels, y], [x + pixels, y - 5]];
    this.line(bar, "#fff", 5);
    this.line(bar, INK, 2);
    this.text(`${length} ${this.view.scene.unit}`.trim(), x + pixels / 2, y - 11);
    const plunge = Math.round(camera.plunge);
    const tilt = plunge ? `, ${Math.abs(plunge)}° ${plunge > 0 ? "down" : "up"}` : "";
    this.text(`looking to ${Math.round(camera.azimuth) % 360}°${tilt}`, x + pixels + 14, y - 3, "left");
  }

  north() {
    const camera = this.camera, x = 108, y = camera.height - 70;
    for (const k of [0, 2, 1]) {
      const [dx, dy] = [camera.axes[0][k], -camera.axes[1][k]], size = Math.hypot(dx, dy);
      if (size < 0.1) continue;
      /** @param {number} on pixels beyond the tip @param {number} aside */
      const at = (on, aside) =>
        [x + 32 * dx + (on * dx + aside * dy) / size, y + 32 * dy + (on * dy - aside * dx) / size];
      if (k === 1) this.line([[x, y], at(0, 0), at(-8, 4), at(-8, -4), at(0, 0)], "#c81e1e", 2.5);
      else this.line([[x, y], at(0, 0)], INK, 1);
      this.text(["E", "N", "up"][k], at(10, 0)[0], at(10, 0)[1]);
    }
  }
}
