// Bars and strands, from the tables of bars.py. They are laid out only when they are first looked at.

const HAIRLINE = 1.2; // pixels; a thinner bar is drawn as a plain line, which is much quicker

function steelLayers(painter, table, { grid, steel }) {
  const [shapes, sets, copies] = ["shapes", "sets", "copies"].map((name) => table(`steel-${name}`).values);
  const legCounts = steel.kinds.map(() => 0);
  let total = 0;
  for (let row = 0; row < sets.length; row += 5) {
    total += sets[row + 1] * sets[row + 2];
    legCounts[sets[row + 3]] += (sets[row + 1] - 1) * sets[row + 2];
  }
  const positions = new Float32Array(4 * total);
  const vertices = { rows: total, columns: 2, values: new Int32Array(2 * total) };
  const kinds = legCounts.map((count) => ({ filled: 0, ends: new Uint32Array(2 * count), legs: new Int32Array(3 * count) }));
  for (let row = 0, place = 0, point = 0; row < sets.length; row += 5) {
    const [first, length, count, kind, host] = sets.subarray(row, row + 5);
    const own = kinds[kind];
    for (let copy = 0; copy < count; copy++, place += 9) {
      const [x, y] = [3, 6].map((start) => [0, 1, 2].map((k) => copies[place + start + k] * steel.turn));
      const z = [0, 1, 2].map((k) => x[(k + 1) % 3] * y[(k + 2) % 3] - x[(k + 2) % 3] * y[(k + 1) % 3]);
      for (let at = 3 * first; at < 3 * (first + length); at += 3, point++) {
        for (let k = 0; k < 3; k++) {
          positions[4 * point + k] = grid * (copies[place + k] + shapes[at] * x[k] + shapes[at + 1] * y[k] + shapes[at + 2] * z[k]);
        }
        vertices.values[2 * point] = point;
        vertices.values[2 * point + 1] = host;
        if (at === 3 * first) continue;
        const leg = own.filled++;
        own.ends[2 * leg] = own.legs[3 * leg] = point - 1;
        own.ends[2 * leg + 1] = own.legs[3 * leg + 1] = point;
        own.legs[3 * leg + 2] = host;
      }
    }
  }
  painter.store("steel", positions);
  return {
    hosts: new Set(sets.filter((_, k) => k % 5 === 4)),
    cloud: (wanted) => cloudOf(positions, (point) => wanted(vertices.values[2 * point + 1])),
    kinds: steel.kinds.map(([label, diameter, colour], k) => ({
      key: `steel ${label}`,
      diameter,
      colour: cssColour(colour),
      thin: painter.layer("lines", "steel", vertices, kinds[k].ends),
      thick: painter.layer("strokes", "steel", { rows: legCounts[k], columns: 3, values: kinds[k].legs }),
    })),
  };
}

// Each bar is as wide as it really is, once that is more than a line.
function steelPasses(steel, solids, metresPerPixel) {
  const bars = steel.kinds.map(({ key, diameter, colour, thin, thick }) => {
    const size = diameter / metresPerPixel;
    return { key, colour, size, layer: size > HAIRLINE ? thick : thin };
  });
  return [...bars, ...ghostPasses(solids)];
}
