// Uses the page as a reader would, and leaves what it saw in the title.
const seen = { errors: [], views: {} };
addEventListener("error", (event) => seen.errors.push(event.message));
addEventListener("unhandledrejection", (event) => seen.errors.push(String(event.reason)));

addEventListener("load", async () => {
  const one = (selector) => document.querySelector(selector);
  for (let tries = 0; tries < 50 && one("#berth").hidden; tries++) await new Promise((go) => setTimeout(go, 20));
  seen.message = !one("#no-view").hidden;
  const canvas = one("canvas");
  // The share of the picture that is drawn on.
  const inked = () => {
    const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
    copy.drawImage(canvas, 0, 0);
    const pixels = new Uint32Array(copy.getImageData(0, 0, canvas.width, canvas.height).data.buffer);
    return pixels.filter((pixel) => pixel !== 0xffffffff).length / pixels.length;
  };
  if (!seen.message) {
    seen.pressed = [...document.querySelectorAll("[aria-pressed=true]")].map((button) => button.textContent);
    seen.mode = one("[data-set=mode]").value;
    for (const button of document.querySelectorAll("[data-view]")) {
      button.click();
      seen.views[button.dataset.view] = inked();
    }
    seen.scale = one("#ticks").lastChild.textContent;
    one("[data-view=solids]").click();
    const box = canvas.getBoundingClientRect();
    const middle = { pointerId: 1, clientX: box.left + box.width / 2, clientY: box.top + box.height / 2 };
    for (const type of ["pointerdown", "pointerup"]) canvas.dispatchEvent(new PointerEvent(type, middle));
    seen.picked = ["name", "use", "mass"].map((field) => one(`[data-field=${field}]`).textContent);
    // Made-up fingers cannot be captured.
    canvas.setPointerCapture = () => {};
    const finger = (type, pointerId, right) =>
      canvas.dispatchEvent(new PointerEvent(type, { ...middle, pointerId, clientX: middle.clientX + right }));
    const before = inked();
    finger("pointerdown", 2, -100);
    finger("pointerdown", 3, 100);
    finger("pointermove", 2, -50);
    finger("pointermove", 3, 50);
    one("[data-view=solids]").click();
    seen.pinched = inked() / before;
    one("#assumptions li").click();
    seen.highlighted = one("[data-field=count]").textContent;
    seen.glError = canvas.getContext("webgl2").getError();
  }
  document.title = JSON.stringify(seen);
});
