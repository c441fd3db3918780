// What the back row would find wrong with the open deck, as a list of sentences.
async () => {
  const LEAST_TYPE = 16; // Pixels, on a slide that is 720 high.
  const spills = (box, slack) => Math.max(box.scrollHeight - box.clientHeight, box.scrollWidth - box.clientWidth) > slack;
  const faults = [];
  for (const [k, slide] of Reveal.getSlides().entries()) {
    Reveal.slide(k);
    const body = slide.querySelector(".body"), title = slide.querySelector("h1, h2").textContent;
    const report = (fault) => faults.push(`${fault}: slide ${k + 1}, "${title}"`);
    const all = (selector) => [...slide.querySelectorAll(`.body :is(${selector})`)].filter((part) => part.checkVisibility());
    if (spills(slide, 1) || (body && spills(body, 1))) report("It overflows");
    const sizes = all("p, li, td, pre, div.math, .tslab-equation, .tslab-body").map((part) => getComputedStyle(part).fontSize);
    if (Math.min(...sizes.map(parseFloat)) < LEAST_TYPE) report("Its type is too small");
    if (all("img.tslab-figure[style]").some((image) => image.clientWidth < 0.8 * image.getAttribute("width"))) {
      report("Its figure is too small");
    }
    const parts = Reveal.getSlides().filter((other) => body && other.dataset.source === slide.dataset.source);
    const hasWords = (part) => part.querySelector(".cell > :not(.source, .output, h2, h3, h4)");
    if (!hasWords(slide) && parts.some(hasWords)) report("It was divided, and has no words left");
    if (!all("tslab-explorer").length) continue;
    const asks = (part) => /guess first/i.test(part.querySelector(".body").textContent);
    if (parts.some((part) => part !== slide && asks(part) && !part.querySelector("tslab-explorer"))) {
      report("Its explorer is parted from what to guess");
    }
    if (all(".words").some((words) => spills(words, 1))) report("It overflows");
    for (let frames = 0; frames < 3; frames++) await new Promise(requestAnimationFrame);
    for (const part of all("tslab-explorer, tslab-explorer > div")) {
      if (spills(part, 4)) report(`Its explorer is cut off (${part.classList[0]})`);
    }
    if (all(".tslab-picture").some((picture) => picture.clientHeight < 240)) report("Its explorer's picture is too small");
  }
  Reveal.slide(0);
  return faults;
}
