// Draws one packed panel as SVG, at the size in pixels that it has on the page. Words are only ever set as text.

const INK = "#222222", GREY = "#808080", PIXELS_A_POINT = 100 / 72, LINE = 17;
// Each widget in a notebook has its own copy of this script, and their names must not meet.
const CLIP = `tslab-clip-${Math.random().toString(36).slice(2)}`;
let clips = 0;

function add(parent, tag, attributes = {}, words = "") {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = words;
  return parent ? parent.appendChild(node) : node;
}

function element(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

const ruler = document.createElement("canvas").getContext("2d");

function breadth(words, font = "12px") {
  ruler.font = `${font} sans-serif`;
  return ruler.measureText(words).width;
}

function roundTicks(limits, most, whole) {
  const low = Math.min(...limits), high = Math.max(...limits), rough = (high - low) / Math.max(most, 2);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(power * [1, 2, 5, 10].find(size => size * power >= rough * 0.999), whole ? 1 : 0);
  const places = Math.max(0, -Math.floor(Math.log10(step) + 1e-9)), first = Math.ceil(low / step - 1e-9);
  const extreme = Math.max(-low, high) >= 1e7 || places > 6;
  return Array.from({length: Math.floor(high / step + 1e-9) - first + 1}, (_, k) => {
    const at = (first + k) * step;
    const words = !extreme ? at.toFixed(places) : at ? Number(at.toPrecision(12)).toExponential() : "0";
    return [at, words.replace("e+", "e").replaceAll("-", "−")];
  });
}

function uncrowded(ticks, limits, width) {
  const inside = ticks.filter(([at]) => (at - limits[0]) * (at - limits[1]) <= 0);
  if (inside.length < 2) return inside;
  const gap = Math.abs((inside.at(-1)[0] - inside[0][0]) / (limits[1] - limits[0])) * width / (inside.length - 1);
  const stride = Math.ceil((Math.max(...inside.map(([, words]) => breadth(words))) + 6) / gap);
  return inside.filter((_, k) => k % stride === 0);
}

function positions(steps, origin, scale) {
  let total = 0;
  return steps.map(step => step === null ? null : Math.round(10 * (origin + scale * (total += step))) / 10);
}

function markerPath(marker, r) {
  return {
    o: `m${-r},0a${r},${r} 0 1 0 ${2 * r},0a${r},${r} 0 1 0 ${-2 * r},0`,
    x: `m${-r},${-r}l${2 * r},${2 * r}m0,${-2 * r}l${-2 * r},${2 * r}`,
    s: `m${-r},${-r}h${2 * r}v${2 * r}h${-2 * r}z`,
    "^": `m0,${-r}l${r},${2 * r}h${-2 * r}z`,
  }[marker];
}

function drawMark(parent, style, xs, ys) {
  const {color, alpha: opacity, marker} = style, known = k => xs[k] != null && ys[k] != null;
  const each = draw => xs.map((x, k) => known(k) ? draw(x, ys[k], k) : "").join("");
  const joined = () => each((x, y, k) => `${known(k - 1) ? "L" : "M"}${x},${y}`);
  if (style.kind === "Fill") return add(parent, "path", {d: joined(), fill: color, opacity});
  if (style.kind === "Words") {
    const look = {fill: color, "font-size": style.size * PIXELS_A_POINT, "text-anchor": "middle", dy: ".35em"};
    return each((x, y, k) => add(parent, "text", {x, y, ...look}, style.words[k]));
  }
  if (style.width) {
    const width = style.width * PIXELS_A_POINT, dashes = style.dashed ? `${3.7 * width} ${1.6 * width}` : "none";
    const stroke = {stroke: color, "stroke-width": width, "stroke-dasharray": dashes, "stroke-linejoin": "round"};
    add(parent, "path", {d: joined(), fill: "none", opacity, ...stroke});
  }
  if (marker) {
    const shape = markerPath(marker, +(style.size * PIXELS_A_POINT / 2).toFixed(2));
    const paint = marker === "x" ? {stroke: color, "stroke-width": 2.5, fill: "none"} : {fill: color};
    // Translucent points are drawn one by one, so that they darken where they pile up.
    if (opacity < 1) each((x, y) => add(parent, "path", {d: `M${x},${y}${shape}`, opacity, ...paint}));
    else add(parent, "path", {d: each((x, y) => `M${x},${y}${shape}`), ...paint});
  }
}

// The title and the legend, wrapped to the width. Returns their height.
function drawHeading(svg, title, styles, left, width) {
  let y = 0, x = Infinity, line = null;
  for (const word of title.match(/\n|\S+/g) ?? []) {
    if (word === "\n") line = null;
    else if (line && left + breadth(`${line.textContent} ${word}`, "bold 14px") <= width) line.textContent += ` ${word}`;
    else line = add(svg, "text", {x: left, y: y += LINE, "font-size": 14, "font-weight": "bold"}, word);
  }
  for (const style of styles.filter(style => style.label)) {
    const room = 34 + breadth(style.label);
    if (x + room > width + 10) [x, y] = [left, y + LINE];
    if (style.kind === "Fill") drawMark(svg, style, [x, x + 17, x + 17, x], [y - 9, y - 9, y, y]);
    else if (style.width) drawMark(svg, {...style, marker: null}, [x, x + 17], [y - 4, y - 4]);
    else drawMark(svg, style, [x + 9], [y - 4]);
    add(svg, "text", {x: x + 22, y}, style.label);
    x += room;
  }
  return y;
}

// Gives the SVG, its size, and where its axes are.
function drawPanel({shared, units}, number, width, height) {
  const [frame, ...marks] = shared[number], {title, xlabel, ylabel, xlim, ylim, whole, square, ticks, logs} = shared[frame];
  const svg = add(null, "svg", {preserveAspectRatio: "none", "font-size": 12, "font-family": "sans-serif", fill: INK});
  const yticks = shared[frame].levels ?? roundTicks(ylim, height > 200 ? 6 : 5, false);
  const margin = Math.max(30, ...yticks.map(([, words]) => breadth(words))) + 26;
  const top = drawHeading(svg, title, marks.map(([style]) => shared[style]), margin, width) + 9;
  let across = Math.max(width - margin - 12, 20), up = Math.max(height - top - (xlabel ? 42 : 26), 60);
  if (square) {
    const ratio = Math.abs((xlim[1] - xlim[0]) / (ylim[1] - ylim[0]));
    across = Math.min(across, up * ratio);
    up = across / ratio;
  }
  const left = margin, bottom = top + up, share = (at, [low, high]) => (at - low) / (high - low);
  height = Math.max(height, bottom + (xlabel ? 42 : 26));
  svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
  for (const [at, words] of yticks) {
    const y = bottom - up * share(at, ylim);
    add(svg, "path", {d: `M${left},${y}h${across}`, stroke: "#e8e8e8"});
    add(svg, "text", {x: left - 6, y, dy: ".35em", "text-anchor": "end"}, words);
  }
  for (const [at, words] of uncrowded(ticks ?? roundTicks(xlim, Math.min(across / 42, 8), whole), xlim, across)) {
    const x = left + across * share(at, xlim);
    add(svg, "path", {d: `M${x},${bottom}v4`, stroke: GREY});
    add(svg, "text", {x, y: bottom + 17, "text-anchor": "middle"}, words);
  }
  add(svg, "path", {d: `M${left},${top}V${bottom}h${across}`, stroke: GREY, fill: "none"});
  const label = {"text-anchor": "middle", "font-size": 13};
  add(svg, "text", {x: left + across / 2, y: bottom + 34, ...label}, xlabel);
  add(svg, "text", {transform: `translate(12,${top + up / 2}) rotate(-90)`, ...label}, ylabel);
  const id = `${CLIP}-${clips++}`;
  add(add(svg, "clipPath", {id}), "rect", {x: left, y: top, width: across, height: up});
  const inside = add(svg, "g", {"clip-path": `url(#${id})`, class: "tslab-marks"});
  for (const [style, x, y] of marks) {
    const xs = positions(shared[x], left, across / units[0]), ys = positions(shared[y], bottom, -up / units[1]);
    drawMark(inside, shared[style], xs, ys);
  }
  return {svg, width, height, left, top, across, up, xlim, ylim, logs};
}
