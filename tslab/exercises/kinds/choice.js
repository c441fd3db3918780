// Marks a choice by the rules of choice.py.
tslabPractice.kinds.choice = {
  mark(form, key) {
    const chosen = new FormData(form).getAll("answer");
    if (!chosen.length) return { verdict: "unanswered" };
    const errors = (letters) => [...letters, ...key.right].filter((x) => letters.includes(x) !== key.right.includes(x));
    const made = errors(chosen);
    if (!made.length) return { verdict: "right" };
    const mistake = key.mistakes.find(([, letters]) => errors(letters).every((x) => made.includes(x)));
    const fault = chosen.every((letter) => key.right.includes(letter)) ? "more" : "wrong";
    return { verdict: "wrong", message: mistake?.[0] ?? fault };
  },
};
