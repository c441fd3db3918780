r"""The book's exercises: one file a chapter, named like ch07_arma.py, and found without being listed anywhere.

Writing one (ch07_arma.py has every kind)::

    from tslab.exercises.authoring import Draws, Number, Problem, code, exercise

    @exercise("The variance of an AR(1)", Number)
    def ar1_variance(draw: Draws) -> Problem:
        phi = draw.uniform(0.3, 0.9)
        variance = 1 / (1 - phi**2)
        return Problem(
            question=rf"Find the variance of $X_t = {phi} X_{{t-1}} + Z_t$, where $\sigma^2 = 1$.",
            answer=Number(variance, within=0.005),
            mistakes=[(1 / (1 - phi), r"A variance scales by $\phi^2$, not by $\phi$.")],
            hints=["Take the variance of both sides."],
            solution=[
                rf"Stationarity gives $\gamma(0) = {phi}^2 \gamma(0) + 1$.",
                ["The library agrees:", code(f"ex.check(ts.ARMA(ar=[{phi}]).acvf(1)[0])")],
            ],
        )

- The function's name is the exercise's, for ever, and no other chapter may use it.
- Take everything random from `draw` (see draws.py), paths too: `draw.arma` and `draw.noise`, never `simulate`.
  The question or its data must vary with the seed. Compute the answer, and never type it in.
- The kinds of answer are in kinds/: `Number(x, within=)`, `Numbers(xs, within=, ordered=)`, `Order(p=1, q=2)`,
  `Choice(options, right)`, `FittedModel(fit)` and `Function(right, inputs)`. Each tells the student what to give
  and how exactly, and ends the solution with the answer, so you need do neither.
- A mistake is a wrong answer, and sentences to follow "Not yet." For a seed that makes it right, it is passed over.
- The question, each hint and each step are markup (`tslab.display.markup`), a block such as a `Table` or a
  `Picture`, or a list of them. `data=` reaches the student as `ex.data`: say so in the question.
- The tests run the blocks of code in a solution, in order, with `ts`, `np`, `pd` and `ex` in scope. Each
  `ex.check(...)` there must come out right.

Three kinds ask for an argument. ch05_moving_averages.py ends with some of each. Their questions need not vary::

    Formula("phi^k sigma^2/(1-phi^2)", phi=(-1, 1), sigma=(0.5, 3), k=range(0, 9))

    Proof(
        [first, second, third, conclusion],
        needs={2: [], 3: [1, 2]},
        false=[(false_step, why_it_is_false)],
    )

    Written([Part(question, model=model_answer, scheme=[(2, "Finds the variance."), (1, "Concludes.")]), ...])

- A `Formula` is real. Name every variable that the question or a mistake uses, even one that cancels, with an interval,
  a `range` of whole numbers or a list of values. A name is a letter, with or without a subscript: `n`, `omega`, `phi1`,
  `sigma_w`, `lambda_`, `gamma0` (which may be typed γ(0)). For a variance, name `sigma` and write `sigma^2`. Mistakes
  are formulas. Put brackets round a numerator's or denominator's product: `a/b c` is refused as ambiguous.
- A `Proof` has its steps in a right order, each resting on the one before unless `needs` lists, by numbers from 1, all
  that it rests on directly. Declare every freedom, or a sound proof will be refused. Steps are shuffled and lettered
  for you, so none may cite another by number, or give its place away with "first" or "finally". Give at least one
  false step: false in itself, not merely needless, and as plausible as the rest. It has no `mistakes`. The solution
  lists the steps and the reasons for you, after any `solution` of yours, which may give the idea.
- A `Written` problem's `question` sets the scene, and each `Part` asks one thing. A part's question and model answer
  take all that a step does: text, DataFrames, figures and `code(...)`, which the tests run. The parts are lettered and
  the marks added up for you. It has hints, but no `mistakes`, and needs no `solution`. An open project is one too:
  a part for each section of the report, with its rubric as the scheme.

In the chapter, an exercise is two cells. Tag the second `remove-output` and `remove-input`, so that it stays in the
notebook, open for the reader's answer, but is left off the page, where the question has its own form (`remove-cell`
would fold it away in JupyterLab too)::

    ex1 = ts.exercises.load("ar1_variance")
    ex1

    ex1.check(...)

Give each its own variable, or after "Run all" every `check` would mark the last exercise. Still write `ex` in the
definition: the reader is shown the variable's real name.

Then pin the questions, test them, and commit tests/exercises/pins/chNN_topic.json with the rest::

    python scripts/pin_exercises.py ch07
    pytest tests/exercises/test_catalog.py -k ch07

A pin is never rewritten. To change an exercise that has not been released, delete its pin and pin it again.
"""
