// Keeps the record in the browser. When that fails, the record lives as long as the page, and `trouble` says so.
tslabPractice.root = new URL("../../", document.currentScript.src);
tslabPractice.store = (() => {
  const { record, element, button, root } = tslabPractice;
  const [KEY, DAMAGED] = ["tslab-progress", "tslab-progress-damaged"];
  const PATIENCE = 20_000;
  const LASTS = "so your answers will last only until you leave this page.";
  let [queue, frame, unsaved] = [Promise.resolve(), null, record.empty()];

  function throughFrame(key, value) {
    frame ??= new Promise((loaded) => {
      const made = Object.assign(element("iframe"), { hidden: true, title: "Storage for your answers" });
      Object.assign(made, { src: new URL("_static/practice/store.html", root), onload: () => loaded(made) });
      document.body.append(made);
    });
    return new Promise((resolve, reject) => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = ({ data }) => (data.refused ? reject() : resolve(data.value));
      frame.then((made) => made.contentWindow.postMessage({ key, value }, "*", [port2]));
      setTimeout(reject, PATIENCE);
    });
  }

  // Gives what is stored, after setting it to `value` if there is one. Null removes it.
  async function item(key, value) {
    if (location.protocol === "file:") return throughFrame(key, value);
    if (value === null) localStorage.removeItem(key);
    else if (value !== undefined) localStorage.setItem(key, value);
    return localStorage.getItem(key);
  }

  async function stored() {
    const text = await item(KEY);
    try {
      return text === null ? record.empty() : record.parse(text);
    } catch (error) {
      if (error.later) throw error;
      await item(DAMAGED, [await item(DAMAGED), text].filter(Boolean).join("\n"));
      await item(KEY, null);
      return record.empty();
    }
  }

  // It reads afresh each time, since another tab may have written.
  async function write(more) {
    let whole = (unsaved = record.merge(unsaved, more ?? {}));
    try {
      whole = record.merge(await stored(), unsaved);
      if (more || store.trouble) await item(KEY, JSON.stringify(whole));
      [unsaved, store.trouble] = [record.empty(), ""];
    } catch (error) {
      const cause = error?.later ? "This browser holds progress from a later edition of the book" : "";
      store.trouble = `${cause || "This browser refuses to store anything more for the book"}, ${LASTS}`;
    }
    return whole;
  }

  function inTurn(action) {
    const done = queue.then(action);
    queue = done.catch(() => {});
    return done;
  }

  function download(name, text) {
    const href = URL.createObjectURL(new Blob([text], { type: "application/json" }));
    Object.assign(element("a"), { href, download: name }).click();
  }

  const store = {
    trouble: "",
    read: () => inTurn(() => write()),
    // `more` has some of a record's lists.
    add: (more) => inTurn(() => write(more)),
    damaged: () => inTurn(() => item(DAMAGED)).catch(() => null),
    clear: () =>
      inTurn(async () => {
        unsaved = record.empty();
        await Promise.allSettled([item(KEY, null), item(DAMAGED, null)]);
      }),
    download,
    async save() {
      const today = new Date().toLocaleDateString("sv");
      download(`tslab-progress-${today}.json`, JSON.stringify(await store.read(), null, 1));
    },
    notice: () => element("div", "tslab-doubt tslab-trouble tslab-screen", `${store.trouble} `, button("Save to a file", store.save)),
  };
  return store;
})();
