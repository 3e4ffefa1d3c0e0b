// The state of the view, and the drawing of its frames.

/** While the view moves, blocks are thinned if a frame takes longer than this, in milliseconds. */
const SLOW_FRAME = 50;

/** So many blocks are never thinned. */
const FEW_BLOCKS = 20000;

/** The milliseconds after which a view that has not moved is drawn whole. */
const REST = 250;

/** @typedef {{layer: Layer, row: number, place: Vec}} Hit */

class View {
  /** @param {Scene} scene @param {HTMLCanvasElement} canvas */
  constructor(scene, canvas) {
    const gl = canvas.getContext("webgl2", { alpha: false, powerPreference: "high-performance" });
    if (!gl) throw new Error("this browser has no WebGL 2, or it is turned off");
    gl.enable(gl.DEPTH_TEST);
    gl.disable(gl.DITHER);
    gl.blendFuncSeparate(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA, gl.ZERO, gl.ONE);
    this.scene = scene;
    this.canvas = canvas;
    this.gl = gl;
    this.programs = compilePrograms(gl);
    this.box = new Box(scene.layers);
    this.camera = new Camera(this.box);
    const largest = scene.layers.reduce((a, b) => b.count > a.count ? b : a);
    this.section = new Section(this.box, largest.arrays.places.values);
    this.cutoffKey = scene.variable;
    this.cutoff = scene.cutoff;
    /** @type {Map<string, Scale>} */
    this.scales = new Map();
    /** @type {Hit | undefined} */
    this.picked = undefined;
    /** The most blocks to draw while moving, and the share of them that the present frame has. */
    this.budget = 300000;
    this.share = 1;
    this.movedAt = -Infinity;
    /** When the drawing of the last frame of this movement began. */
    this.frameAt = NaN;
    this.requested = false;
    this.onFrame = () => {};
    const kinds = { blocks: BlockLayer, holes: SampleLayer, points: SampleLayer, wireframe: WireframeLayer };
    /** @type {Layer[]} */
    this.layers = scene.layers.map(data => new kinds[data.kind](this, data));
    const blocks = this.layers.some(l => l instanceof BlockLayer && l.cutoffColumn);
    let first = 1;
    for (const layer of this.layers) {
      layer.cutOff = !blocks || layer instanceof BlockLayer;
      layer.first = first;
      first += layer.data.count;
    }
  }

  get visible() {
    return this.layers.filter(layer => layer.visible);
  }

  /** @param {string} key */
  scale(key) {
    const columns = this.scene.layers.flatMap(l => l.columns).filter(c => c.key === key);
    const scale = this.scales.get(key) ?? new Scale(columns);
    this.scales.set(key, scale);
    return scale;
  }

  fit() {
    const layers = this.visible.length ? this.visible : this.layers;
    this.camera.fit(this.camera.axes.map(axis => {
      const ends = layers.flatMap(layer => layer.span(axis));
      return [Math.min(...ends), Math.max(...ends)];
    }));
  }

  /** Asks for a frame. @param {"camera" | "section" | "filter"} what has changed */
  changed(what) {
    for (const { stale } of this.layers) {
      stale.filter ||= what === "filter";
      stale.slice ||= what !== "camera";
    }
    this.movedAt = performance.now();
    if (!this.requested) requestAnimationFrame(() => this.frame());
    this.requested = true;
  }

  resize() {
    const { canvas, camera } = this;
    [camera.width, camera.height] = [canvas.clientWidth || 1, canvas.clientHeight || 1];
    [canvas.width, canvas.height] = [camera.width, camera.height].map(n => Math.round(n * devicePixelRatio));
  }

  /** Draws frame after frame while the view moves, fitting the budget to their pace, and then once in full. */
  frame() {
    const now = performance.now(), took = now - this.frameAt;
    for (const layer of this.visible) {
      if (layer.stale.filter) layer.filter();
      if (layer.stale.slice) layer.slice();
      layer.stale = { filter: false, slice: false };
    }
    const boxes = this.visible.reduce((sum, l) => sum + (l instanceof BlockLayer ? l.boxes.count : 0), 0);
    const moving = now - this.movedAt < REST && boxes > FEW_BLOCKS && this.section.mode !== "slice";
    if (took > SLOW_FRAME) this.budget = Math.max(FEW_BLOCKS, Math.min(this.budget, boxes) * 0.6);
    else if (took < SLOW_FRAME / 2 && this.budget < boxes) this.budget *= 1.2;
    this.share = moving ? Math.min(1, this.budget / boxes) : 1;
    this.frameAt = moving ? performance.now() : NaN;
    this.gl.viewport(0, 0, this.gl.drawingBufferWidth, this.gl.drawingBufferHeight);
    this.draw(COLOUR_PASS, true);
    this.onFrame();
    this.requested = moving;
    if (moving) requestAnimationFrame(() => this.frame());
  }

  /** @param {number} pass @param {boolean} translucent whether to draw the wireframes that can be seen through */
  draw(pass, translucent) {
    const { gl, camera, section, visible } = this, ground = pass === COLOUR_PASS ? 1 : 0;
    /** @param {Layer} layer @returns {Uniforms} */
    const uniforms = ({ box, first }) => ({
      pass, toClip: camera.matrix(box.centre), camera: camera.axes.flat(), pixel: camera.pixel,
      screen: [camera.width, camera.height], section: section.axes.flat(), offset: section.offset(box.centre),
      first: [first >>> 16, first & 0xffff],
    });
    gl.clearColor(ground, ground, ground, ground);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    for (const layer of visible) layer.drawSolid(uniforms(layer));
    if (section.mode === "slice") gl.clear(gl.DEPTH_BUFFER_BIT);
    for (const layer of visible) layer.drawLines(uniforms(layer));
    // The smaller go first, as they may lie within the larger.
    for (const layer of visible.sort((a, b) => a.box.radius - b.box.radius)) {
      if (translucent && layer instanceof WireframeLayer) layer.drawTranslucent(uniforms(layer));
    }
  }

  /** Returns what is drawn at a pixel. A translucent wireframe counts only if nothing shows through it.
   * @param {number} x @param {number} y @returns {Hit | undefined} */
  pick(x, y) {
    const { gl, camera } = this, ratio = gl.drawingBufferWidth / camera.width;
    const [column, line] = [Math.floor(x * ratio), gl.drawingBufferHeight - 1 - Math.floor(y * ratio)];
    this.share = 1;
    for (const translucent of [false, true]) {
      const [number] = new Uint32Array(readPixel(gl, column, line, () => this.draw(NUMBER_PASS, translucent)));
      const layer = this.layers.find(l => number >= l.first && number < l.first + l.data.count);
      if (!layer) continue;
      const row = number - layer.first, places = layer.data.arrays.places.values;
      if (!(layer instanceof WireframeLayer)) return { layer, row, place: vectorAt(places, row) };
      const [depth] = new Float32Array(readPixel(gl, column, line, () => this.draw(DEPTH_PASS, translucent)));
      return { layer, row, place: camera.toWorld(x, y, (2 * depth - 1) * camera.depth) };
    }
  }
}
