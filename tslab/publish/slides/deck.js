// Typesets the deck, fits its slides, and hands it to reveal.js. `deckReady` settles when that is done.

const ARROWS = ["ArrowLeft", "ArrowRight", "ArrowUp", "ArrowDown", "Home", "End"];
const SLIDERS = '[type="range"], [role="slider"]', PRESSED = 'button, summary, [type="checkbox"], [type="radio"]';
const CONTROLS = `input, select, textarea, ${SLIDERS}, ${PRESSED}`;

// The speaker's window has no MathJax, so the notes carry MathML, which has no numbered rows.
async function typesetNotes() {
  for (const maths of document.querySelectorAll(".notes .math")) {
    const source = maths.querySelector("annotation") ?? maths;
    const latex = source.textContent.trim().replace(/^\\[([]|\\[)\]]$/g, "").replace(/\\tag\{(.*?)\}/g, "\\qquad\\text{($1)}");
    maths.innerHTML = await MathJax.tex2mmlPromise(latex, {display: maths.matches("div")});
  }
}

// A browser would gladly start a line with the bracket or the comma after a formula.
function keepWithPunctuation(maths) {
  const [before, after] = [maths.previousSibling, maths.nextSibling].map(node => node instanceof Text ? node : new Text());
  const [opening, closing] = [/\S{0,12}$/.exec(before.data)[0], /^\S{0,12}/.exec(after.data)[0]];
  if (!opening && !closing) return;
  const whole = Object.assign(document.createElement("span"), {className: "unbroken"});
  before.deleteData(before.length - opening.length, opening.length);
  after.deleteData(0, closing.length);
  maths.replaceWith(whole);
  whole.append(opening, maths, closing);
}

function usesKey(control, key) {
  if (["Tab", "Shift"].includes(key)) return true;
  if (control.matches(SLIDERS)) return ARROWS.includes(key);
  if (control.matches('[type="radio"]') && ARROWS.includes(key)) return true;
  if (control.matches(PRESSED)) return [" ", "Enter"].includes(key);
  if (control.matches("select") && ["ArrowLeft", "ArrowRight"].includes(key)) return false;
  return !["PageUp", "PageDown", "Escape"].includes(key);
}

// A control keeps the keys that work it. Any other, such as a clicker's Page Down, goes to the deck.
function shareKeys(event) {
  const control = event.target.closest?.(CONTROLS);
  if (!control || usesKey(control, event.key)) return;
  control.blur();
  if (event.key === "Escape") event.stopPropagation();
}

// A control that the mouse or a finger has worked gives the keys back to the deck. One that Tab reached keeps them.
function releaseAfterPointing() {
  let pointing = false;
  const release = controls => () => pointing && document.activeElement.matches(controls) && document.activeElement.blur();
  addEventListener("pointerdown", () => pointing = true, true);
  addEventListener("keydown", () => pointing = false, true);
  // A click on a label gives its control the focus only after the pointer is up.
  for (const ending of ["pointerup", "click"]) addEventListener(ending, release(`${SLIDERS}, ${PRESSED}`));
  addEventListener("change", release("select"));
}

async function start() {
  const deck = document.querySelector(".reveal"), all = selector => [...deck.querySelectorAll(selector)];
  await MathJax.startup.promise;
  await Promise.all(all("tslab-explorer").map(explorer => explorer.ready));
  all(".body :is(p, li, .tslab-body) span.math").forEach(keepWithPunctuation);
  await MathJax.typesetPromise(all("section > :is(h1, h2), .body, footer"));
  await Promise.allSettled(all(".body img").map(image => image.decode()));
  // A browser would ask for each font only on laying out text in it, which is too late.
  await Promise.allSettled([...document.fonts].map(font => font.load()));
  fitSlides(all("section:has(> .body)"));
  deck.classList.remove("fitting");
  all("tslab-explorer").forEach(explorer => explorer.toggleAttribute("data-prevent-swipe"));
  deck.addEventListener("toggle", ({target}) => target.closest(".present .body") && refitAround(target), true);
  addEventListener("keydown", shareKeys, true);
  releaseAfterPointing();
  addEventListener("beforeprint", layOutForPaper);
  addEventListener("afterprint", layOutForScreen);
  await Reveal.initialize({
    width: 1280,
    height: 720,
    margin: 0,
    maxScale: 10,
    display: "flex",
    center: false,
    controls: false,
    hash: true,
    hashOneBasedIndex: true,
    slideNumber: "c/t",
    transition: "none",
    backgroundTransition: "none",
    scrollActivationWidth: null,
    keyboardCondition: () => !document.activeElement.matches(CONTROLS),
    plugins: [RevealNotes],
  });
  await typesetNotes();
}

window.deckReady = start();
