// Keeps the work in each of the book's exercises, and deals new numbers.
tslabPractice.versions = new Map();
tslabPractice.cards = (() => {
  const { contents, store, versions, root, element, button } = tslabPractice;
  const exercises = new Map(contents.exercises.map((exercise) => [exercise.name, exercise]));
  const link = (words, path) => Object.assign(element("a", "", words), { href: new URL(path, root) });
  let clock = 0;
  // No two entries share a time, which is what orders them.
  const now = () => (clock = Math.max(clock + 1, Date.now()));

  async function fetched(name, seed) {
    if (!versions.has(name)) {
      await new Promise((onload, onerror) => {
        const src = new URL(`_static/practice/versions/${name}.js`, root);
        document.head.append(Object.assign(element("script"), { src, onload, onerror }));
      });
    }
    return Object.assign(element("div"), { innerHTML: versions.get(name)[seed] }).firstElementChild;
  }

  function typeset(card) {
    const { MathJax } = window;
    if (MathJax?.startup?.promise) MathJax.startup.promise = MathJax.startup.promise.then(() => MathJax.typesetPromise([card]));
  }

  const workOn = (record, name, set) => record.answers.filter((each) => each.exercise === name && each.set === set);

  // Shows another version in the card's place, with any work that it already has.
  async function replace(card, name, seed, set) {
    const fresh = await fetched(name, seed);
    wake(fresh, workOn(await store.read(), name, set).find((each) => each.seed === seed), set);
    card.replaceWith(fresh);
    typeset(fresh);
    return fresh;
  }

  function wake(card, work, set) {
    const [exercise, seed, form] = [exercises.get(card.dataset.name), Number(card.dataset.seed), card.querySelector("form")];
    for (const words of card.querySelectorAll(".tslab-notebook")) {
      words.replaceChildren(Object.assign(link(words.textContent, `_sources/${exercise.page}.ipynb`), { download: "" }));
    }
    if (!form) return;

    async function keep(checked, attempts = []) {
      const answer = { exercise: exercise.name, seed, set, entries: tslabPractice.save(form), checked, time: now() };
      await store.add({ answers: [answer], attempts });
      form.querySelector(".tslab-trouble")?.remove();
      if (store.trouble) form.append(store.notice());
      document.dispatchEvent(new Event("tslab-kept"));
    }

    // After the last version comes the first, with the work that was done on it.
    async function deal() {
      const next = exercise.seeds[(exercise.seeds.indexOf(seed) + 1) % exercise.seeds.length];
      try {
        await fetched(exercise.name, next);
      } catch {
        const words = "The other versions could not be loaded. Check your connection, and try again.";
        return form.querySelector(".tslab-status").replaceChildren(element("div", "tslab-retry", words));
      }
      const blank = { exercise: exercise.name, seed: next, set, entries: [], checked: false };
      const earlier = workOn(await store.read(), exercise.name, set).find((each) => each.seed === next);
      await store.add({ answers: [{ ...blank, ...earlier, time: now() }] });
      const fresh = await replace(card, exercise.name, next, set);
      fresh.querySelector(".tslab-deal").focus({ preventScroll: true });
      fresh.scrollIntoView({ block: "nearest" });
    }

    // What the reader has typed while the page was waking stays.
    const isBlank = !tslabPractice.save(form).some(Boolean);
    if (work && isBlank) {
      tslabPractice.restore(form, work.entries);
      if (work.checked) tslabPractice.mark(form);
    } else if (!isBlank) keep(false);
    let judged = work?.checked && isBlank;
    form.addEventListener("input", () => keep((judged = false)));
    form.addEventListener("tslab-marked", ({ detail: { verdict, score } }) => {
      const counts = !judged && !["unanswered", "unreadable"].includes(verdict);
      keep((judged = true), counts ? [{ exercise: exercise.name, seed, right: verdict !== "wrong", score, time: now() }] : []);
    });

    const tools = element("span", "tslab-tools tslab-screen");
    if (exercise.seeds.length > 1) {
      const place = element("span", "tslab-aside", `Version ${exercise.seeds.indexOf(seed) + 1} of ${exercise.seeds.length}`);
      tools.append(Object.assign(button("New numbers", deal), { className: "tslab-deal" }), place);
    }
    if (set) tools.append(link("In its chapter", `${exercise.page}.html#${card.id}`));
    const actions = form.querySelector(":scope > .tslab-actions");
    if (actions) actions.append(tools);
    else if (tools.hasChildNodes()) form.querySelector("details").before(element("div", "tslab-actions", tools));
  }

  async function resume() {
    const cards = [...document.querySelectorAll("article .tslab-exercise[data-name]")].filter((card) => exercises.has(card.dataset.name));
    if (!cards.length) return;
    const onward = element("p", "tslab-screen", "Your answers are kept in this browser. ", link("See your progress, and revise", `${contents.progress}.html`), ".");
    cards[0].closest(".cell").before(onward);
    const record = await store.read();
    for (const card of cards) {
      const { name } = card.dataset;
      const work = workOn(record, name, 0).filter(({ seed }) => exercises.get(name).seeds.includes(seed));
      const [own, latest] = [work.find(({ seed }) => seed === Number(card.dataset.seed)), work.at(-1)];
      if (latest === own) wake(card, own, 0);
      else await replace(card, name, latest.seed, 0).catch(() => wake(card, own, 0));
    }
  }

  return { exercises, link, now, replace, ready: resume() };
})();
