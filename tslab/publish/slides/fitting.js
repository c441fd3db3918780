// Makes each slide hold its contents: by scaling them a little, or else by continuing on another slide.

// From the sizes that a slide would like to the least that it accepts, as multiples of those in deck.css.
const SIZES = [
  [1.1, 1.6], [1, 1.6], [1, 1.5], [0.96, 1.42], [0.92, 1.35], [0.9, 1.28], [0.88, 1.2], [0.85, 1.13], [0.83, 1.06], [0.82, 1],
];
// A slide that has to be divided anyway is divided into parts that fit at this size.
const ROOMY = SIZES[6];
// Their children may go on different slides.
const DIVISIBLE = ".body, .cell, .output, .output > div, .tslab, .alert, .unfolded, blockquote, ul, ol, li, pre, .tslab-table, table, tbody";
const HEADING = ".cell > :is(h1, h2, h3)";
const WIDE = "div.math, .tslab-equation, .tslab-table, .output, .cell > table, p, li";
const PROSE = ".cell > :is(p, ul, ol, blockquote, .alert, .unfolded, details, table, div.math)";
const COMPUTED = ".cell > :is(.source, .output)";
// The sizes of type for the words that stand beside an explorer.
const BESIDE = [0.84, 0.8, 0.76, 0.72, 0.68, 0.65, 0.62].map(text => [text, 1]);

const bodyOf = slide => slide.querySelector(".body");
const overflows = body => body.scrollHeight > body.clientHeight + 1 || body.scrollWidth > body.clientWidth + 1;

function resize(body, [text, figure]) {
  body.style.setProperty("--text", text);
  body.style.setProperty("--figure", figure);
}

// Equations and tables cannot wrap, so one that is too wide shrinks by itself. The innermost goes first.
function narrow(body) {
  for (const box of [...body.querySelectorAll(WIDE)].reverse()) {
    if (box.closest("tslab-explorer") || box.querySelector("tslab-explorer")) continue;
    const tagged = box.querySelector(':scope > mjx-container[width="full"]');
    const needed = () => Math.max(box.scrollWidth, tagged?.scrollWidth ?? 0);
    for (let size = 96; needed() > box.clientWidth + 1 && size > 20; size -= 4) box.style.fontSize = `${size}%`;
  }
}

// Leaves the body at the largest of the sizes at which it fits. Laying out maths is slow, hence the bisection.
function fitsAtSome(body, sizes) {
  const fits = size => (resize(body, size), !overflows(body));
  if (fits(sizes[0])) return true;
  if (!fits(sizes.at(-1))) return false;
  let [tooBig, fitting] = [0, sizes.length - 1];
  while (fitting - tooBig > 1) {
    const middle = (tooBig + fitting) >> 1;
    fits(sizes[middle]) ? fitting = middle : tooBig = middle;
  }
  return fits(sizes[fitting]);
}

function shrinkToFit(body, sizes = SIZES) {
  const beyond = Array.from({length: 40}, (_, k) => sizes.at(-1).map(least => least * 0.95 ** (k + 1)));
  fitsAtSome(body, [...sizes, ...beyond]);
}

// Each block before which a slide may end, with the harm of ending there, in shares of a slide left empty.
function* breaks(parent) {
  const blocks = [...parent.children].filter(child => child.offsetHeight && !child.matches("thead, caption, .reminder"));
  const isInline = block => getComputedStyle(block).display.startsWith("inline");
  if (blocks.some(isInline) || [...parent.childNodes].some(node => node.nodeType === 3 && node.data.trim())) return;
  for (const [k, block] of blocks.entries()) {
    const before = blocks[k - 1];
    if (before) {
      const introduced = block.matches("div.math, .tslab-equation, ul, ol") || /:$/.test(before.textContent.trim());
      const runsOn = block.matches("p") && /^\p{Ll}/u.test(block.textContent);
      const underSpan = block.matches("tr") && block.cells.length < blocks[0].cells.length;
      const titled = before.matches("h2, h3, h4, .tslab-title, .summary") || underSpan;
      const within = block.matches(".line, tr") ? 0.9 : parent.closest("blockquote, .alert, li") ? 0.5 : 0;
      const output = block.matches(".output") ? 0.35 : parent.closest(".output") ? 0.2 : 0;
      yield {block, harm: (titled ? 2 : introduced || runsOn ? 0.6 : 0) + within + output + (block.matches(".cell") ? 0 : 0.08)};
    }
    if (block.matches(DIVISIBLE)) yield* breaks(block);
  }
}

