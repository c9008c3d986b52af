// All that touches WebGL: it draws a list of passes, or finds the element under a pixel.

const PICK_REACH = 4; // pixels round the pointer, so that a thin bar can be hit
const PASS_DEFAULTS = {
  colour: [0, 0, 0], alpha: 1, source: OWN_COLOUR, states: [FAINT, PLAIN, CHOSEN],
  amplitude: 0, size: 0, lift: 0, shade: 1, symbol: 0, lit: 0,
};

class Painter {
  constructor(gl, ramp, chosenColour) {
    this.gl = gl;
    this.chosenColour = chosenColour;
    this.programs = {
      mesh: this.program(MESH_VERTEX, fragmentShader(ramp, LIGHTING)),
      stroke: this.program(STROKE_VERTEX, fragmentShader(ramp, "")),
      symbol: this.program(SYMBOL_VERTEX, fragmentShader(ramp, SYMBOL_SHAPE)),
    };
    this.textures = new Map();
    this.store("moves", new Float32Array(4));
  }

  program(vertex, fragment) {
    const gl = this.gl;
    const program = gl.createProgram();
    for (const [type, text] of [[gl.VERTEX_SHADER, vertex], [gl.FRAGMENT_SHADER, fragment]]) {
      const shader = gl.createShader(type);
      gl.shaderSource(shader, text);
      gl.compileShader(shader);
      if (!gl.getShaderParameter(shader, gl.COMPILE_STATUS)) throw new Error(gl.getShaderInfoLog(shader));
      gl.attachShader(program, shader);
    }
    gl.linkProgram(program);
    if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw new Error(gl.getProgramInfoLog(program));
    const uniforms = Array.from({ length: gl.getProgramParameter(program, gl.ACTIVE_UNIFORMS) }, (_, k) => {
      const { name, type } = gl.getActiveUniform(program, k);
      return { name, type, location: gl.getUniformLocation(program, name) };
    });
    return { program, uniforms };
  }

