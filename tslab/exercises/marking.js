// Marks the exercises in a page with no kernel. form.py says how a kind of answer plugs in.
window.tslabPractice ??= (() => {
  const kinds = {};
  const VERDICTS = {
    right: ["Right.", "good"],
    wrong: ["Not yet.", "retry"],
    unreadable: ["Cannot mark that.", "retry"],
    unanswered: ["Not answered yet.", "aside"],
    marked: ["Marked.", "good"],
  };
  const keys = new WeakMap();

  function element(tag, className, ...children) {
    const made = Object.assign(document.createElement(tag), className && { className });
    made.append(...children);
    return made;
  }

  function button(words, action, label) {
    const made = Object.assign(element("button", "", words), { type: "button", onclick: action });
    if (label) made.setAttribute("aria-label", label);
    return made;
  }

  const joined = (words) => (words.length > 1 ? `${words.slice(0, -1).join(", ")} and ${words.at(-1)}` : words.join(""));

  // The form's kind and key. The first call wakes the form.
  function ready(form) {
    if (!keys.has(form)) {
      keys.set(form, JSON.parse(form.dataset.key));
      kinds[keys.get(form).kind].start?.(form, keys.get(form));
    }
    return [kinds[keys.get(form).kind], keys.get(form)];
  }

  function clear(form) {
    for (const said of form.querySelectorAll(".tslab-status, .tslab-verdict")) said.replaceChildren();
  }

  // Shows the verdict, and gives it with a score from 0 to 1.
  function mark(form) {
    const [kind, key] = ready(form);
    clear(form);
    const { verdict, message, reason, read, score } = kind.mark(form, key);
    const [opening, look] = VERDICTS[verdict];
    const written = [...form.querySelectorAll("[data-message]")].find((each) => each.dataset.message === message);
    const said = written?.firstElementChild.cloneNode(true) ?? element("div", `tslab-${look}`, element("b", "", opening));
    if (reason) said.append(" ", reason);
    // MathJax must not take a reader's dollar signs for its own.
    if (!written) said.classList.add("tex2jax_ignore", "mathjax_ignore");
    const reading = read ? [element("div", "tslab-aside tslab-read", "Read as ", read, ".")] : [];
    form.querySelector(".tslab-status").replaceChildren(said, ...reading);
    return { verdict, score: score ?? Number(verdict === "right") };
  }

  const controls = (form) => [...form.querySelectorAll("[name]:is(input, textarea)")];
  const isTicked = (control) => ["radio", "checkbox"].includes(control.type);

  function save(form) {
    const entry = (control) => (isTicked(control) && !control.checked ? "" : control.value);
    return ready(form)[0].save?.(form) ?? controls(form).map(entry);
  }

  function restore(form, entries) {
    const [kind, key] = ready(form);
    if (kind.restore) return kind.restore(form, entries);
    controls(form).forEach((control, k) => {
      if (isTicked(control)) control.checked = entries[k] === control.value;
      else control.value = entries[k] ?? "";
    });
    kind.preview?.(form, key);
  }

  const formOf = (event) => event.target.closest?.("form.tslab-answer");
  const start = (root = document) => root.querySelectorAll("form.tslab-answer").forEach(ready);
  document.addEventListener("DOMContentLoaded", () => start());
  document.addEventListener("submit", (event) => {
    if (!formOf(event)) return;
    event.preventDefault();
    event.target.dispatchEvent(new CustomEvent("tslab-marked", { bubbles: true, detail: mark(event.target) }));
  });
  // A verdict never stands beside an answer that it was not given for.
  document.addEventListener("input", (event) => {
    const form = formOf(event);
    if (!form) return;
    const [kind, key] = ready(form);
    clear(form);
    kind.preview?.(form, key);
  });
  return { kinds, start, mark, save, restore, element, button, joined };
})();
