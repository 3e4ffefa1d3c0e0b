// The shaders. Places reach them less the centre of their layer.

/** What a pass writes: the picture; or, for a click, the number of what is there, or its depth. */
const COLOUR_PASS = 0, NUMBER_PASS = 1, DEPTH_PASS = 2;

const SHADER_HEAD = `#version 300 es
precision highp float;
precision highp int;
uniform mat4 toClip;
uniform mat3 camera, section, grid; // their axes
uniform vec2 screen, kept, first;   // pixels; distances behind the section; the layer's first number, in two halves
uniform vec3 tint;
uniform float pass, offset, pixel, opacity;

float behind(vec3 place) { return dot(section[2], place) - offset; }

float light(vec3 normal) {
  return min(1.0, 0.55 + 0.57 * abs(dot(normal, normalize(camera * vec3(0.3, -0.55, 0.8)))));
}
`;

const VERTEX_HEAD = SHADER_HEAD + `
layout(location = 0) in vec3 a;
layout(location = 1) in vec3 b;
layout(location = 2) in float size;
layout(location = 3) in vec4 colour;
layout(location = 4) in uint row;
out vec3 place, local;
flat out vec3 paint, extent;
flat out uint number;

vec2 corner() { return 2.0 * vec2(gl_VertexID & 1, gl_VertexID >> 1 & 1) - 1.0; }
`;

const FRAGMENT_HEAD = SHADER_HEAD + `
in vec3 place, local;
flat in vec3 paint, extent;
flat in uint number;
out vec4 result;

void clip() { if (behind(place) < kept.x || behind(place) > kept.y) discard; }

// outline darkens a block's edge, given the pixels to it, unless the block is too small on the screen.
float outline(float pixels) {
  return 1.0 - 0.3 * (1.0 - smoothstep(0.3, 1.0, pixels)) * smoothstep(2.0, 6.0, min(extent.x, extent.y) / pixel);
}

void finish(vec3 colour, float alpha) {
  uint word = (uint(first.x) << 16) + uint(first.y) + number;
  if (pass == ${DEPTH_PASS}.0) word = floatBitsToUint(gl_FragCoord.z);
  result = pass == ${COLOUR_PASS}.0 ? vec4(colour, alpha) : vec4(uvec4(word) >> uvec4(0, 8, 16, 24) & 255u) / 255.0;
}
`;

/** The three faces of a block that face the camera. a is its centre, b its sides, and size the share that is filled. */
const BOX_SHADERS = [`
void main() {
  int axis = gl_VertexID >> 2;
  vec3 v = vec3(dot(grid[axis], camera[2]) > 0.0 ? -1.0 : 1.0, corner());
  extent = b / 2.0 * pow(max(size, 1e-12), b.z > 0.0 ? 1.0 / 3.0 : 0.5);
  place = a + grid * (extent * (axis == 0 ? v : axis == 1 ? v.zxy : v.yzx));
  if (b.z == 0.0) place -= (1.0 - size) * pixel * camera[2]; // the lesser shares of a flat block lie over the greater
  local = vec3(corner(), 0);
  paint = colour.rgb * light(grid[axis]);
  number = row;
  gl_Position = toClip * vec4(place, 1);
}`, `
void main() {
  vec2 pixels = (1.0 - abs(local.xy)) / fwidth(local.xy);
  clip();
  finish(paint * outline(min(pixels.x, pixels.y)), 1.0);
}`];

/** Where the section cuts a block: a rectangle in the plane, less what is outside the block. A partial block is shrunk
 * within the plane, so that its area goes with its share. Its rows have one rectangle, so the first drawn stays. */
const CUT_SHADERS = [`
out vec3 whole;
void main() {
  extent = b / 2.0;
  vec3 foot = -behind(a) * section[2], across = vec3(0);
  for (int k = 0; k < 2; k++) across += corner()[k] * dot(abs(section[k] * grid), extent) * section[k];
  vec3 toLocal = sign(extent) / max(extent, 1e-20);
  whole = (foot + across) * grid * toLocal;
  local = (foot + across / sqrt(max(size, 1e-6))) * grid * toLocal;
  place = a + foot + across;
  paint = colour.rgb;
  number = row;
  gl_Position = toClip * vec4(place, 1);
}`, `
in vec3 whole;
void main() {
  vec3 inside = 1.0 - max(abs(local), abs(whole)), slope = fwidth(local);
  vec3 pixels = mix(inside / max(slope, 1e-9), vec3(9), lessThan(slope, vec3(1e-4)));
  if (any(lessThan(inside, -0.5 * slope - 1e-3))) discard;
  finish(paint * outline(min(pixels.x, min(pixels.y, pixels.z))), 1.0);
}`];

/** A segment from a to b, size pixels wide and with dark sides; or a disc, if it has no length on the screen. */
const SEGMENT_SHADERS = [`
uniform float widen;
void main() {
  vec2 c = corner(), run = (toClip * vec4(b - a, 0)).xy * screen / 2.0;
  bool disc = length(run) <= 0.1 * min(size, length(b - a) / pixel);
  vec2 ahead = disc ? vec2(1, 0) : normalize(run);
  vec2 push = widen * size / 2.0 * (c.y * vec2(-ahead.y, ahead.x) + (disc ? c.x * ahead : vec2(0)));
  place = c.x < 0.0 ? a : b;
  local = vec3(disc ? c.x : 0.0, c.y, 0);
  paint = colour.rgb;
  extent = vec3(size);
  number = row;
  gl_Position = toClip * vec4(place - 2.0 * pixel * camera[2], 1) + vec4(2.0 * push / screen, 0, 0);
  gl_Position.z = max(gl_Position.z, -0.9999);
}`, `
void main() {
  float radius = length(local);
  if (radius > 1.0 && local.x != 0.0) discard;
  clip();
  finish(paint * (extent.x < 4.0 ? 1.0 : 1.0 - 0.8 * smoothstep(0.55, 0.9, radius)), 1.0);
}`];

const MESH_SHADERS = [`
void main() {
  place = local = a;
  paint = extent = tint;
  number = 0u;
  gl_Position = toClip * vec4(place, 1);
}`, `
void main() {
  vec3 normal = normalize(cross(dFdx(place) / pixel, dFdy(place) / pixel));
  clip();
  finish(paint * (1.5 * light(normal) - 0.5), opacity);
}`];

/** @param {WebGL2RenderingContext} gl */
function compilePrograms(gl) {
  const [box, cut, segment] = [BOX_SHADERS, CUT_SHADERS, SEGMENT_SHADERS]
    .map(([vertex, fragment]) => new Program(gl, VERTEX_HEAD + vertex, FRAGMENT_HEAD + fragment));
  // A mesh has no attribute but its vertices.
  const head = VERTEX_HEAD.replace(/^layout\(location = [1-4].*/gm, "");
  return { box, cut, segment, mesh: new Program(gl, head + MESH_SHADERS[0], FRAGMENT_HEAD + MESH_SHADERS[1]) };
}
