// Lays a deck out for the browser's Print, with a slide on each page, and puts it back afterwards.

// The numbers that are folded under a figure are left out, unless they have been opened.
const PROOFS = ".body details:not(.output details:not([open]), tslab-explorer *)";
// The second class turns off reveal.js's own style for paper.
const PAPER = ["paper", "print-pdf"];

function renamed(element, tag, className) {
  const other = Object.assign(document.createElement(tag), {className});
  other.append(...element.childNodes);
  element.replaceWith(other);
}

// In a copy of the slide the proofs are ordinary text, which can go on to more slides. An explorer cannot be copied,
// so its slide is printed too, and the copy has the proofs alone.
function printUnfolded(slide) {
  const copy = slide.cloneNode(true), hasExplorer = Boolean(slide.querySelector("tslab-explorer"));
  if (hasExplorer) {
    const cell = Object.assign(document.createElement("div"), {className: "cell"});
    cell.append(...copy.querySelectorAll(PROOFS));
    Object.assign(bodyOf(copy), {className: "body"}).replaceChildren(cell);
  }
  for (const proof of copy.querySelectorAll(PROOFS)) {
    proof.querySelectorAll(":scope > summary").forEach(summary => renamed(summary, "p", "summary"));
    renamed(proof, "div", "unfolded");
  }
  copy.classList.add("paper-only");
  slide.after(copy);
  slide.classList.toggle("screen-only", !hasExplorer);
  narrow(bodyOf(copy));
  fit(copy);
}

function layOutForPaper() {
  if (document.documentElement.matches(".paper")) return;
  document.documentElement.classList.add(...PAPER);
  [...document.querySelectorAll(".slides > section")].filter(slide => slide.querySelector(PROOFS)).forEach(printUnfolded);
  // An explorer on a slide that has not been shown has had no room to draw in.
  document.querySelectorAll("tslab-explorer").forEach(explorer => explorer.show());
}

function layOutForScreen() {
  document.documentElement.classList.remove(...PAPER);
  document.querySelectorAll(".paper-only").forEach(copy => copy.remove());
  Reveal.layout();
}
