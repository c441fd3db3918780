"""What an explorer is, apart from how it is shown: its controls, and the scene at each setting."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import KW_ONLY, dataclass, field
from typing import TYPE_CHECKING, Any

from tslab.display.picture import Picture
from tslab.errors import InputError, caught_warnings, check_choice
from tslab.errors.interrupts import reraise_interrupt
from tslab.explore._controls import Control
from tslab.explore._handles import Handle

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FRAMES = 400
Setting = Mapping[str, Any]


@dataclass(frozen=True)
class Scene:
    """What one setting shows. `caption` is a sentence or two of plain words, and `code` a line that gives `result`.

    In a game, `right` judges the guess, and is None until there is one.
    `html` and `figure` are for `custom`, whose results need not be made of panels.
    """

    result: Any
    picture: Picture | None
    caption: str = ""
    _: KW_ONLY
    code: str = ""
    right: bool | None = None
    html: str = ""
    figure: "Figure | None" = None

    @property
    def drawn(self) -> "Picture | Figure | None":
        return self.picture or self.figure


@dataclass
class Outcome:
    """A scene, or the error that stopped it, with any warnings on the way."""

    scene: Scene | None = None
    error: Exception | None = None
    warned: list[Warning] = field(default_factory=list)

    @contextmanager
    def guarded(self) -> Iterator[None]:
        """Keep what goes wrong, to be told in a sentence: a traceback must not appear in front of a class."""
        with caught_warnings() as caught:
            try:
                yield
            except Exception as error:
                reraise_interrupt(error)
                self.scene, self.error = None, error
        self.warned += [each for each in caught if isinstance(each, UserWarning | RuntimeWarning)]

    @property
    def trouble(self) -> str:
        if isinstance(self.error, InputError):
            return str(self.error)
        if self.error is not None:
            return f"Nothing can be shown at this setting ({type(self.error).__name__}: {self.error})."
        return " ".join(dict.fromkeys(map(str, self.warned)))


class Slice:
    """Sliders that move together on a page of the book. Those of other slices wait at their start, or as `held`."""

    def __init__(self, *moving: str, **held: float) -> None:
        self.moving, self.held = moving, held


@dataclass(frozen=True)
class Definition:
    """`function` is the name in its line of code. `frames` is the most settings that a page of the book holds."""

    function: str
    controls: Sequence[Control]
    draw: Callable[..., Scene]
    frames: int = FRAMES
    handles: Sequence[Handle] = ()
    slices: Sequence[Slice] = ()

    @property
    def defaults(self) -> Setting:
        return {control.name: control.start for control in self.controls}

    def checked(self, given: Setting) -> Setting:
        """A value for every control."""
        for name in given:
            check_choice(f"A setting of {self.function}", name, self.defaults)
        return {control.name: control.checked(given.get(control.name, control.start)) for control in self.controls}

    def call(self, setting: Setting) -> str:
        arguments = (f"{c.name}={c.literal(setting[c.name])}" for c in self.controls if c.name in setting)
        return f"{self.function}({', '.join(arguments)})"

    def outcome(self, setting: Setting) -> Outcome:
        outcome = Outcome()
        with outcome.guarded():
            outcome.scene = self.draw(**{c.name: c.argument(setting[c.name]) for c in self.controls})
        return outcome
