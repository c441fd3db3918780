// Rings that the reader drags in a panel. _handles.py lists a ring's places, and a drag chooses the nearest.

const ARROWS = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1]};
// A setting that moves the ring's other points, such as a second root, counts as up to this many pixels further away.
const DISTURBANCE = 8;

function nearestIndex(values, wanted) {
  return values.reduce((best, value, k) => Math.abs(value - wanted) < Math.abs(values[best] - wanted) ? k : best, 0);
}

const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

class Handle {
  constructor({label, axes, places}, panel, onmove) {
    Object.assign(this, {axes, places, panel, onmove, grabbed: 0});
    const [x, y] = places[0][0];
    this.along = y === null ? "x" : x === null ? "y" : "xy";
    this.ring = element(panel, "div", {className: "tslab-handle", tabIndex: 0, title: `Drag ${label}`});
    // The last attribute keeps JupyterLab from taking the arrow keys for itself.
    const attributes = {role: "slider", "aria-label": `Drag ${label}`, "data-along": this.along, "data-lm-suppress-shortcuts": true};
    for (const [name, value] of Object.entries(attributes)) this.ring.setAttribute(name, value);
    this.ring.onkeydown = event => this.step(event);
  }

  // In the panel's own pixels. A ring that moves along one axis rides on that axis.
  pixels([x, y]) {
    const {left, top, across, up, xlim, ylim, logs} = this.panel.plot;
    const share = (at, [low, high], log) =>
      at === null ? 0 : Math.min(1, Math.max(0, ((log ? Math.log10(at) : at) - low) / (high - low)));
    return [left + across * share(x, xlim, logs[0]), top + up * (1 - share(y, ylim, logs[1]))];
  }

  points(at = this.at) {
    return this.places[this.axes.reduce((index, {values}, k) => index * values.length + at[k], 0)].map(point => this.pixels(point));
  }

  show(setting) {
    this.at = this.axes.map(({name, values}) => nearestIndex(values, setting[name]));
    const points = this.points(), [x, y] = points[this.grabbed] ?? points[this.grabbed = 0], {width, height} = this.panel.plot;
    Object.assign(this.ring.style, {left: `${100 * x / width}%`, top: `${100 * y / height}%`});
    const moving = this.axes.map((axis, k) => ({...axis, k})).filter(({given}) => !given), {values, k} = moving[0];
    const valuetext = moving.map(({label, shown, k}) => `${label} = ${shown[this.at[k]]}`).join(", ");
    const state = {valuenow: values[this.at[k]], valuemin: Math.min(...values), valuemax: Math.max(...values), valuetext};
    for (const [name, value] of Object.entries(state)) this.ring.setAttribute(`aria-${name}`, value);
  }

  gap(point, pointer) {
    return this.along === "xy" ? distance(point, pointer) : Math.abs(point[+(this.along === "y")] - pointer[+(this.along === "y")]);
  }

  // Takes hold of its point that is nearest to the pointer, and says how far away that is.
  grab(pointer) {
    const gaps = this.points().map(point => this.gap(point, pointer));
    this.grabbed = gaps.indexOf(Math.min(...gaps));
    return gaps[this.grabbed];
  }

  // Moves to the setting that has the point of least cost.
  choose(cost) {
    const other = (points, k) => points.find((_, j) => j !== k), was = other(this.points(), this.grabbed);
    const disturbance = now => was && now ? Math.min(0.3 * distance(was, now), DISTURBANCE) : was || now ? DISTURBANCE : 0;
    const settings = this.axes.reduce((all, {values, given}, k) =>
      all.flatMap(at => given ? [[...at, this.at[k]]] : values.map((_, j) => [...at, j])), [[]]);
    let best = {cost: Infinity};
    for (const at of [this.at, ...settings]) {
      this.points(at).forEach((point, k, points) => {
        const total = cost(point) + disturbance(other(points, k));
        if (total < best.cost) best = {cost: total, at, k};
      });
    }
    if (!best.at) return;
    this.grabbed = best.k;
    const changes = this.axes.flatMap(({name, values}, k) => best.at[k] === this.at[k] ? [] : [[name, values[best.at[k]]]]);
    if (changes.length) this.onmove(Object.fromEntries(changes));
  }

  follow(pointer) {
    this.choose(point => this.gap(point, pointer));
  }

  step(event) {
    if (!ARROWS[event.key] || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    event.stopPropagation();
    const [right, down] = ARROWS[event.key], [x, y] = this.points()[this.grabbed];
    const [dx, dy] = {xy: [right, down], x: [right - down, 0], y: [0, down - right]}[this.along];
    this.choose(point => {
      const ahead = (point[0] - x) * dx + (point[1] - y) * dy, aside = (point[0] - x) * dy - (point[1] - y) * dx;
      return ahead > 0.01 ? ahead + 3 * Math.abs(aside) : Infinity;
    });
  }
}

// A press anywhere on the axes takes the nearest ring there. A finger that goes up or down scrolls the page instead,
// unless it began on a ring.
function followPointers(panel, handles) {
  let drag = null;
  const pointer = ({clientX, clientY}) => {
    const box = panel.getBoundingClientRect(), {width, height} = panel.plot;
    return [(clientX - box.x) * width / box.width, (clientY - box.y) * height / box.height];
  };
  panel.onpointerdown = event => {
    const from = pointer(event), {left, top, across, up} = panel.plot, ring = handles.find(({ring}) => ring === event.target);
    const inside = from[0] >= left && from[0] <= left + across && from[1] >= top && from[1] <= top + up;
    if (event.button || !event.isPrimary || !(ring || inside)) return;
    const gaps = handles.map(handle => handle.grab(from)), handle = handles[gaps.indexOf(Math.min(...gaps))];
    // A ring is carried from where it was taken, so that taking it does not move it.
    const [x, y] = ring ? handle.points()[handle.grabbed] : from;
    drag = {handle, from, offset: [x - from[0], y - from[1]], begun: Boolean(ring) || event.pointerType === "mouse"};
    panel.setPointerCapture(event.pointerId);
    if (drag.begun) handle.ring.focus({preventScroll: true, focusVisible: false});
    if (drag.begun && !ring) handle.follow(from);
  };
  panel.onmousedown = event => drag && event.preventDefault();
  panel.onpointermove = event => {
    if (!drag || !event.isPrimary) return;
    const [x, y] = pointer(event);
    drag.begun ||= Math.abs(x - drag.from[0]) > Math.max(8, Math.abs(y - drag.from[1]));
    if (drag.begun) drag.handle.follow([x + drag.offset[0], y + drag.offset[1]]);
  };
  panel.onpointerup = event => {
    if (drag && !drag.begun) drag.handle.follow(pointer(event));
    drag = null;
  };
  panel.onpointercancel = () => drag = null;
}
