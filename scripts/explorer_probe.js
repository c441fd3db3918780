// Watches an explorer while Python presses real keys. `nextKey` focuses the next control, and names the key that moves it.
async explorer => {
  const frame = () => new Promise(requestAnimationFrame);
  await explorer.ready;
  const slide = explorer.closest(".slides > section"), name = explorer.pack.function, faults = [];
  if (slide) {
    Reveal.slide(Reveal.getIndices(slide).h);
    for (let k = 0; k < 3; k++) await frame();
  }
  for (let fold = explorer; (fold = fold.parentElement.closest("details")); ) fold.open = true;

  const setting = () => explorer.call.textContent;
  const drawn = () => [...explorer.picture.querySelectorAll("path, img")].map(part => part.getAttribute("d") ?? part.src);
  const view = () => [drawn(), explorer.html, explorer.caption.textContent, explorer.trouble.textContent].join();
  const keyFor = control => {
    if (control.type === "range") return control.value === control.max ? "ArrowLeft" : "ArrowRight";
    if (control.matches("select")) return control.selectedIndex ? "ArrowUp" : "ArrowDown";
    return control.matches(".tslab-handle") ? "ArrowRight" : "Space";
  };

  // Reset comes last, so that it has something to undo.
  const controls = [".tslab-handle", ".tslab-controls :is(input, select, button):not([hidden])"]
    .flatMap(kind => [...explorer.querySelectorAll(kind)]);

  function* keys() {
    const start = setting(), views = new Set([view()]);
    if (!drawn().length && !explorer.html) faults.push(`${name} shows nothing`);
    for (const control of controls) {
      const before = setting(), label = control.ariaLabel ?? control.textContent;
      control.focus({preventScroll: true});
      if (!label) faults.push(`${name} has a control with no name`);
      if (control.tabIndex < 0 || document.activeElement !== control) {
        faults.push(`${name}: Tab cannot reach "${label}"`);
        continue;
      }
      yield keyFor(control);
      // A ring may be at the end of its way, and the menu of slices need move no slider.
      if (control.matches(".tslab-handle") && setting() === before) yield "ArrowLeft";
      if (control.closest(".tslab-slices")) continue;
      if (label === "Reset" ? setting() !== start : setting() === before) faults.push(`${name}: "${label}" does nothing`);
      if (label !== "Reset") views.add(view());
      if (slide && Reveal.getCurrentSlide() !== slide) return void faults.push(`${name}: "${label}" changes the slide`);
    }
    if (views.size < 2) faults.push(`${name} looks the same wherever its controls are`);
    document.activeElement.blur();
  }

  const remaining = keys();
  return {faults, nextKey: () => remaining.next().value};
}
