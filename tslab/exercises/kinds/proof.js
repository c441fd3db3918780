// Lets the reader put steps in order with buttons, which keys and fingers can press, and marks as proof.py does.
(() => {
  const { button, element } = tslabPractice;
  const steps = (form) => [...form.querySelectorAll("[data-letter]")];
  const chosen = (form) => [...form.querySelector(".tslab-proof").children].map((step) => step.dataset.letter);

  // Puts these letters in the proof, and the rest back among the unused steps.
  function arrange(form, letters) {
    const byLetter = new Map(steps(form).map((step) => [step.dataset.letter, step]));
    const used = [...new Set(letters)].filter((letter) => byLetter.has(letter));
    const unused = [...byLetter.keys()].filter((letter) => !used.includes(letter)).sort();
    form.querySelector(".tslab-proof").replaceChildren(...used.map((letter) => byLetter.get(letter)));
    form.querySelector(".tslab-pool").replaceChildren(...unused.map((letter) => byLetter.get(letter)));
  }

  function start(form) {
    for (const step of steps(form)) {
      const { letter } = step.dataset;
      const change = (edit, focus) => (event) => {
        const [letters, neighbour] = [chosen(form), step.nextElementSibling ?? step.previousElementSibling];
        arrange(form, edit(letters, letters.indexOf(letter)));
        // Moving an element takes the focus from it.
        (focus?.(neighbour) ?? event.currentTarget).focus({ preventScroll: event.detail > 0 });
        form.dispatchEvent(new Event("input", { bubbles: true }));
      };
      const moved = (by) => (letters, at) => letters.toSpliced(at, 1).toSpliced(Math.max(at + by, 0), 0, letter);
      const nextAdd = (neighbour) => neighbour?.querySelector("button") ?? form.querySelector("[type=submit]");
      const add = button("Add", change((letters) => [...letters, letter], nextAdd), `Add step ${letter}`);
      const buttons = [
        add,
        button("↑", change(moved(-1)), `Move step ${letter} up`),
        button("↓", change(moved(1)), `Move step ${letter} down`),
        button("✕", change((letters, at) => letters.toSpliced(at, 1), () => add), `Remove step ${letter}`),
      ];
      step.append(element("div", "tslab-moves tslab-screen", ...buttons));
    }
  }

  function mark(form, key) {
    const letters = chosen(form);
    if (!letters.length) return { verdict: "unanswered" };
    const follows = (letter, at) => key.needs[letter]?.every((each) => letters.slice(0, at).includes(each));
    const message = letters.find((letter, at) => !follows(letter, at)) ?? (letters.length < key.right.length && "unfinished");
    return message ? { verdict: "wrong", message } : { verdict: "right" };
  }

  tslabPractice.kinds.proof = { start, mark, save: chosen, restore: arrange };
})();