// How many of the two parts would have code or output, and no prose, if `block` began a slide.
function leftBare(body, block) {
  const sides = selector => [...body.querySelectorAll(selector)].filter(part => !part.closest(".reminder")).flatMap(part => {
    if (part !== block && part.contains(block)) return ["before", "after"];
    return block.compareDocumentPosition(part) & Node.DOCUMENT_POSITION_PRECEDING ? "before" : "after";
  });
  return ["before", "after"].filter(side => sides(COMPUTED).includes(side) && !sides(PROSE).includes(side)).length;
}

// The block that should start the next slide, so that the parts are about equally full.
function bestBreak(body) {
  resize(body, ROOMY);
  const {top} = body.getBoundingClientRect(), slides = body.scrollHeight / body.clientHeight;
  const even = slides / Math.max(2, Math.ceil(slides));
  const scored = [...breaks(body)].map(({block, harm}) => {
    const share = (block.getBoundingClientRect().top - top) / body.clientHeight;
    const further = Math.ceil((slides - share) / 1.12);
    return {block, cost: harm + 0.45 * leftBare(body, block) + Math.abs(share - even) + 5 * Math.max(0, share - 1.08) + 0.5 * further};
  });
  return scored.sort((a, b) => a.cost - b.cost)[0]?.block;
}

// Moves `block` and all after it to a new slide, inside copies of the elements that held it.
function continueFrom(slide, block) {
  const body = bodyOf(slide), next = slide.cloneNode(false);
  let moved = block;
  for (let held = block; held !== body; ) {
    const parent = held.parentElement, copy = parent.cloneNode(false), later = [];
    for (let node = held.nextSibling; node; node = node.nextSibling) later.push(node);
    copy.removeAttribute("id");
    copy.append(moved, ...later);
    if (parent.matches("ol")) copy.start = parent.start + parent.children.length - (held === block ? 0 : 1);
    if (parent.matches("li")) copy.style.listStyle = "none";
    if (parent.tHead) copy.prepend(parent.tHead.cloneNode(true));
    [held, moved] = [parent, copy];
  }
  next.append(...[...slide.children].map(part => part === body ? moved : part.cloneNode(true)));
  next.classList.toggle("continued", !block.matches(HEADING));
  if (block.matches(HEADING)) {
    next.querySelector("h2").replaceChildren(...block.childNodes);
    (block.parentElement.children.length > 1 ? block : block.parentElement).remove();
  }
  slide.after(next);
  return next;
}

// A part that is left with only code or output repeats the nearest paragraph of the other.
function remind(body, passages) {
  const passage = passages.find(each => each.matches("p")) ?? passages.find(each => !each.matches("details, .unfolded"));
  if (!passage || !body.querySelector(COMPUTED) || body.querySelector(PROSE)) return;
  const reminder = Object.assign(document.createElement("div"), {className: "cell reminder"});
  reminder.append(passage.cloneNode(true));
  body.prepend(reminder);
}

function divide(slide, block) {
  const next = continueFrom(slide, block), [first, second] = [slide, next].map(bodyOf);
  if (next.matches(".continued")) {
    remind(first, [...second.querySelectorAll(PROSE)]);
    remind(second, [...first.querySelectorAll(PROSE)].reverse());
  }
  [slide, next].forEach(fit);
}

