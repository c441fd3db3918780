// Chooses a revision set.
tslabPractice.chooseRevision = (record, pool, size) => {
  const { attemptsAt, stateOf } = tslabPractice.record;
  const WEEK = 7 * 24 * 3600 * 1000;
  // The rest of the set is other exercises, so that the reader must tell which method each one needs.
  const WRONG_SHARE = 0.6;

  // Once wrong counts for more than never tried, and that for more than right, until some weeks have passed.
  function weight({ name }) {
    const attempts = attemptsAt(record, name);
    if (!attempts.length) return 2;
    const weeks = Math.min(Math.max(Date.now() - attempts.at(-1).time, 0) / WEEK, 3);
    return (attempts.every(({ right }) => right) ? 0.5 : 4) + weeks;
  }

  // Sampling without replacement, by a race of exponential times.
  const inRandomOrder = (exercises, weightOf) =>
    exercises
      .map((exercise) => [-Math.log(Math.random()) / weightOf(exercise), exercise])
      .sort(([one], [other]) => one - other)
      .map(([, exercise]) => exercise);

  function freshSeed({ name, seeds }) {
    const seen = [...record.answers.filter(({ exercise }) => exercise === name), ...attemptsAt(record, name)];
    const unseen = seeds.slice(1).filter((seed) => !seen.some((each) => each.seed === seed));
    return inRandomOrder(unseen.length ? unseen : seeds, () => 1)[0];
  }

  const ranked = inRandomOrder(pool, weight);
  const wrong = ranked.filter(({ name }) => stateOf(record, name) === "wrong").slice(0, Math.ceil(WRONG_SHARE * size));
  const chosen = [...new Set([...wrong, ...ranked])].slice(0, size);
  return inRandomOrder(chosen, () => 1).map((exercise) => ({ exercise: exercise.name, seed: freshSeed(exercise) }));
};
