// Lays a page out for paper, and puts it back afterwards. The browser's Print and `tslab pdf` both come through here.

window.tslabPaper ??= (() => {
  const root = document.documentElement;
  // Neither a formula nor a table can go on to another line.
  const RIGID = "div.math, .tslab-equation, .tslab-table, .pst-scrollable-table-container, div:has(> table), .tslab-extra";
  // These explorers open where there is nothing to see yet, so that the reader can guess first. Paper shows the point.
  const TELLING = {
    aliasing: {cycles: 0.9},
    bandwidth: {span: 9},
    box_cox: {lam: 0},
    differencing: {d: 1},
    fourier_sum: {cycles: 8},
    kalman: {year: 1900},
    leakage: {cycles: 20.5},
    spurious_regression: {phi: 1},
    tails: {kurtosis: 4.75},
  };
  const all = selector => [...document.querySelectorAll(`article.bd-article :is(${selector})`)];
  const make = (tag, className, ...children) => {
    const made = Object.assign(document.createElement(tag), {className});
    made.append(...children);
    return made;
  };
  let undoing = null;

  function set(object, property, value) {
    const before = object[property];
    object[property] = value;
    undoing.push(() => object[property] = before);
  }

  function insert(place, where, added) {
    place[where](added);
    undoing.push(() => added.remove());
  }

  function mark(element, name) {
    element.classList.add(name);
    undoing.push(() => element.classList.remove(name));
  }

  // A setting that the chapter has asked for is kept.
  function turnToThePoint(explorer) {
    const {controls, function: call} = explorer.pack;
    for (const [name, wanted] of Object.entries(TELLING[call.replace("ts.explore.", "")] ?? {})) {
      const k = controls.findIndex(control => control.name === name), {literals, start, default: usual} = controls[k];
      const gaps = literals.map(literal => Math.abs(literal - wanted));
      if (start === usual) explorer.move({[k]: gaps.indexOf(Math.min(...gaps))});
    }
  }

  // An explorer prints a picture, and not its controls. It puts the reader's own setting back itself.
  function stateSetting(explorer) {
    if (!explorer.pack) return;
    explorer.print(true);
    undoing.push(() => explorer.print(false));
    turnToThePoint(explorer);
    const settings = explorer.pack.controls
      .map(({kind, label, shown}, k) => ({kind, label, value: shown[explorer.at[k]]}))
      .filter(({kind}) => kind !== "button")
      .map(({kind, label, value}) => make("span", "", kind === "slider" ? `${label} = ${value}` : `${label}: ${value}`));
    // The explorer shows a fuller form of this call itself.
    const code = explorer.closest(".cell")?.querySelector(".cell_input");
    if (code?.textContent.trim() === `${explorer.pack.function}()`) mark(code, "tslab-restated");
    insert(explorer, "prepend", make("div", "tslab-setting", make("b", "", settings.length ? "Explorer, set to" : "Explorer"), ...settings));
  }

  function solutionOf(exercise, place) {
    const linkTo = (id, ...words) => Object.assign(make("a", "", ...words), {href: `#${id}`});
    const inside = element => [...element.cloneNode(true).childNodes].filter(node => node.localName !== "summary");
    const title = exercise.querySelector(".tslab-title");
    if (!exercise.id) set(exercise, "id", `exercise-${place}`);
    const entry = make("div", "tslab-worked", make("div", "tslab-title", linkTo(exercise.id, ...inside(title))));
    entry.id = `solution-${place}`;
    for (const hint of exercise.querySelectorAll("details.tslab-hint")) {
      entry.append(make("div", "tslab-hinted", make("i", "", `${hint.querySelector("summary").textContent}. `), ...inside(hint)));
    }
    entry.append(...inside(exercise.querySelector("details.tslab-solution")));
    insert(title, "before", make("div", "tslab-onward", linkTo(entry.id, "Solution")));
    return entry;
  }

  function gatherSolutions(article) {
    const exercises = all(".tslab-exercise").filter(exercise => exercise.querySelector("details.tslab-solution"));
    const entries = exercises.map((exercise, k) => solutionOf(exercise, k + 1));
    // A page with only one is showing what an exercise is like.
    if (entries.length === 1) return insert(exercises[0], "after", entries[0]);
    const section = make("section", "tslab-solutions", make("h2", "", "Solutions"), make("div", "tslab", ...entries));
    if (entries.length) insert(article, "append", Object.assign(section, {id: "printed-solutions"}));
  }

  // A browser would gladly start a line with the comma after a formula.
  function keepWithPunctuation(maths) {
    const after = maths.nextSibling, marks = after instanceof Text && /^[,.;:?!)]+/.exec(after.data)?.[0];
    if (!marks) return;
    set(after, "data", after.data.slice(marks.length));
    insert(maths, "append", new Text(marks));
  }

  // What is too wide first loses its spare room, and then shrinks. Measuring all before changing any saves layouts.
  function narrow() {
    const share = box => box.clientWidth / Math.max(...[box, ...box.querySelectorAll(":scope > mjx-container")].map(each => each.scrollWidth));
    const isWide = box => box.clientWidth > 0 && share(box) < 0.998;
    let wide = all(RIGID).filter(isWide);
    wide.forEach(box => mark(box, "tslab-overwide"));
    for (let round = 0; round < 3 && (wide = wide.filter(isWide)).length; round++) {
      const innermost = wide.filter(box => !wide.some(other => other !== box && box.contains(other)));
      const zooms = innermost.map(box => 0.99 * share(box) * (box.style.zoom || 1));
      innermost.forEach((box, k) => set(box.style, "zoom", zooms[k]));
    }
  }

  function begin() {
    const article = document.querySelector("article.bd-article");
    if (undoing || !article) return;
    const place = {left: scrollX, top: scrollY, behavior: "instant"};
    undoing = [() => scrollTo(place)];
    mark(root, "tslab-paper");
    set(root.dataset, "theme", "light");
    all("tslab-explorer").forEach(stateSetting);
    all("span.math").forEach(keepWithPunctuation);
    gatherSolutions(article);
    all("details:not([open], .tslab-folded)").forEach(fold => set(fold, "open", true));
    narrow();
  }

  function end() {
    undoing?.reverse().forEach(undo => undo());
    undoing = null;
  }

  // For a caller that can wait, as the browser's Print cannot, and that may print the page more than once.
  async function beginForGood() {
    await Promise.all([window.tslabPractice?.cards?.ready, ...all("tslab-explorer").map(explorer => explorer.ready)]);
    await window.MathJax?.startup?.promise;
    all("img").forEach(image => image.loading = "eager");
    await Promise.allSettled([...all("img").map(image => image.decode()), ...[...document.fonts].map(font => font.load())]);
    removeEventListener("afterprint", end);
    begin();
  }

  addEventListener("beforeprint", begin);
  addEventListener("afterprint", end);
  return {beginForGood};
})();
