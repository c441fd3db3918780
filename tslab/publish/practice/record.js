// A reader's progress, as the browser keeps it and as a file holds it. Every later tslab must read version 1, and
// tests/browser/samples/progress-1.json holds it to that. Keys that a reader does not know are kept, and passed over.
//
//   format, version   "tslab progress", 1
//   answers           work in a form: the "exercise" by name, its "seed", the "entries" that were typed or chosen, as
//                     texts, and whether they were "checked". "set" is 0 in a chapter, and else the time at which a
//                     revision set was dealt. A chapter shows the seed that has the latest "time"
//   attempts          each verdict: the "exercise", its "seed", whether it was "right", and a "score" from 0 to 1
//   places            for each "page" that has been opened, the id of the "section" last in view, and its "title"
//
// Every entry has a "time", in milliseconds since 1970.
tslabPractice.record = (() => {
  const [FORMAT, VERSION] = ["tslab progress", 1];
  const MOST_ATTEMPTS = 20;
  const isText = (value) => typeof value === "string";
  const isCount = (value) => Number.isSafeInteger(value) && value >= 0;
  const isFlag = (value) => typeof value === "boolean";
  const isTexts = (value) => Array.isArray(value) && value.every(isText);
  const isShare = (value) => typeof value === "number" && value >= 0 && value <= 1;
  // For each list, what tells one entry from another, and what else it holds.
  const LISTS = {
    answers: [{ exercise: isText, seed: isCount, set: isCount }, { entries: isTexts, checked: isFlag, time: isCount }],
    attempts: [{ exercise: isText, time: isCount }, { seed: isCount, right: isFlag, score: isShare }],
    places: [{ page: isText }, { section: isText, title: isText, time: isCount }],
  };

  const empty = () => ({ format: FORMAT, version: VERSION, answers: [], attempts: [], places: [] });

  // Throws an Error whose message ends a sentence that begins with the file's name.
  function parse(text) {
    let record;
    try {
      record = JSON.parse(text);
    } catch {
      throw new Error(text.includes(FORMAT) ? "is damaged, or cut short" : "is not a file of progress from this book");
    }
    if (record?.format !== FORMAT) throw new Error("is not a file of progress from this book");
    if (!isCount(record.version) || !record.version) throw new Error("is damaged: it has no version");
    if (record.version > VERSION) throw Object.assign(new Error("comes from a later edition of the book"), { later: true });
    for (const [name, [identity, rest]] of Object.entries(LISTS)) {
      const isSound = (entry) => Object.entries({ ...identity, ...rest }).every(([key, holds]) => holds(entry?.[key]));
      if (!Array.isArray(record[name]) || !record[name].every(isSound)) throw new Error(`is damaged in its ${name}`);
    }
    return record;
  }

  // All that is in either, oldest first. Of two entries for one thing the later stays, as does the latest revision set.
  function merge(record, more) {
    const merged = { ...more, ...record };
    for (const [name, [identity]] of Object.entries(LISTS)) {
      const entries = [...record[name], ...(more[name] ?? [])].sort((one, other) => one.time - other.time);
      const keyOf = (entry) => JSON.stringify(Object.keys(identity).map((key) => entry[key]));
      const latest = new Set(new Map(entries.map((entry) => [keyOf(entry), entry])).values());
      merged[name] = entries.filter((entry) => latest.delete(entry));
    }
    const newest = merged.answers.reduce((set, answer) => Math.max(set, answer.set), 0);
    merged.answers = merged.answers.filter(({ set }) => set === 0 || set === newest);
    const byExercise = [...Map.groupBy(merged.attempts, ({ exercise }) => exercise).values()];
    const recent = new Set(byExercise.flatMap((attempts) => attempts.slice(-MOST_ATTEMPTS)));
    merged.attempts = merged.attempts.filter((attempt) => recent.has(attempt));
    return merged;
  }

  const attemptsAt = (record, name) => record.attempts.filter(({ exercise }) => exercise === name);

  function stateOf(record, name) {
    const last = attemptsAt(record, name).at(-1);
    return last ? (last.right ? "right" : "wrong") : "untried";
  }

  return { empty, parse, merge, attemptsAt, stateOf };
})();
