// <tslab-explorer>: controls over the frames that _static.py packed. It needs no kernel and no network.

const SLIDER_KEYS = {ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1, PageDown: -3, PageUp: 3, Home: -Infinity, End: Infinity};
const FEWEST_UNMARKED = 9;

const listed = words => words.length > 1 ? `${words.slice(0, -1).join(", ")} and ${words.at(-1)}` : words[0];

class Explorer extends HTMLElement {
  connectedCallback() {
    this.ready ??= this.start();
  }

  async start() {
    this.pack = await unpack(this.dataset.pack);
    const part = (name, properties) => element(this, "div", {className: `tslab-${name}`, ...properties});
    const controls = part("controls");
    this.picture = part("picture");
    this.extra = part("extra");
    const spoken = part("spoken", {ariaLive: "polite"});
    this.trouble = element(spoken, "div", {className: "tslab-doubt"});
    this.note = element(spoken, "div", {className: "tslab-doubt"});
    this.caption = element(spoken, "div", {className: "tslab-caption"});
    [this.call, this.code] = [part("code"), part("code")];
    const buttons = Object.assign(document.createElement("div"), {className: "tslab-buttons"});
    this.updates = this.pack.controls.map((control, k) => this.addControl(controls, buttons, control, k));
    if (this.pack.slices.length > 1) this.updates.push(this.addSliceMenu(controls));
    element(buttons, "button", {type: "button", textContent: "Reset", onclick: () => this.reset()});
    controls.append(buttons);
    this.view = new PictureView(this.picture, this.pack.handles, changes => this.drag(changes));
    this.reset();
    addEventListener("beforeprint", () => this.print(true));
    addEventListener("afterprint", () => this.print(false));
    const paper = matchMedia("print");
    paper.onchange = () => this.print(paper.matches);
    this.print(paper.matches);
  }

  // Paper shows the opening setting, and the reader's own comes back afterwards.
  print(printing) {
    if (printing === Boolean(this.view.printing)) return;
    this.view.printing = printing;
    if (!printing) return Object.assign(this, this.beforePrinting).show();
    this.beforePrinting = {at: this.at, slice: this.slice, verdicts: this.verdicts, frame: this.frame};
    this.reset();
  }

  // The positions, with those that a slice holds put where it holds them.
  within(slice, at) {
    return at.map((position, k) => this.pack.slices[slice][this.pack.controls[k].name] ?? position);
  }

  // Sets controls by their numbers. If this slice holds one of them, it turns to the slice that disturbs fewest others.
  move(changes, slices = [this.slice, ...this.pack.slices.keys()]) {
    const wanted = Object.assign([...this.at], changes), {controls} = this.pack;
    const disturbed = slice => this.within(slice, wanted).flatMap((position, k) => position === wanted[k] ? [] : [k]);
    const cost = slice => disturbed(slice).reduce((sum, k) => sum + (k in changes ? controls.length : 1), 0);
    this.slice = slices.reduce((best, slice) => cost(slice) < cost(best) ? slice : best);
    this.at = this.within(this.slice, wanted);
    const moved = disturbed(this.slice).map(k => `${controls[k].label} = ${controls[k].shown[this.at[k]]}`);
    if (moved.length) this.note.textContent = `Only some sliders move together on this page, so it has set ${listed(moved)}.`;
    else if (this.noteSlice !== this.slice) this.note.textContent = "";
    this.noteSlice = this.slice;
    this.show();
  }

  drag(changes) {
    const number = name => this.pack.controls.findIndex(control => control.name === name);
    this.move(Object.fromEntries(Object.entries(changes).map(([name, value]) => [number(name), this.values(name).indexOf(value)])));
  }

  // Of a control that has a ring.
  values(name) {
    return this.pack.handles.flatMap(handle => handle.axes).find(axis => axis.name === name)?.values;
  }

  addSliceMenu(parent) {
    const {controls, slices} = this.pack, sliced = controls.filter(({name}) => slices.some(held => name in held));
    const row = element(parent, "label", {className: "tslab-slices"});
    element(row, "span", {textContent: "Move together", className: "tslab-label"});
    const menu = element(row, "select", {onchange: () => this.move({}, [menu.selectedIndex])});
    for (const held of slices) {
      const moving = listed(sliced.filter(({name}) => !(name in held)).map(({label}) => label));
      const away = sliced.filter(({name, start}) => (held[name] ?? start) !== start);
      const where = away.length ? `, at ${away.map(({name, label, shown}) => `${label} = ${shown[held[name]]}`).join(", ")}` : "";
      element(menu, "option", {textContent: moving + where});
    }
    return () => menu.selectedIndex = this.slice;
  }

