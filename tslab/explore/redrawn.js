// On a phone a figure's labels would shrink with it. So one that carries its numbers is drawn again at the screen's
// width, as an explorer is, and any other keeps a legible size in a box that scrolls. The book's style swaps them in.

const PHONE = matchMedia("screen and (max-width: 640px)"), seen = new WeakSet();

async function redraw(image) {
  const pack = await unpack(image.dataset.pack), box = Object.assign(document.createElement("div"), {className: "tslab-redrawn"});
  if (image.nextElementSibling?.matches(".tslab-redrawn")) image.nextElementSibling.remove();
  image.after(box);
  image.classList.add("tslab-replaced");
  new PictureView(box, []).show(pack, pack, {});
}

function letScroll(image) {
  const box = Object.assign(document.createElement("div"), {className: "tslab-wide"});
  box.style.setProperty("--width", `${image.getAttribute("width") ?? 720}px`);
  image.replaceWith(box);
  box.append(image);
}

function fitFigures() {
  if (!PHONE.matches) return;
  for (const image of document.querySelectorAll("article :is(img.tslab-figure[width], .cell_output > img):not(tslab-explorer *)")) {
    if (seen.has(image)) continue;
    seen.add(image);
    if (image.dataset.pack) redraw(image);
    else letScroll(image);
  }
}

new MutationObserver(fitFigures).observe(document.body, {childList: true, subtree: true});
PHONE.onchange = fitFigures;
fitFigures();
