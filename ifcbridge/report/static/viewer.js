// The 3D view's state, and the tools, legend and card that show it.

const CARD_FIELDS = ["name", "ifcClass", "guid", "use", "role", "material", "family", "mass", "utilisation", "verdict"];
const MOVEMENT_SHOWN = 0.045; // of the bridge's size
const SWING_MS = 1800; // every mode swings at this period, since true ones are too fast to follow
const RULER_PIXELS = 130;

// The greatest of 1, 2 or 5 times a power of ten that is not above the value.
function roundDown(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return +([5, 2, 1].find((digit) => digit * power <= value * 1.000001) * power).toPrecision(1);
}

class Viewer {
  constructor(root, gl, scene, table, useLabels) {
    Object.assign(this, { root, canvas: gl.canvas, scene, table, useLabels });
    this.elements = scene.elements.map((card) => Object.fromEntries(CARD_FIELDS.map((name, k) => [name, card[k]])));
    this.painter = new Painter(gl, RAMP, INK.chosen);
    this.solids = solidLayers(this.painter, table, scene);
    this.model = modelLayers(this.painter, table, scene);
    this.cloud = this.solids.cloud((element) => scene.framed[element]);
    // A model may be nothing but bars.
    const onlyBars = !this.cloud.length && scene.steel.kinds.length > 0;
    if (onlyBars) this.cloud = this.steel.cloud(() => true);
    const reach = (cloud) => cloud.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    this.size = 2 * (reach(this.cloud) || reach(this.model.cloud) || 1);
    this.camera = new Camera(scene.along, this.size);
    this.colours = {
      use: new Map(Object.keys(useLabels).map((use) => [use, cssColour(`use-${use}`)])),
      material: materialColours(this.elements),
      steel: new Map(scene.steel.kinds.map(([label, , colour]) => [label, cssColour(colour)])),
    };
    for (const [by, legend] of Object.entries(scene.legends)) {
      this.colours[by] = new Map(Object.keys(legend).map((key) => [key, cssColour(`rating-${key}`)]));
    }
    this.labels = { use: useLabels, ...scene.legends };
    this.chosen = new Set();
    this.hidden = new Set();
    this.state = { view: onlyBars ? "reinforcement" : "solids", camera: "3d", ghost: false, full: false, docked: false };
    this.state.animate = !matchMedia("(prefers-reduced-motion: reduce)").matches;
    for (const select of this.all("select")) this.state[select.dataset.set] = select.value;
    // The view keeps fitting itself until the reader moves it.
    this.fitting = true;
    this.listen();
  }

  one(selector) { return this.root.querySelector(selector); }
  all(selector) { return [...this.root.querySelectorAll(selector)]; }

  listen() {
    for (const key of ["view", "camera"]) {
      for (const button of this.all(`[data-${key}]`)) button.onclick = () => this.set({ [key]: button.dataset[key] });
    }
    for (const input of this.all("[data-set]")) {
      input.onchange = () => this.set({ [input.dataset.set]: input.type === "checkbox" ? input.checked : input.value });
    }
    for (const button of this.all("[data-layer]")) {
      button.hidden = !this.model[button.dataset.layer].count;
      button.onclick = () => this.toggle(button, button.dataset.layer);
    }
    this.one("#fit").onclick = () => { this.fitting = true; this.set({}); };
    this.one("#full").onclick = () => this.set({ full: !this.state.full });
    this.one("#clear").onclick = () => this.choose([]);
    control(this.canvas, this.camera, {
      moved: () => { this.fitting = false; this.state.camera = ""; this.showTools(); this.drawSoon(); },
      clicked: (right, down) => {
        const element = this.elementAt(right, down);
        this.choose(element in this.elements ? [element] : [], false);
      },
    });
    new ResizeObserver(() => this.draw()).observe(this.canvas);
    new IntersectionObserver((entries) => {
      this.inSight = entries.at(-1).isIntersecting;
      if (this.swinging) this.drawSoon();
    }).observe(this.canvas);
  }

  // A see-through element is picked only where nothing solid lies behind it.
  elementAt(right, down) {
    const pick = (passes) => this.painter.pick(passes, this.camera, right, down);
    const solid = pick(this.passes());
    return solid < 0 && (this.showsRatings || this.showsSteel) ? pick(this.passes().map((pass) => ({ ...pass, ghost: false }))) : solid;
  }

  // Whether this report has such a view, camera, colouring, case or mode.
  offers(key, value) {
    const buttons = this.all(`[data-${key}]`).map((button) => button.dataset[key]);
    return [...buttons, ...this.all(`[data-set=${key}] option`).map((option) => option.value)].includes(value);
  }

  set(changes) {
    Object.assign(this.state, changes);
    if (changes.camera) {
      this.camera.look(changes.camera);
      this.fitting = true;
    }
    this.showTools();
    this.showSwatches();
    this.storePalettes();
    this.storeMoves();
    this.draw();
  }

