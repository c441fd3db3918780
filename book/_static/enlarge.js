// A tap on a figure shows it over the whole screen, and another puts it away.
(() => {
  const FIGURE = "article :is(img.tslab-figure, .cell_output > img, .tslab-redrawn):not(tslab-explorer *, a *, label *, button *)";

  addEventListener("click", ({target}) => {
    const figure = target.closest?.(FIGURE);
    if (!figure) return;
    const image = figure.matches("img") ? figure : figure.previousElementSibling;
    const dialog = Object.assign(document.createElement("dialog"), {className: "tslab-enlarged", ariaLabel: "Enlarged figure"});
    const close = Object.assign(document.createElement("button"), {type: "button", textContent: "Close"});
    const large = Object.assign(new Image(), {src: image.src, alt: image.alt});
    large.style.setProperty("--width", `${image.getAttribute("width") ?? image.naturalWidth}px`);
    const view = Object.assign(document.createElement("div"), {className: "tslab-view"});
    view.append(large);
    dialog.append(close, view);
    dialog.onclick = () => dialog.close();
    dialog.onclose = () => dialog.remove();
    document.body.append(dialog);
    dialog.showModal();
  });
})();
