// Reads what packing.py wrote: tables of integers, by name, each as {rows, columns, values}.

async function inflate(base64, size) {
  const text = atob(base64);
  const packed = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) packed[i] = text.charCodeAt(i);
  const stream = new DecompressionStream("deflate");
  const writer = stream.writable.getWriter();
  writer.write(packed);
  writer.close();
  const reader = stream.readable.getReader();
  const bytes = new Uint8Array(size);
  for (let filled = 0; filled < size; ) {
    const { value } = await reader.read();
    bytes.set(value, filled);
    filled += value.length;
  }
  return bytes;
}

function readTable(bytes, rows, columns) {
  const count = rows * columns;
  const values = new Int32Array(count);
  for (let column = 0, i = 0; column < columns; column++) {
    for (let row = 0, value = 0; row < rows; row++, i++) {
      const word = bytes[i] | (bytes[i + count] << 8) | (bytes[i + 2 * count] << 16) | (bytes[i + 3 * count] << 24);
      value += (word >>> 1) ^ -(word & 1);
      values[row * columns + column] = value;
    }
  }
  return { rows, columns, values };
}

// Gives a function from a name to its table, so that a mode is only read when it is looked at.
async function unpack(scene) {
  const places = new Map();
  let size = 0;
  for (const [name, rows, columns] of scene.tables) {
    places.set(name, [size, rows, columns]);
    size += 4 * rows * columns;
  }
  const bytes = await inflate(scene.data, size);
  return (name) => {
    const [start, rows, columns] = places.get(name) ?? [0, 0, 0];
    return readTable(bytes.subarray(start), rows, columns);
  };
}
