// Thin wrappers of WebGL.

/** @typedef {Record<string, number | number[]>} Uniforms */

class Program {
  /** @param {WebGL2RenderingContext} gl @param {string} vertex @param {string} fragment */
  constructor(gl, vertex, fragment) {
    this.gl = gl;
    const program = this.program = gl.createProgram();
    for (const [type, source] of new Map([[gl.VERTEX_SHADER, vertex], [gl.FRAGMENT_SHADER, fragment]])) {
      const shader = /** @type {WebGLShader} */ (gl.createShader(type));
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      if (!gl.getShaderParameter(shader, gl.COMPILE_STATUS)) throw new Error(gl.getShaderInfoLog(shader) ?? "");
      gl.attachShader(program, shader);
    }
    gl.linkProgram(program);
    if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw new Error(gl.getProgramInfoLog(program) ?? "");
    /** @type {Record<string, WebGLUniformLocation | null>} */
    this.locations = {};
  }

  /** @param {Uniforms} uniforms of which each has the type that its length implies */
  use(uniforms) {
    const gl = this.gl;
    gl.useProgram(this.program);
    for (const [name, value] of Object.entries(uniforms)) {
      const at = this.locations[name] ??= gl.getUniformLocation(this.program, name);
      if (typeof value === "number") gl.uniform1f(at, value);
      else if (value.length === 2) gl.uniform2fv(at, value);
      else if (value.length === 3) gl.uniform3fv(at, value);
      else if (value.length === 9) gl.uniformMatrix3fv(at, false, value);
      else gl.uniformMatrix4fv(at, false, value);
    }
  }
}

/** The words of an instance: two vectors, a size, a colour and a row. */
const WORDS = 9;

/** A list of blocks or segments on the graphics card, each drawn as some quadrilaterals. */
class Instances {
  /** @param {WebGL2RenderingContext} gl @param {number} quads */
  constructor(gl, quads) {
    this.gl = gl;
    this.quads = quads;
    this.count = 0;
    this.floats = new Float32Array(64 * WORDS);
    this.words = new Uint32Array(this.floats.buffer);
    gl.bindVertexArray(this.array = gl.createVertexArray());
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, gl.createBuffer());
    const corners = new Uint16Array(6 * quads).map((_, i) => 4 * Math.floor(i / 6) + [0, 1, 2, 2, 1, 3][i % 6]);
    gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, corners, gl.STATIC_DRAW);
    gl.bindBuffer(gl.ARRAY_BUFFER, this.buffer = gl.createBuffer());
    gl.vertexAttribPointer(0, 3, gl.FLOAT, false, 4 * WORDS, 0);
    gl.vertexAttribPointer(1, 3, gl.FLOAT, false, 4 * WORDS, 12);
    gl.vertexAttribPointer(2, 1, gl.FLOAT, false, 4 * WORDS, 24);
    gl.vertexAttribPointer(3, 4, gl.UNSIGNED_BYTE, true, 4 * WORDS, 28);
    gl.vertexAttribIPointer(4, 1, gl.UNSIGNED_INT, 4 * WORDS, 32);
    for (let i = 0; i < 5; i++) {
      gl.enableVertexAttribArray(i);
      gl.vertexAttribDivisor(i, 1);
    }
  }

  /** Adds an instance, whose vectors are those at an index of two arrays.
   * @param {ArrayLike<number>} a @param {ArrayLike<number>} b @param {number} index
   * @param {number} size @param {number} colour @param {number} row */
  add(a, b, index, size, colour, row) {
    const at = WORDS * this.count++;
    if (at === this.words.length) {
      const old = this.words;
      (this.words = new Uint32Array(2 * at)).set(old);
      this.floats = new Float32Array(this.words.buffer);
    }
    for (let k = 0; k < 3; k++) {
      this.floats[at + k] = a[3 * index + k];
      this.floats[at + 3 + k] = b[3 * index + k];
    }
    this.floats[at + 6] = size;
    this.words[at + 7] = colour;
    this.words[at + 8] = row;
  }

  /** Replaces the list by what a function adds. @param {() => void} addAll */
  refill(addAll) {
    const gl = this.gl;
    this.count = 0;
    addAll();
    gl.bindBuffer(gl.ARRAY_BUFFER, this.buffer);
    gl.bufferData(gl.ARRAY_BUFFER, this.words.subarray(0, WORDS * this.count), gl.DYNAMIC_DRAW);
  }

  /** @param {Program} program @param {Uniforms} uniforms @param {number} share of the list, from its start */
  draw(program, uniforms, share = 1) {
    const gl = this.gl;
    if (this.count === 0) return;
    program.use(uniforms);
    gl.bindVertexArray(this.array);
    gl.drawElementsInstanced(gl.TRIANGLES, 6 * this.quads, gl.UNSIGNED_SHORT, 0, Math.ceil(share * this.count));
  }
}

/** Draws off the screen, and returns the four bytes at a pixel, counted from the bottom left.
 * @param {WebGL2RenderingContext} gl @param {number} x @param {number} y @param {() => void} draw */
function readPixel(gl, x, y, draw) {
  const frame = gl.createFramebuffer(), bytes = new Uint8Array(4);
  gl.bindFramebuffer(gl.FRAMEBUFFER, frame);
  const formats = [[gl.COLOR_ATTACHMENT0, gl.RGBA8], [gl.DEPTH_ATTACHMENT, gl.DEPTH_COMPONENT24]];
  const buffers = formats.map(([use, format]) => {
    const buffer = gl.createRenderbuffer();
    gl.bindRenderbuffer(gl.RENDERBUFFER, buffer);
    gl.renderbufferStorage(gl.RENDERBUFFER, format, 1, 1);
    gl.framebufferRenderbuffer(gl.FRAMEBUFFER, use, gl.RENDERBUFFER, buffer);
    return buffer;
  });
  gl.viewport(-x, -y, gl.drawingBufferWidth, gl.drawingBufferHeight);
  draw();
  gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, bytes);
  gl.deleteFramebuffer(frame);
  buffers.forEach(buffer => gl.deleteRenderbuffer(buffer));
  return bytes.buffer;
}
