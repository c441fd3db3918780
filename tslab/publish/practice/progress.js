// The page that shows a reader's progress.
(async () => {
  const home = document.getElementById("tslab-progress");
  const { contents, store, cards, element, button, record: records } = tslabPractice;
  if (!home || !contents.chapters.length) return;
  const { link } = cards;
  const STATES = { right: ["✓", "right"], wrong: ["✗", "not right yet"], untried: ["", "not tried"] };
  const SIZES = [5, 10, 20];
  const LARGEST_FILE = 20e6;

  const answerable = contents.exercises.filter(({ seeds }) => seeds.length);
  const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
  const status = () => Object.assign(element("div"), { role: "status" });
  const say = (where, words, look = "retry") => where.replaceChildren(element("div", `tslab-${look} tex2jax_ignore`, words));
  const primary = (made) => Object.assign(made, { className: "tslab-primary" });
  const [notices, onward, table, dealt] = [element("div"), element("div"), element("ul", "tslab-chapters"), element("div")];
  const [dealing, filing] = [status(), status()];
  // The chapters that the reader has ticked or unticked on this visit.
  const choices = new Map();

  function chapterRow(record, { page, title }) {
    const exercises = answerable.filter((exercise) => exercise.page === page);
    const states = exercises.map(({ name }) => records.stateOf(record, name));
    const [right, wrong] = ["right", "wrong"].map((wanted) => states.filter((state) => state === wanted).length);
    const isOpened = record.places.some((place) => place.page === page);
    const tick = Object.assign(element("input"), { type: "checkbox", value: page, ariaLabel: `Revise ${title}` });
    tick.checked = choices.get(page) ?? (isOpened || right + wrong > 0);
    tick.onchange = () => choices.set(page, tick.checked);
    const squares = exercises.map(({ number, title: name }, k) => {
      const [sign, words] = STATES[states[k]];
      const square = link(sign || number.split(".")[1], `${page}.html#exercise-${number.replace(".", "-")}`);
      const label = `${number} ${name}: ${words}`;
      return Object.assign(square, { className: `tslab-is-${states[k]}`, title: label, ariaLabel: label });
    });
    const tally = `${right} of ${exercises.length} right${wrong ? `, ${wrong} to go back to` : ""}`;
    const state = right + wrong ? tally : isOpened ? "Opened" : "Not started";
    return element("li", "", tick, link(title, `${page}.html`), element("span", "tslab-aside", state), element("div", "tslab-squares", ...squares));
  }

  async function showState() {
    const [record, damaged] = [await store.read(), await store.damaged()];
    const setAside = "Some progress in this browser was damaged and could not be read. It has been set aside. ";
    const saveDamaged = button("Save it to a file", () => store.download("tslab-progress-damaged.json", damaged));
    notices.replaceChildren(store.trouble && store.notice(), damaged ? element("div", "tslab-doubt", setAside, saveDamaged) : "");
    const place = record.places.findLast(({ page }) => contents.chapters.some((chapter) => chapter.page === page));
    const { page, title } = contents.chapters.find((chapter) => chapter.page === place?.page) ?? contents.chapters[0];
    const words = place ? `Continue: ${title}${place.title && ` › ${place.title}`}` : `Start: ${title}`;
    const right = answerable.filter(({ name }) => records.stateOf(record, name) === "right").length;
    onward.replaceChildren(
      primary(link(words, `${page}.html${place ? `#${encodeURIComponent(place.section)}` : ""}`)),
      element("p", "", `You have ${right} right, of the ${answerable.length} exercises that can be answered on these pages.`),
    );
    table.replaceChildren(...contents.chapters.map((chapter) => chapterRow(record, chapter)));
    return record;
  }

  async function showRevision(record) {
    const isKnown = ({ exercise, seed, set }) => set && cards.exercises.get(exercise)?.seeds.includes(seed);
    const latest = new Map(record.answers.filter(isKnown).map((answer) => [answer.exercise, answer]));
    // In an order that stays as answers change, and mixes the chapters.
    const rank = ({ exercise, set }) => [...exercise].reduce((sum, letter) => (sum * 31 + letter.charCodeAt()) % 9973, set % 9973);
    const set = [...latest.values()].sort((one, other) => rank(one) - rank(other));
    const slots = set.map(() => element("div"));
    dealt.replaceChildren(...slots);
    const shown = await Promise.allSettled(set.map((each, k) => cards.replace(slots[k], each.exercise, each.seed, each.set)));
    if (shown.some(({ reason }) => reason)) say(dealing, "Some exercises could not be loaded. Check your connection, and reload.");
  }

  const showAll = async () => showRevision(await showState());
  const size = element("select", "", ...SIZES.map((count) => new Option(count, count, count === 10, count === 10)));

  async function deal() {
    const pages = [...table.querySelectorAll(":checked")].map((tick) => tick.value);
    if (!pages.length) return say(dealing, "Tick at least one chapter in the list below.");
    const pool = answerable.filter(({ page, project }) => pages.includes(page) && !project);
    const [chosen, set] = [tslabPractice.chooseRevision(await store.read(), pool, Number(size.value)), cards.now()];
    await store.add({ answers: chosen.map((each) => ({ ...each, set, entries: [], checked: false, time: set })) });
    say(dealing, `${counted(chosen.length, "exercise")} from ${counted(pages.length, "ticked chapter")}.`, "aside");
    await showAll();
  }

  const picker = Object.assign(element("input"), { type: "file", accept: ".json,application/json", hidden: true });
  picker.onchange = async () => {
    const [file] = picker.files;
    let loaded;
    try {
      loaded = records.parse(file.size > LARGEST_FILE ? "" : await file.text());
    } catch (error) {
      return say(filing, `"${file.name}" ${error.message}. Nothing here has been changed.`);
    } finally {
      picker.value = "";
    }
    await store.add(loaded);
    await showAll();
    const count = new Set([...loaded.answers, ...loaded.attempts].map(({ exercise }) => exercise)).size;
    say(filing, `Added your work on ${counted(count, "exercise")} from "${file.name}".`, "good");
  };

  async function clear() {
    if (!confirm("Clear all your answers from this browser? To keep a copy, cancel and save them to a file first.")) return;
    await store.clear();
    choices.clear();
    dealing.replaceChildren();
    await showAll();
    say(filing, "Your progress has been cleared.", "good");
  }

  const actions = (...parts) => element("div", "tslab-actions", ...parts);
  home.className = "tslab";
  home.replaceChildren(
    notices,
    onward,
    element("h2", "", "Revise"),
    element("p", "", "A mixed set from the chapters ticked below, with new numbers. What you got wrong is dealt first."),
    actions(primary(button("Deal a revision set", deal)), element("label", "", "Exercises ", size)),
    dealing,
    dealt,
    element("h2", "", "Chapters"),
    table,
    element("h2", "", "Keep a copy"),
    actions(button("Save to a file", store.save), button("Load a file", () => picker.click()), button("Clear", clear), picker),
    filing,
  );
  document.addEventListener("tslab-kept", showState);
  // Back from a chapter, or from another tab.
  document.addEventListener("visibilitychange", () => document.hidden || showState());
  await showAll();
})();