  // Returns a function that makes the control show its position.
  addControl(controls, buttons, {kind, name, label, shown, stops, resets}, k) {
    const move = position => this.move({[k]: position});
    if (kind === "button") {
      const onclick = () => {
        const back = this.pack.controls.flatMap((other, j) => resets.includes(other.name) ? [[j, other.default]] : []);
        this.move({...Object.fromEntries(back), [k]: (this.at[k] + 1) % shown.length});
      };
      element(buttons, "button", {type: "button", name, textContent: label, onclick, hidden: shown.length < 2});
      return () => {};
    }
    const row = element(controls, "label", {className: `tslab-${kind}`}), common = {name, ariaLabel: label};
    const words = element(row, "span", {textContent: label, className: "tslab-label"});
    if (kind !== "toggle") words.style.width = `${this.labelWidth()}ch`;
    if (shown.length < 2) {
      element(row, "span", {textContent: `${shown[0]} (moves in JupyterLab)`, className: "tslab-fixed"});
      return () => {};
    }
    if (kind === "toggle") {
      const box = element(row, "input", {type: "checkbox", ...common, onchange: () => move(+box.checked)});
      row.prepend(box);
      return () => box.checked = this.at[k] === 1;
    }
    if (kind === "menu") {
      const menu = element(row, "select", {...common, onchange: () => move(menu.selectedIndex)});
      shown.forEach(textContent => element(menu, "option", {textContent}));
      return () => menu.selectedIndex = this.at[k];
    }
    return this.addSlider(row, common, stops, shown, k);
  }

  // The thumb stands at its true value, and goes from stop to stop.
  addSlider(row, common, stops, shown, k) {
    const slider = element(row, "input", {type: "range", min: stops[0], max: stops.at(-1), step: "any", ...common});
    // A mark at each stop tells the reader that a short slider will step.
    if (stops.length < FEWEST_UNMARKED) {
      const marks = element(row, "datalist", {id: `${CLIP}-${clips++}`});
      stops.forEach(value => element(marks, "option", {value}));
      slider.setAttribute("list", marks.id);
    }
    const readout = element(row, "span", {ariaHidden: "true", className: "tslab-readout"});
    readout.style.minWidth = `${Math.max(5, ...shown.map(words => words.length))}ch`;
    const update = () => {
      slider.value = stops[this.at[k]];
      slider.ariaValueText = readout.textContent = shown[this.at[k]];
    };
    const go = position => {
      const stop = Math.max(0, Math.min(stops.length - 1, position));
      if (stop === this.at[k]) update();
      else this.move({[k]: stop});
    };
    let pointed = false;
    slider.onpointerdown = () => pointed = true;
    slider.onblur = () => pointed = false;
    slider.oninput = () => {
      // A screen reader asks for a nudge, which would otherwise round back to where it began.
      const nearest = nearestIndex(stops, slider.valueAsNumber), nudged = !pointed && nearest === this.at[k];
      go(nudged ? nearest + Math.sign(slider.valueAsNumber - stops[nearest]) : nearest);
    };
    slider.onkeydown = event => {
      if (!(event.key in SLIDER_KEYS) || event.altKey || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      go(this.at[k] + SLIDER_KEYS[event.key]);
    };
    return update;
  }

  labelWidth() {
    const aligned = this.pack.controls.filter(({kind}) => kind === "slider" || kind === "menu");
    return Math.min(16, Math.max(...aligned.map(({label}) => label.length)) + 1);
  }

  reset() {
    this.at = this.pack.controls.map(control => control.start);
    this.verdicts = new Map();
    this.note.textContent = "";
    this.slice = 0;
    this.move({});
  }

  // Only the first guess after each press of a button counts.
  score(right) {
    const deal = this.at.filter((_, k) => this.pack.controls[k].kind === "button").join();
    if (right !== undefined && !this.verdicts.has(deal)) this.verdicts.set(deal, right);
    const marks = [...this.verdicts.values()];
    return marks.length ? `Score: ${marks.filter(Boolean).length} of ${marks.length}.` : "";
  }

  show() {
    const {controls, frames, shared} = this.pack;
    const frame = frames[this.at.join()];
    const words = name => shared[frame[name]] ?? "";
    const settings = controls.map(({name, literals}, k) => `${name}=${literals[this.at[k]]}`);
    this.updates.forEach(update => update());
    this.trouble.textContent = words("trouble");
    this.caption.textContent = `${words("caption")} ${this.score(frame.right)}`.trim();
    this.call.textContent = `${this.pack.function}(${settings.join(", ")})`;
    this.code.textContent = words("code");
    this.showExtra(words("html"));
    // The last picture stays, faded, so that the page does not jump under the reader's hand.
    this.classList.toggle("tslab-refused", Boolean(frame.refused));
    if (!frame.refused) this.frame = frame;
    this.dataset.rows ??= this.frame?.rows?.length ?? 0;
    const setting = controls.map(({name}, k) => [name, this.values(name)?.[this.at[k]]]);
    this.view.show(this.pack, this.frame ?? {}, Object.fromEntries(setting));
  }

  showExtra(html) {
    if (html === (this.html ?? "")) return;
    window.MathJax?.typesetClear?.([this.extra]);
    this.extra.innerHTML = this.html = html;
    window.MathJax?.startup?.promise?.then(() => MathJax.typesetPromise([...this.extra.querySelectorAll(".math")]));
  }
}

if (!customElements.get("tslab-explorer")) customElements.define("tslab-explorer", Explorer);
