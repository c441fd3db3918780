// Lays a packed picture out in a box, with its rings. A page of the book and a notebook both draw through this.

const NARROWEST_PANEL = 215, SHORTEST_PANEL = 125, TALLEST_STACKED = 200, PRINTED_WIDTH = 700;
// The most that a row's height may be of its width.
const TALLEST_SHAPE = 0.7;
// What JupyterLab's bars take of the window's height.
const BARS = 150;

async function unpack(text) {
  const bytes = Uint8Array.from(atob(text), character => character.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

class PictureView {
  // `onmove` is given the values that a drag has changed, by name.
  constructor(box, handles, onmove) {
    Object.assign(this, {box, packedHandles: handles, onmove, panels: [], handles: [], frame: {}, setting: {}});
    const refit = () => String(this.room()) !== this.drawnRoom && this.draw();
    this.observer = new ResizeObserver(() => requestAnimationFrame(refit));
    this.observer.observe(box);
  }

  show(pack, frame, setting) {
    Object.assign(this, {pack, frame, setting});
    this.draw();
  }

  showRings(setting) {
    this.setting = setting;
    this.handles.forEach(handle => handle.show(setting));
  }

  // A slide sets --tslab-fill: the picture is magnified by about that much, and takes the height of its box.
  // Presentation mode sets --tslab-scale: it is magnified as far as the window allows.
  room() {
    const style = getComputedStyle(this.box), fill = Number(style.getPropertyValue("--tslab-fill"));
    const scale = Number(style.getPropertyValue("--tslab-scale"));
    if (this.printing && !fill) return [PRINTED_WIDTH, 0, 0, 0];
    return [this.box.clientWidth, fill ? this.box.clientHeight : scale && innerHeight - BARS, fill, scale];
  }

  // For each panel: its number, how many stand abreast, its height on the screen, and its magnification.
  layout(rows, height, [width, depth, fill, scale]) {
    const narrowest = width / Math.max(...rows.map(row => row.length));
    if (fill || (scale && narrowest >= NARROWEST_PANEL)) {
      const tall = fill ? (depth - 1) / rows.length : Math.min(scale * height, depth / rows.length);
      const zoom = Math.min(fill || scale, narrowest / NARROWEST_PANEL, tall / SHORTEST_PANEL);
      return rows.flatMap(row => row.map(number => [number, row.length, tall, zoom]));
    }
    const stacked = width < 2 * NARROWEST_PANEL && rows.flat().length > 1;
    height = Math.min(height, Math.max(TALLEST_SHAPE * width, TALLEST_STACKED));
    return rows.flatMap(row => {
      const abreast = width / row.length >= NARROWEST_PANEL ? row.length : 1;
      return row.map(number => [number, abreast, stacked || abreast < row.length ? Math.min(height, TALLEST_STACKED) : height, 1]);
    });
  }

  // The panels' boxes last from frame to frame, or a ring would lose the pointer and the focus.
  makePanels(count) {
    this.box.replaceChildren();
    this.panels = Array.from({length: count}, () => element(this.box, "div", {className: "tslab-panel"}));
    this.handles = this.panels.flatMap((panel, k) => {
      add(panel, "svg");
      const handles = this.packedHandles.filter(each => each.panel === k).map(each => new Handle(each, panel, this.onmove));
      if (handles.length) followPointers(panel, handles);
      return handles;
    });
  }

  draw() {
    const {rows = [], image, alt, height} = this.frame;
    this.box.hidden = !image && !rows.length;
    const room = this.room(), [width, depth, fill] = room;
    this.drawnRoom = String(room);
    if (rows.length && (!width || (fill && !depth))) return;
    if (rows.flat().length !== this.panels.length) this.makePanels(rows.flat().length);
    if (image) {
      const properties = {src: image.source, width: image.width, alt: image.alt, className: "tslab-figure"};
      return Object.assign(this.box.querySelector("img") ?? element(this.box, "img"), properties);
    }
    this.layout(rows, height, room).forEach(([number, abreast, tall, zoom], k) => {
      const panel = this.panels[k], {svg} = panel.plot = drawPanel(this.pack, number, width / abreast / zoom, tall / zoom);
      panel.style.width = `${Math.floor(1e4 / abreast) / 100}%`;
      if (fill) svg.style.height = `${tall}px`;
      // The first panel speaks for them all.
      const speech = k ? {"aria-hidden": true} : {role: "img", "aria-label": this.pack.shared[alt]};
      for (const [name, value] of Object.entries(speech)) svg.setAttribute(name, value);
      panel.firstChild.replaceWith(svg);
    });
    this.showRings(this.setting);
  }
}
