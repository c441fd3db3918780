// What axe-core, once it is in the page, finds serious or critical, as a list of lines.
async () => {
  // The book's scripts draw figures and mark the boxes that scroll, in the frames after a change.
  for (let k = 0; k < 3; k++) await new Promise(requestAnimationFrame);
  // Most of a page's elements are the insides of its formulas and plots, so each is emptied and kept at its size.
  const wholes = [...document.querySelectorAll("mjx-math, math, .tslab-panel > svg")];
  const sizes = wholes.map((whole) => whole.checkVisibility() && whole.getBoundingClientRect());
  wholes.forEach((whole, k) => {
    if (sizes[k]) whole.style.cssText += `; width: ${sizes[k].width}px; height: ${sizes[k].height}px`;
    whole.replaceChildren(whole.matches("math") ? whole.textContent : "");
  });
  // Contrast is slow to measure, so it is measured once for each way that words are nested and styled.
  const kinds = new Set(), look = (part) => `${part.localName} ${part.className} ${part.getAttribute("style")}`;
  const path = (part) => (part ? `${path(part.parentElement)} ${look(part)} ${part.rowIndex % 2}` : "");
  for (const part of document.querySelectorAll("body :not(mjx-container *)")) {
    const speaks = part.value || [...part.childNodes].some((child) => child.nodeType === Node.TEXT_NODE && child.data.trim());
    if (speaks && part.checkVisibility() && kinds.size < kinds.add(path(part)).size) part.dataset.sample = "";
  }
  axe.configure({ rules: [{ id: "color-contrast", selector: "[data-sample]" }] });
  // The rule on regions is slow, and what it finds is never serious.
  const options = { resultTypes: ["violations"], preload: false, rules: { region: { enabled: false } } };
  const { violations } = await axe.run(options);
  return violations.flatMap(({ id, nodes }) =>
    nodes
      .filter(({ impact }) => impact === "serious" || impact === "critical")
      .map(({ target, failureSummary }) => `${id}: ${target} (${failureSummary.split("\n")[1].trim()})`),
  );
}
