// Marks each box that scrolls sideways with the sides on which there is more, and lets the keyboard reach it.
(() => {
  const BOXES = "div.math, .tslab-equation, .tslab-table, .tslab-extra, .pst-scrollable-table-container, .tslab-wide, "
    + ".tslab-view, .cell_output .output, .tslab, pre, span.math";
  // A formula's last letter may lean out of its box by a little.
  const SLACK = 2;
  // A formula within a line is cut only if it fills the line.
  const NARROWEST = 150;
  const reached = new WeakSet();

  function sides(box) {
    // To measure a box in a closed fold, the browser would have to lay the fold out.
    if (!box.checkVisibility()) return "";
    const spare = box.scrollWidth - box.clientWidth;
    if (spare <= SLACK || box.clientWidth < NARROWEST || getComputedStyle(box).overflowX === "visible") return "";
    return [box.scrollLeft > SLACK && "left", box.scrollLeft < spare - SLACK && "right"].filter(Boolean).join(" ");
  }

  function mark(box, more) {
    if (more === (box.dataset.more ?? "")) return;
    if (more) box.dataset.more = more;
    else delete box.dataset.more;
    if (more && !box.hasAttribute("tabindex")) reached.add(box);
    if (reached.has(box)) more ? box.tabIndex = 0 : box.removeAttribute("tabindex");
  }

  let waiting = false;
  function markAll() {
    if (waiting) return;
    waiting = true;
    requestAnimationFrame(() => {
      waiting = false;
      // All are measured before any is changed, or each change would lay the page out again.
      [...document.querySelectorAll(BOXES)].map(box => [box, sides(box)]).forEach(([box, more]) => mark(box, more));
    });
  }

  // Formulas are typeset, proofs unfolded and exercises dealt after the page has loaded.
  new ResizeObserver(markAll).observe(document.body);
  new MutationObserver(changes => changes.every(({target}) => target.closest?.(".tslab-picture")) || markAll())
    .observe(document.body, {childList: true, subtree: true});
  document.fonts.addEventListener("loadingdone", markAll);
  addEventListener("toggle", markAll, true);
  addEventListener("scroll", ({target}) => target.matches?.(BOXES) && mark(target, sides(target)), true);
})();