  toggle(button, key) {
    if (!this.hidden.delete(key)) this.hidden.add(key);
    button.classList.toggle("off", this.hidden.has(key));
    this.storePalettes();
    this.drawSoon();
  }

  // Highlights elements. `alone` fades the rest, so that buried ones can be seen.
  choose(elements, alone = true) {
    this.chosen = new Set(elements);
    this.alone = alone && elements.length > 0;
    this.one("#card").hidden = !elements.length;
    this.one("#single").hidden = elements.length !== 1;
    this.one("#several").hidden = elements.length === 1;
    const first = this.elements[elements[0]];
    const fields = { ...first, use: this.useLabels[first?.use], count: elements.length };
    for (const slot of this.all("[data-field]")) slot.textContent = fields[slot.dataset.field] ?? "";
    this.one("#drawer").hidden = elements.length !== 1 || !packOf(elements[0]);
    if (!this.one("#drawer").hidden) showSheet(this.one("#drawer"), elements[0]);
    this.set({});
  }

  showTools() {
    const state = this.state;
    for (const key of ["view", "camera"]) {
      for (const button of this.all(`[data-${key}]`)) button.setAttribute("aria-pressed", button.dataset[key] === state[key]);
    }
    for (const input of this.all("[data-set]")) input[input.type === "checkbox" ? "checked" : "value"] = state[input.dataset.set];
    for (const part of this.all("[data-in]")) part.hidden = !part.dataset.in.split(" ").includes(state.view);
    this.one("#rating-note").hidden = !this.showsRatings;
    this.one("#full").setAttribute("aria-pressed", state.full);
    this.root.classList.toggle("full", state.full);
    this.root.classList.toggle("docked", state.docked && !state.full);
  }

  showSwatches() {
    const by = this.showsSteel ? "steel" : this.state.colour;
    const present = new Set(this.elements.map((element) => element[by]));
    // A scale is shown whole.
    const buttons = [...this.colours[by]].filter(([name]) => present.has(name) || ["utilisation", "steel"].includes(by)).map(([name, colour]) => {
      const [button, swatch] = [document.createElement("button"), document.createElement("i")];
      swatch.style.background = `rgb(${colour.map((value) => Math.round(255 * value))})`;
      button.append(swatch, this.labels[by]?.[name] ?? name);
      button.classList.toggle("off", this.hidden.has(`${by} ${name}`));
      button.onclick = () => this.toggle(button, `${by} ${name}`);
      return button;
    });
    this.one("#swatches").replaceChildren(...buttons);
  }

  solidState(element, index) {
    const { view, colour, ghost } = this.state;
    if (this.showsSteel) return (this.isolated.size ? this.isolated.has(index) : this.scene.framed[index]) ? FAINT : HIDDEN;
    if (this.chosen.has(index)) return CHOSEN;
    if (view !== "solids") {
      return (ghost && this.scene.framed[index]) || this.model.blockElements.has(index) ? FAINT : HIDDEN;
    }
    if (this.hidden.has(`${colour} ${element[colour]}`)) return HIDDEN;
    if (this.showsRatings && element[colour] === "unknown") return FAINT;
    return this.alone || (element.role === "ignored" && !this.scene.framed[index]) ? FAINT : PLAIN;
  }

  storePalettes() {
    const by = this.state.colour;
    // One more than there are elements, for what belongs to none.
    const [solids, model] = [0, 1].map(() => new Uint8Array(4 * (this.elements.length + 1)));
    model.fill(this.alone ? FAINT : PLAIN);
    if (this.showsSteel) this.storeSteelPalette();
    this.anyFaint = false;
    this.elements.forEach((element, index) => {
      const state = this.solidState(element, index);
      solids.set([...this.colours[by].get(element[by]).map((value) => 255 * value), state], 4 * index);
      if (state === CHOSEN) model[4 * index + 3] = CHOSEN;
      this.anyFaint ||= state === FAINT;
    });
    this.painter.store("solids palette", solids);
    this.painter.store("model palette", model);
  }

  // Only the bars of the chosen elements show, if those have any.
  storeSteelPalette() {
    this.isolated = new Set([...this.chosen].filter((element) => this.steel.hosts.has(element)));
    const palette = new Uint8Array(4 * (this.elements.length + 1)).fill(this.isolated.size ? HIDDEN : PLAIN);
    for (const element of this.isolated) palette[4 * element + 3] = PLAIN;
    this.painter.store("steel palette", palette);
  }

