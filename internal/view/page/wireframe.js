// Wireframes and surfaces, and their outlines on the section.

const WIREFRAME_COLOURS = ["#b5651d", "#4a6fa5", "#5c8a3c", "#8a4f9e", "#2c8c8c", "#a83a4b"];

class WireframeLayer extends Layer {
  /** @param {View} view @param {LayerData} data */
  constructor(view, data) {
    super(view, data);
    const gl = view.gl, wireframes = view.scene.layers.filter(l => l.kind === "wireframe");
    this.tint = WIREFRAME_COLOURS[wireframes.indexOf(data) % WIREFRAME_COLOURS.length];
    this.opacity = view.scene.layers.length > 1 ? 0.25 : 1;
    this.vertices = this.centred(data.arrays.places);
    this.outline = new Instances(gl, 1);
    gl.bindVertexArray(this.array = gl.createVertexArray());
    gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
    gl.bufferData(gl.ARRAY_BUFFER, this.vertices, gl.STATIC_DRAW);
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, gl.createBuffer());
    gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, data.arrays.corners.values, gl.STATIC_DRAW);
    gl.vertexAttribPointer(0, 3, gl.FLOAT, false, 0, 0);
    gl.enableVertexAttribArray(0);
  }

  filter() {}

  slice() {
    const section = this.view.section, vertices = this.vertices, corners = this.data.arrays.corners.values;
    const [x, y, z] = section.axes[2], offset = section.offset(this.box.centre);
    /** @param {number} v */
    const behind = v => x * vertices[3 * v] + y * vertices[3 * v + 1] + z * vertices[3 * v + 2] - offset;
    // It is darker than the surface, to stand out from the blocks.
    const colour = (packColour(this.tint) >> 1 & 0x7f7f7f) + 255 * 2 ** 24;
    this.outline.refill(() => {
      for (let i = 0; section.mode !== "off" && i < corners.length; i += 3) {
        const side = behind(corners[i]) > 0;
        if (side === behind(corners[i + 1]) > 0 && side === behind(corners[i + 2]) > 0) continue;
        const ends = [0, 1, 2].map(k => [corners[i + k], corners[i + (k + 1) % 3]])
          .filter(([a, b]) => behind(a) > 0 !== behind(b) > 0)
          .map(([a, b]) => {
            const start = vectorAt(vertices, a);
            return along(start, minus(vectorAt(vertices, b), start), behind(a) / (behind(a) - behind(b)));
          });
        this.outline.add(ends[0], ends[1], 0, 2.5, colour, 0);
      }
    });
  }

  /** @param {Uniforms} uniforms */
  drawSolid(uniforms) {
    if (this.opacity === 1) this.drawMesh(uniforms);
  }

  /** @param {Uniforms} uniforms */
  drawLines(uniforms) {
    this.outline.draw(this.view.programs.segment, { ...uniforms, widen: 1, kept: [-1e30, 1e30] });
  }

  /** Blends only the nearest sheet, which needs no sorting of triangles. @param {Uniforms} uniforms */
  drawTranslucent(uniforms) {
    const gl = this.view.gl;
    if (this.opacity === 0 || this.opacity === 1) return;
    gl.colorMask(false, false, false, false);
    this.drawMesh(uniforms);
    gl.colorMask(true, true, true, true);
    if (uniforms.pass === COLOUR_PASS) gl.enable(gl.BLEND);
    gl.depthFunc(gl.LEQUAL);
    this.drawMesh(uniforms);
    gl.depthFunc(gl.LESS);
    gl.disable(gl.BLEND);
  }

  /** @param {Uniforms} uniforms */
  drawMesh(uniforms) {
    const { gl, programs, section } = this.view, colour = packColour(this.tint);
    if (section.mode === "slice") return;
    const tint = [0, 8, 16].map(shift => (colour >> shift & 255) / 255);
    programs.mesh.use({ ...uniforms, tint, opacity: this.opacity, kept: section.kept(0) });
    gl.bindVertexArray(this.array);
    gl.drawElements(gl.TRIANGLES, 3 * this.data.count, gl.UNSIGNED_INT, 0);
  }

  /** @param {number} _ @param {Vec} place */
  describe(_, place) {
    const decimals = clamp(-Math.floor(Math.log10(this.view.camera.pixel)), 0, 6); // it is known to a pixel
    return describeVector("", place.map(x => Number(x.toFixed(decimals))));
  }
}
