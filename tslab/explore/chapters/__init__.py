'''The book's explorers, one file a chapter. To add one, write it in `chNN_topic.py`: nothing else needs to change.

    from tslab.explore._catalog import explorer
    from tslab.explore._controls import Button, Slider
    from tslab.explore._definition import Scene
    from tslab.explore._panels import path_panel

    @explorer(
        Slider("phi", -0.95, 0.95, 0.05, start=0.6, label="{ar}"),
        Button("seed", label="New noise"),
    )
    def ar1(phi: float, seed: int) -> Scene:
        """A path of an AR(1). This first paragraph is the description in the catalog."""
        model = ARMA(ar=[phi])
        path = path_panel(model.simulate(200, seed=seed))
        return Scene(model, Picture([[path]], "A path of an AR(1)."), f"Neighbours have correlation {phi:.2f}.")

That makes `ts.explore.ar1(phi=0.6, seed=0)`, live in JupyterLab and static in the book, with its reset button, its
line of code, its entry in the reference and its tests (`pytest tests/explore/test_every_explorer.py -k ar1`).

Controls
    `Slider(name, low, high, step)`, `Steps(name, values)`, `Choice(name, options)`, `Toggle(name)` and
    `Button(name)`, whose value counts its presses. Each takes `start=` and `label=`. Labels are plain Unicode, in
    which {ar}, {ma}, {sar} and {sma} follow `set_notation`; `notated` does the same for a caption.

Drawing
    The function depends on its arguments alone. Fix every seed, and cache slow work that they share with
    `functools.cache`. Take panels from `tslab.explore._panels`, or from an engine object's `._picture().panels`.
    For a setting that makes no sense, raise `InputError` or let the engine do so: the reader sees its sentence.
    Any other exception fails the tests.
    A panel redraws fastest, and reads best, when its limits, labels and legend stay still. So fix `ylim` (or use
    `display.panel.round_up`), and put changing numbers in the caption. `Scene(code=...)` adds a line of engine code.

Dragging
    Where a control is a place in a plot, give it a ring: `handles=[Handle(0, "the point", lambda a, b: (a, b))]`.

In the book
    Every combination of values is computed when the book is built, so controls multiply. Sliders are thinned to
    `@explorer(..., frames=400)` combinations and 1 MB, but keep their ends and nine stops. Choose `frames` so that
    they take about five seconds (at most 3,000). To be sure of the values that the text mentions, list them:
    `Slider(..., page=[-0.9, 0, 0.5, 0.9])`. Where there are too many sliders, say which move together:
    `slices=[Slice("a", "b"), Slice("c", "d", a=0)]`. The page turns to a slice as the reader moves one of its sliders.
    `Steps` of a quantity that is continuous need nine values too. Fewer than four are shown as a menu.
    With a single value in `page`, any other control moves in a notebook only. `Button(rounds=3)` is the presses on
    the page. A frame with a path of 150 values takes about 400 bytes.

A game
    Deal with `Button("deal", resets=["guess"], rounds=20)`, and ask with a `Choice("guess", ["?", ...])`. Once there is
    a guess, reveal the truth in the caption and return `Scene(..., right=guess == truth)`. The score is kept for you.
'''
