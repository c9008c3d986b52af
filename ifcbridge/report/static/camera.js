// A parallel projection with Z up, so that lengths on the screen can be scaled off.

const DEGREE = Math.PI / 180;
// Turn from the elevation and tilt above the horizon, in degrees.
const STANDARD_VIEWS = { "3d": [-33, 22], elevation: [0, 0], plan: [0, 90], end: [-90, 0] };
const FIT_MARGIN = 40; // pixels, for the symbols and the overlays

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

class Camera {
  constructor(along, radius) {
    this.heading = Math.atan2(along[1], along[0]);
    this.radius = radius;
    this.target = [0, 0, 0];
    this.metresPerPixel = 1;
    this.look("3d");
  }

  look(name) {
    const [turn, tilt] = STANDARD_VIEWS[name];
    this.turn = this.heading + turn * DEGREE;
    this.tilt = tilt * DEGREE;
  }

  // Right, up and towards the eye.
  get axes() {
    const [c, s] = [Math.cos(this.turn), Math.sin(this.turn)];
    const [level, rise] = [Math.cos(this.tilt), Math.sin(this.tilt)];
    return [[c, s, 0], [-s * rise, c * rise, level], [s * level, -c * level, rise]];
  }

  // Each cloud holds x, y, z of its points.
  fit(clouds, width, height) {
    const axes = this.axes;
    const ranges = axes.map(([x, y, z]) => {
      let [low, high] = [Infinity, -Infinity];
      for (const points of clouds) {
        for (let i = 0; i < points.length; i += 3) {
          const distance = x * points[i] + y * points[i + 1] + z * points[i + 2];
          if (distance < low) low = distance;
          if (distance > high) high = distance;
        }
      }
      return low <= high ? [low, high] : [-1, 1];
    });
    const middle = ranges.map(([low, high]) => (low + high) / 2);
    this.target = [0, 1, 2].map((k) => dot(middle, axes.map((axis) => axis[k])));
    const [wide, tall] = ranges.map(([low, high]) => high - low);
    const room = (pixels) => Math.max(pixels - 2 * FIT_MARGIN, 0.8 * pixels, 1);
    this.metresPerPixel = Math.max(wide / room(width), tall / room(height), 1e-5);
  }

  orbit(right, down) {
    this.turn -= 0.4 * right * DEGREE;
    this.tilt = clamp(this.tilt + 0.4 * down * DEGREE, -90 * DEGREE, 90 * DEGREE);
  }

  pan(right, down) {
    const [across, up] = this.axes;
    this.target = this.target.map((value, k) => value + (down * up[k] - right * across[k]) * this.metresPerPixel);
  }

  // The point so many pixels from the middle stays where it is.
  zoom(factor, right, down) {
    this.pan(-right, -down);
    this.metresPerPixel = clamp(this.metresPerPixel / factor, 1e-5, this.radius);
    this.pan(right, down);
  }

  matrix(width, height) {
    const depth = 4 * this.radius + Math.hypot(...this.target);
    const scales = [2 / (width * this.metresPerPixel), 2 / (height * this.metresPerPixel), -1 / depth];
    const matrix = new Float32Array(16);
    this.axes.forEach((axis, row) => {
      axis.forEach((value, column) => (matrix[4 * column + row] = value * scales[row]));
      matrix[12 + row] = -dot(axis, this.target) * scales[row];
    });
    matrix[15] = 1;
    return matrix;
  }
}