  // Keeps four floats or four bytes an item in a named texture, which has a texture unit to itself.
  store(name, values) {
    const gl = this.gl;
    if (!this.textures.has(name)) this.textures.set(name, { unit: this.textures.size, texture: gl.createTexture() });
    const { unit, texture } = this.textures.get(name);
    const height = Math.max(Math.ceil(values.length / 4 / TEXTURE_WIDTH), 1);
    const padded = new values.constructor(4 * TEXTURE_WIDTH * height);
    padded.set(values);
    const [format, type] = values instanceof Float32Array ? [gl.RGBA32F, gl.FLOAT] : [gl.RGBA8, gl.UNSIGNED_BYTE];
    gl.activeTexture(gl.TEXTURE0 + unit);
    gl.bindTexture(gl.TEXTURE_2D, texture);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, gl.NEAREST);
    gl.texImage2D(gl.TEXTURE_2D, 0, format, TEXTURE_WIDTH, height, 0, gl.RGBA, type, padded);
  }

  // Geometry of one kind ("faces", "lines", "strokes" or "symbols") on the points of a stored texture.
  layer(kind, points, { rows, columns, values }, indices) {
    const gl = this.gl;
    const count = indices ? indices.length : rows;
    if (!count) return { count };
    const array = gl.createVertexArray();
    gl.bindVertexArray(array);
    gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
    gl.bufferData(gl.ARRAY_BUFFER, values, gl.STATIC_DRAW);
    gl.enableVertexAttribArray(0);
    gl.vertexAttribIPointer(0, columns, gl.INT, 0, 0);
    gl.vertexAttribDivisor(0, kind === "strokes" ? 1 : 0);
    if (indices) {
      gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, gl.createBuffer());
      gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, indices, gl.STATIC_DRAW);
    }
    return { kind, points, array, count };
  }

  draw(passes, camera, picking = false) {
    const gl = this.gl;
    const { clientWidth, clientHeight, width, height } = gl.canvas;
    const [right, up, eye] = camera.axes;
    const frame = {
      view: camera.matrix(clientWidth, clientHeight),
      pixel: [2 / clientWidth, 2 / clientHeight],
      density: width / clientWidth,
      lamp: eye.map((value, k) => 0.48 * value + 0.8 * up[k] + 0.36 * right[k]),
      eye,
      chosenColour: this.chosenColour,
      picking: +picking,
    };
    gl.viewport(0, 0, width, height);
    gl.depthMask(true);
    gl.clearColor(...(picking ? [0, 0, 0, 0] : [1, 1, 1, 1]));
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    gl.enable(gl.DEPTH_TEST);
    gl.enable(gl.BLEND);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    // Faces give way to the lines that lie on them.
    gl.polygonOffset(1, 2);
    for (const pass of passes) if (pass.layer.count) this.drawPass({ ...PASS_DEFAULTS, ...frame, ...pass });
  }

  drawPass(pass) {
    const gl = this.gl;
    const { kind, points, array, count } = pass.layer;
    const unit = (name) => this.textures.get(name).unit;
    this.use(this.programs[{ strokes: "stroke", symbols: "symbol" }[kind] ?? "mesh"], {
      ...pass,
      colour: [...pass.colour, pass.alpha],
      states: pass.states.reduce((bits, state) => bits | (1 << state), 0),
      points: unit(points),
      moves: unit("moves"),
      palette: unit(`${points} palette`),
    });
    gl.depthFunc(pass.onTop ? gl.ALWAYS : gl.LEQUAL);
    gl.depthMask(pass.alpha === 1 || pass.picking === 1 || pass.depthOnly === true);
    gl[kind === "faces" ? "enable" : "disable"](gl.POLYGON_OFFSET_FILL);
    gl.bindVertexArray(array);
    if (kind === "strokes") gl.drawArraysInstanced(gl.TRIANGLE_STRIP, 0, 4, count);
    else if (kind === "symbols") gl.drawArrays(gl.POINTS, 0, count);
    else gl.drawElements(kind === "faces" ? gl.TRIANGLES : gl.LINES, count, gl.UNSIGNED_INT, 0);
  }

  use({ program, uniforms }, values) {
    const gl = this.gl;
    const setters = {
      [gl.FLOAT]: "uniform1f", [gl.FLOAT_VEC2]: "uniform2fv", [gl.FLOAT_VEC3]: "uniform3fv", [gl.FLOAT_VEC4]: "uniform4fv",
    };
    gl.useProgram(program);
    for (const { name, type, location } of uniforms) {
      if (type === gl.FLOAT_MAT4) gl.uniformMatrix4fv(location, false, values[name]);
      else gl[setters[type] ?? "uniform1i"](location, values[name]);
    }
  }

  // The index of the element nearest to a point given in pixels from the middle, or -1.
  pick(passes, camera, right, down) {
    const gl = this.gl;
    const { width, height, clientWidth } = gl.canvas;
    const target = gl.createFramebuffer();
    gl.bindFramebuffer(gl.FRAMEBUFFER, target);
    const buffers = [[gl.RGBA8, gl.COLOR_ATTACHMENT0], [gl.DEPTH_COMPONENT24, gl.DEPTH_ATTACHMENT]].map(([format, slot]) => {
      const buffer = gl.createRenderbuffer();
      gl.bindRenderbuffer(gl.RENDERBUFFER, buffer);
      gl.renderbufferStorage(gl.RENDERBUFFER, format, width, height);
      gl.framebufferRenderbuffer(gl.FRAMEBUFFER, slot, gl.RENDERBUFFER, buffer);
      return buffer;
    });
    this.draw(passes.filter((pass) => !pass.ghost), camera, true);
    const density = width / clientWidth;
    const reach = Math.round(PICK_REACH * density);
    const side = 2 * reach + 1;
    const found = new Uint8Array(4 * side * side);
    const [x, y] = [width / 2 + right * density, height / 2 - down * density].map(Math.round);
    gl.readPixels(x - reach, y - reach, side, side, gl.RGBA, gl.UNSIGNED_BYTE, found);
    gl.bindFramebuffer(gl.FRAMEBUFFER, null);
    gl.deleteFramebuffer(target);
    buffers.forEach((buffer) => gl.deleteRenderbuffer(buffer));
    let [best, nearest] = [0, Infinity];
    for (let k = 0; k < side * side; k++) {
      const id = found[4 * k] | (found[4 * k + 1] << 8) | (found[4 * k + 2] << 16);
      const distance = Math.hypot((k % side) - reach, Math.floor(k / side) - reach);
      if (id && distance < nearest) [best, nearest] = [id, distance];
    }
    return best - 1;
  }
}
