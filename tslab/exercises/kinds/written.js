// Adds up the points of a scheme that readers tick for their own work, in the words of written.py.
tslabPractice.kinds.written = {
  mark(form, key) {
    const GOOD_SHARE = 0.7;
    const made = new FormData(form).getAll("answer");
    const sum = (labels) => labels.reduce((marks, label) => marks + key.marks[label], 0);
    const [earned, total, missed] = [sum(made), sum(key.right), key.right.filter((label) => !made.includes(label))];
    const onward = missed.length ? ` Look again at ${tslabPractice.joined(missed)}.` : "";
    const reason = `By your own marking you have ${earned} of ${total} mark${total > 1 ? "s" : ""}.${onward}`;
    return { verdict: earned >= GOOD_SHARE * total ? "marked" : "wrong", reason, score: earned / total };
  },
};
