// Shows a term's definition while its link is under the mouse or has the focus. A finger's first tap shows it too.
(() => {
  const GAP = 8;
  const tip = Object.assign(document.createElement("div"), {id: "tslab-definition", role: "tooltip", hidden: true});
  document.body.append(tip);
  const termAt = ({target}) => target.closest?.("a.tslab-term");
  let current = null, leaving = null, firstTap = false;

  function write(parent, words) {
    words.split("$").forEach((part, k) => parent.append(
      k % 2 ? Object.assign(document.createElement("span"), {className: "math", textContent: `\\(${part}\\)`}) : part));
    return parent;
  }

  function hide() {
    current?.removeAttribute("aria-describedby");
    current = null;
    tip.hidden = true;
  }

  async function show(link) {
    clearTimeout(leaving);
    if (link === current) return;
    hide();
    current = link;
    window.MathJax?.typesetClear?.([tip]);
    tip.replaceChildren(write(document.createElement("b"), `${link.dataset.term}. `));
    write(tip, link.dataset.definition);
    link.setAttribute("aria-describedby", tip.id);
    // MathJax measures the text around a formula, so the box is laid out, unseen, while it works.
    tip.style.cssText = "opacity: 0; left: 0; top: 0";
    tip.hidden = false;
    if (tip.querySelector(".math")) await window.MathJax?.startup?.promise?.then(() => MathJax.typesetPromise([tip]));
    if (link !== current) return;
    const {left, top, bottom} = link.getBoundingClientRect(), {offsetWidth: width, offsetHeight: height} = tip;
    const x = Math.max(GAP, Math.min(left, document.documentElement.clientWidth - width - GAP));
    const y = bottom + height + 2 * GAP < innerHeight ? bottom + GAP : top - height - GAP;
    tip.style.cssText = `left: ${x + scrollX}px; top: ${y + scrollY}px`;
  }

  addEventListener("pointerover", event => {
    if (event.pointerType === "touch") return;
    clearTimeout(leaving);
    if (termAt(event)) show(termAt(event));
    else if (current && current !== document.activeElement && !tip.contains(event.target)) leaving = setTimeout(hide, 200);
  });
  addEventListener("pointerdown", event => {
    firstTap = event.pointerType === "touch" && termAt(event) !== current;
    if (!termAt(event) && !tip.contains(event.target)) hide();
  });
  addEventListener("click", event => {
    if (firstTap && termAt(event)) {
      event.preventDefault();
      show(termAt(event));
    }
    firstTap = false;
  });
  addEventListener("focusin", event => termAt(event) && show(termAt(event)));
  addEventListener("focusout", event => termAt(event) === current && hide());
  addEventListener("keydown", event => event.key === "Escape" && hide());
})();
