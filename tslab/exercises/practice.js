// Runs the exercises in a page with no kernel. form.py says how a kind of answer plugs in.
window.tslabPractice ??= (() => {
  const kinds = {};
  const VERDICTS = {
    right: ["Right.", "good"],
    wrong: ["Not yet.", "retry"],
    unreadable: ["Cannot mark that.", "retry"],
    unanswered: ["Not answered yet.", "aside"],
    marked: ["Marked.", "good"],
  };
  const started = new WeakSet();

  function element(tag, className, ...children) {
    const made = Object.assign(document.createElement(tag), className && { className });
    made.append(...children);
    return made;
  }

  function mark(form) {
    const key = JSON.parse(form.dataset.key);
    const { verdict, message, reason, read } = kinds[key.kind].mark(form, key);
    const [opening, look] = VERDICTS[verdict];
    const written = [...form.querySelectorAll("[data-message]")].find((each) => each.dataset.message === message);
    const said = written?.firstElementChild.cloneNode(true) ?? element("div", `tslab-${look}`, element("b", "", opening));
    if (reason) said.append(" ", reason);
    const reading = read ? [element("div", "tslab-aside tslab-read", "Read as ", read, ".")] : [];
    form.querySelector(":scope > [role=status]").replaceChildren(said, ...reading);
  }

  function start() {
    for (const form of document.querySelectorAll("form.tslab-answer")) {
      if (started.has(form)) continue;
      started.add(form);
      const key = JSON.parse(form.dataset.key);
      kinds[key.kind].start?.(form, key);
    }
  }

  document.addEventListener("DOMContentLoaded", start);
  document.addEventListener("submit", (event) => {
    if (!event.target.matches("form.tslab-answer")) return;
    event.preventDefault();
    mark(event.target);
  });
  // A verdict never stands beside an answer that it was not given for.
  document.addEventListener("input", (event) => {
    event.target.closest("form.tslab-answer")?.querySelector(":scope > [role=status]").replaceChildren();
  });
  return { kinds, start };
})();