// An explorer stays with the words before it, such as what to guess. A line or two stand above it, and more beside it.
// Gives a block to divide the slide at, if something else must leave first.
function pair(body, explorer) {
  const cells = [...body.children], words = cells.slice(0, cells.indexOf(explorer));
  if (fitsAtSome(body, SIZES.slice(0, SIZES.indexOf(ROOMY) + 1))) return null;
  if (explorer.nextElementSibling) return explorer.nextElementSibling;
  const other = words.findLast(cell => cell.querySelector(COMPUTED));
  if (other) return other.nextElementSibling;
  const column = Object.assign(document.createElement("div"), {className: "words"});
  column.append(...words);
  body.prepend(column);
  body.classList.add("paired");
  resize(column, BESIDE[4]);
  narrow(column);
  if (fitsAtSome(column, BESIDE)) return null;
  // The last list, with the paragraph that brings it in, is what must stay.
  const blocks = [...column.querySelectorAll(".cell > *")], list = blocks.findLastIndex(block => block.matches("ol, ul"));
  const staying = blocks[list < 0 ? blocks.length - 1 : Math.max(0, list - 1)];
  if (staying === blocks[0]) return shrinkToFit(column, BESIDE);
  column.querySelectorAll(WIDE).forEach(box => box.style.fontSize = "");
  column.replaceWith(...words);
  body.classList.remove("paired");
  narrow(body);
  return staying.previousElementSibling ? staying : staying.parentElement;
}

function fit(slide) {
  const body = bodyOf(slide), explorer = body.querySelector(":scope > .cell:has(tslab-explorer)");
  const isPair = explorer?.previousElementSibling?.matches(`:not(.reminder, :has(> .source, > .output))`);
  const section = body.querySelector(".cell > h2:not(:first-child)");
  const block = section ?? (isPair ? pair(body, explorer) : fitsAtSome(body, SIZES) ? null : bestBreak(body));
  if (block) return divide(slide, block);
  if (overflows(body)) shrinkToFit(body);
  slide.classList.remove("measured");
}

// A proof or a long table that is unfolded in the lecture stays large enough to read, and scrolls if it must.
function refitAround(fold) {
  const body = fold.closest(".words, .body"), sizes = body.matches(".words") ? BESIDE : SIZES;
  narrow(body);
  if (fitsAtSome(body, sizes)) return;
  if (body.querySelector("details[open]")) body.scrollTop = fold.offsetTop - body.offsetTop;
  else shrinkToFit(body, sizes);
}

// Each row of a tall figure becomes a block of its own, which shows its part of the same image.
function cutIntoRows(image) {
  const edges = [0, ...image.dataset.cuts.split(" ").map(Number), 1];
  image.replaceWith(...edges.slice(1).map((bottom, k) => {
    const row = image.cloneNode(), share = bottom - edges[k];
    row.alt = `${image.alt} (Row ${k + 1} of ${edges.length - 1}.)`;
    row.style.aspectRatio = image.naturalWidth / (image.naturalHeight * share);
    row.style.objectFit = "cover";
    row.style.objectPosition = `0 ${100 * edges[k] / (1 - share)}%`;
    return row;
  }));
}

function fitSlides(slides) {
  for (const image of document.querySelectorAll(".body img.tslab-figure")) {
    image.style.setProperty("--width", `${image.getAttribute("width") ?? (image.naturalWidth || 720)}px`);
    if (image.dataset.cuts) cutIntoRows(image);
  }
  // A heading with nothing under it belongs to the next slide, which has it as its title.
  document.querySelectorAll(".body > .cell:last-child > :is(h1, h2, h3):last-child").forEach(heading => heading.remove());
  for (const [k, slide] of slides.entries()) {
    slide.dataset.source = k; // Its parts share this.
    slide.classList.add("measured");
    narrow(bodyOf(slide));
    fit(slide);
  }
}
