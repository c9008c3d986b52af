// Vertices name a point and an element. Points, their movements and the elements' colours are in textures,
// so that another mode or another highlight changes no geometry.

const TEXTURE_WIDTH = 2048; // the least that WebGL 2 guarantees
// An element's state, kept in the alpha of its colour.
const [HIDDEN, FAINT, PLAIN, CHOSEN] = [0, 1, 2, 3];
// Where a layer takes its colour from.
const [OWN_COLOUR, ELEMENT_COLOUR, SCALE_COLOUR] = [0, 1, 2];
const SYMBOLS = { dot: 0, ring: 1, square: 2, diamond: 3, hollowDiamond: 4, triangle: 5 };

const SHADER_HEAD = `#version 300 es
precision highp float;
precision highp int;
precision highp sampler2D;
uniform mat4 view;
uniform vec2 pixel;
uniform vec3 chosenColour, lamp, eye;
uniform vec4 colour;
uniform float amplitude, size, lift, density, shade;
uniform int source, states, symbol, picking, lit;
`;

const VERTEX_HEAD = `${SHADER_HEAD}
uniform sampler2D points, moves, palette;
out vec3 world;
out float level;
flat out vec4 paint;
flat out int owner, scaled;

vec4 item(sampler2D table, int k) { return texelFetch(table, ivec2(k % ${TEXTURE_WIDTH}, k / ${TEXTURE_WIDTH}), 0); }

vec4 place(int point) {
  vec4 move = amplitude == 0.0 ? vec4(0) : item(moves, point);
  world = item(points, point).xyz + amplitude * move.xyz;
  level = move.w;
  return view * vec4(world, 1) - vec4(0, 0, lift, 0);
}

// Sets the colour, and throws the vertex out of view when this pass does not draw its element.
void finish(vec4 position, int element) {
  vec4 entry = item(palette, element);
  int state = int(entry.a * 255.0 + 0.5);
  owner = element;
  scaled = int(source == ${SCALE_COLOUR} && state != ${CHOSEN});
  paint = source == ${ELEMENT_COLOUR} ? vec4(entry.rgb, colour.a) : colour;
  if (state == ${CHOSEN}) paint.rgb = chosenColour;
  if (state == ${FAINT} && (states >> ${PLAIN} & 1) == 1) paint.a *= 0.3;
  gl_Position = (states >> state & 1) == 1 ? position : vec4(2, 2, 2, 1);
}
`;

const MESH_VERTEX = `${VERTEX_HEAD}
layout(location = 0) in ivec4 row;
void main() { finish(place(row.x), row.y); }`;

const SYMBOL_VERTEX = `${VERTEX_HEAD}
layout(location = 0) in ivec4 row;
void main() {
  vec4 position = place(row.x);
  if (symbol == ${SYMBOLS.triangle}) position.y -= 0.45 * size * pixel.y;
  gl_PointSize = size * density;
  finish(position, row.y);
}`;

// WebGL draws no wide lines, so each is a strip of two triangles.
const STROKE_VERTEX = `${VERTEX_HEAD}
layout(location = 0) in ivec4 row;
void main() {
  bool last = gl_VertexID > 1;
  vec4 other = place(last ? row.x : row.y), position = place(last ? row.y : row.x);
  vec2 outward = (position.xy - other.xy) / pixel;
  outward = length(outward) > 1e-4 ? normalize(outward) : vec2(last ? 1 : -1, 0);
  float side = (gl_VertexID == 0 || gl_VertexID == 3) ? 1.0 : -1.0;
  float width = size > 0.0 ? size : float(row.w) / 10.0;
  position.xy += (0.5 * side * vec2(-outward.y, outward.x) + 0.25 * outward) * width * pixel;
  finish(position, row.z);
}`;

const fragmentShader = (ramp, body) => `${SHADER_HEAD}
in vec3 world;
in float level;
flat in vec4 paint;
flat in int owner, scaled;
out vec4 result;
const vec3 RAMP[${ramp.length}] = vec3[](${ramp.map((stop) => `vec3(${stop})`)});

void main() {
  vec4 ink = paint;
  if (scaled == 1) {
    float at = clamp(level, 0.0, 0.9999) * ${ramp.length - 1}.0;
    ink.rgb = mix(RAMP[int(at)], RAMP[int(at) + 1], fract(at));
  }
  ink.rgb *= shade;
  ${body}
  int id = owner + 1;
  result = picking == 1 ? vec4(id & 255, id >> 8 & 255, id >> 16 & 255, 255) / 255.0 : vec4(ink.rgb * ink.a, ink.a);
}`;

const LIGHTING = `
  vec3 normal = cross(dFdx(world), dFdy(world));
  normal /= max(length(normal), 1e-30);
  if (lit == 1) ink.rgb *= 0.66 + 0.34 * max(dot(normal, lamp), 0.0) + 0.16 * abs(dot(normal, eye));`;

const SYMBOL_SHAPE = `
  vec2 p = 2.0 * gl_PointCoord - 1.0;
  float reach = symbol <= ${SYMBOLS.ring} ? length(p)
    : symbol == ${SYMBOLS.square} ? max(abs(p.x), abs(p.y))
    : symbol == ${SYMBOLS.triangle} ? max(2.0 * abs(p.x) - p.y, p.y)
    : abs(p.x) + abs(p.y);
  float edge = 2.0 / (size * density);
  if (reach > 1.0) discard;
  ink.a *= 1.0 - smoothstep(1.0 - edge, 1.0, reach);
  if (symbol == ${SYMBOLS.ring} || symbol == ${SYMBOLS.hollowDiamond})
    ink.rgb = mix(vec3(1), ink.rgb, smoothstep(0.55 - edge, 0.55, reach));`;
