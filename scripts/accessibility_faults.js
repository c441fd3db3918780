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
  // The rule on regions is slow, and what it finds is never serious.
  const options = { resultTypes: ["violations"], preload: false, rules: { region: { enabled: false } } };
  const { violations } = await axe.run(options);
  return violations.flatMap(({ id, nodes }) =>
    nodes
      .filter(({ impact }) => impact === "serious" || impact === "critical")
      .map(({ target, failureSummary }) => `${id}: ${target} (${failureSummary.split("\n")[1].trim()})`),
  );
}
