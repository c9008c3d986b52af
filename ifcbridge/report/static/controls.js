// Mouse, touch and keys on the canvas.

const CLICK_TRAVEL = 5; // pixels; a pointer that goes further is dragging
const KEY_TRAVEL = 25;

function control(canvas, camera, { moved, clicked }) {
  const pointers = new Map();
  let travel = 0;

  const place = (event) => {
    const box = canvas.getBoundingClientRect();
    return [event.clientX - box.left - box.width / 2, event.clientY - box.top - box.height / 2];
  };

  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    travel = pointers.size ? Infinity : 0;
    pointers.set(event.pointerId, place(event));
  });

  canvas.addEventListener("pointermove", (event) => {
    const before = pointers.get(event.pointerId);
    if (!before) return;
    const now = place(event);
    const [right, down] = [now[0] - before[0], now[1] - before[1]];
    pointers.set(event.pointerId, now);
    travel += Math.hypot(right, down);
    if (travel < CLICK_TRAVEL) return;
    const other = [...pointers.values()].find((point) => point !== now);
    if (other) {
      const gap = ([x, y]) => Math.max(Math.hypot(x - other[0], y - other[1]), 1);
      camera.pan(right / 2, down / 2);
      camera.zoom(gap(now) / gap(before), (now[0] + other[0]) / 2, (now[1] + other[1]) / 2);
    } else if (event.shiftKey || event.buttons > 1) {
      camera.pan(right, down);
    } else {
      camera.orbit(right, down);
    }
    moved();
  });

  canvas.addEventListener("pointerup", (event) => {
    if (pointers.delete(event.pointerId) && travel < CLICK_TRAVEL && event.button === 0) clicked(...place(event));
  });
  canvas.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());

  const wheel = (event) => {
    // Until the reader has chosen the view, the wheel goes on scrolling the page.
    if (document.activeElement !== canvas && !event.ctrlKey && !canvas.closest(".full")) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    camera.zoom(Math.exp(-clamp(pixels, -200, 200) / 500), ...place(event));
    moved();
  };
  canvas.addEventListener("wheel", wheel, { passive: false });

  canvas.addEventListener("keydown", (event) => {
    const arrow = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
    const factor = { "+": 1.25, "-": 0.8 }[event.key];
    if (event.ctrlKey || event.metaKey || !(arrow || factor)) return;
    event.preventDefault();
    if (factor) camera.zoom(factor, 0, 0);
    else camera[event.shiftKey ? "pan" : "orbit"](arrow[0] * KEY_TRAVEL, arrow[1] * KEY_TRAVEL);
    moved();
  });
}