  storeMoves() {
    const { view, mode, buckling } = this.state;
    const name = { deflected: `case-${this.state.case}`, mode: `mode-${mode}`, buckling: `buckling-${buckling}` }[view];
    this.reaches = [];
    if (view === "plates") this.storeField(`field-${this.state.field}`);
    if (!name) return;
    const moves = this.model.moves(name);
    const { peak } = this.scene.shapes[name];
    this.amplitude = peak ? roundDown((1.4 * MOVEMENT_SHOWN * this.size) / peak) : 1;
    let level = (k) => Math.hypot(moves[k], moves[k + 1], moves[k + 2]) / peak;
    if (this.state.view === "deflected") {
      const drops = this.model.memberPoints.map((point) => -moves[4 * point + 2]);
      const [low, high] = [Math.min, Math.max].map((pick) => drops.reduce((a, b) => pick(a, b), 0));
      level = (k) => (-moves[k + 2] - low) / (high - low || 1);
      this.showScale("#ticks", 1000 * low, 1000 * high);
      this.one("#exaggeration").textContent = this.amplitude;
    } else if (peak) {
      this.amplitude = (MOVEMENT_SHOWN * this.size) / peak;
    }
    for (let k = 0; k < moves.length; k += 4) moves[k + 3] = level(k);
    this.painter.store("moves", moves);
    this.reaches = (this.showsMode ? [1, -1] : [1]).map((sign) =>
      this.model.cloud.map((value, k) => value + sign * this.amplitude * moves[k + Math.floor(k / 3)]),
    );
  }

  // Colours without movement.
  storeField(name) {
    const { low, high, step } = this.scene.shapes[name];
    this.painter.store("moves", this.model.levels(name, step));
    this.showScale("#force-ticks", low, high);
  }

  showScale(selector, low, high) {
    const decimals = clamp(2 - Math.floor(Math.log10(Math.max(Math.abs(high), Math.abs(low)) || 1)), 0, 6);
    const ticks = [0, 1, 2, 3, 4].map((k) => {
      const tick = document.createElement("span");
      tick.textContent = fixed(low + (k * (high - low)) / 4, decimals);
      return tick;
    });
    this.one(selector).replaceChildren(...ticks);
  }

  get showsRatings() { return this.state.view === "solids" && this.state.colour in this.scene.legends; }
  get showsSteel() { return this.state.view === "reinforcement"; }
  get steel() { return (this.steelLayers ??= steelLayers(this.painter, this.table, this.scene)); }
  get showsMode() { return ["mode", "buckling"].includes(this.state.view); }
  get swinging() { return this.showsMode && this.state.animate && this.inSight; }

  passes() {
    if (this.showsRatings) return ratedPasses(this.solids);
    if (this.state.view === "solids") return solidPasses(this.solids, this.anyFaint);
    const shown = (passes) => passes.filter(({ key }) => !this.hidden.has(key));
    if (this.showsSteel) return shown(steelPasses(this.steel, this.solids, this.camera.metresPerPixel));
    if (this.state.view === "model") return shown(modelPasses(this.model, this.solids));
    if (this.state.view === "plates") return fieldPasses(this.model);
    this.started = this.swinging ? (this.started ?? performance.now()) : undefined;
    const swing = this.swinging ? Math.cos((2 * Math.PI * (performance.now() - this.started)) / SWING_MS) : 1;
    return movedPasses(this.model, this.amplitude * swing);
  }

  drawSoon() {
    this.request ??= requestAnimationFrame(() => { this.request = undefined; this.draw(); });
  }

  draw() {
    const { canvas, camera } = this;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight];
    if (!width || !height) return;
    // More pixels than a plain screen has keep edges fine there and in print.
    const density = clamp(devicePixelRatio, 1.5, 2);
    const wanted = [width, height].map((pixels) => Math.round(pixels * density));
    if (canvas.width !== wanted[0] || canvas.height !== wanted[1]) [canvas.width, canvas.height] = wanted;
    if (this.fitting) camera.fit(this.framedClouds(), width, height);
    this.painter.draw(this.passes(), camera);
    this.showAxesAndRuler();
    if (this.swinging) this.drawSoon();
  }

  framedClouds() {
    if (this.showsSteel && this.isolated.size) return [this.solids, this.steel].map(({ cloud }) => cloud((element) => this.isolated.has(element)));
    // An element at fault must be in the picture even when it lies far from the rest.
    const strays = [...this.chosen].some((element) => !this.scene.framed[element]) && this.alone;
    const chosen = strays ? [this.solids.cloud((element) => this.chosen.has(element))] : [];
    return this.reaches.length ? [this.model.cloud, ...this.reaches] : [this.cloud, this.model.cloud, ...chosen];
  }

  showAxesAndRuler() {
    const [right, up] = this.camera.axes;
    this.all("#triad g").forEach((group, k) => {
      const [line, text] = group.children;
      group.style.opacity = Math.hypot(right[k], up[k]) < 0.15 ? 0 : 1;
      line.setAttribute("x2", 22 * right[k]);
      line.setAttribute("y2", -22 * up[k]);
      text.setAttribute("x", 31 * right[k]);
      text.setAttribute("y", -31 * up[k]);
    });
    const metres = roundDown(RULER_PIXELS * this.camera.metresPerPixel);
    this.one("#ruler span").textContent = metres;
    this.one("#ruler").style.width = `${(100 * metres) / this.camera.metresPerPixel / this.canvas.clientWidth}%`;
  }
}
