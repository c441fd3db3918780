"""A lecturer's own explorer: controls from plain ranges."""

import contextlib
import inspect
import math
import numbers
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from tslab.errors import InputError, brief, check_number
from tslab.explore._controls import Choice, Control, Slider, Steps, Toggle
from tslab.explore._definition import Definition
from tslab.explore._explorer import Explorer

# Fewer than the book's own explorers have, since nothing says how slow the function is.
_FRAMES = 150
_MOST_STEPS = 100_000
_FORMS = (
    "Give (low, high) or (low, high, step) for a slider, a list or dict for a menu, or True or False for a tick box."
)


def _is_number(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def _is_plain(value: Any) -> bool:
    if isinstance(value, tuple | list):
        return all(map(_is_plain, value))
    return value is None or isinstance(value, str | numbers.Real)


class _Named(Choice):
    """A menu of the caller's own objects, whose line of code calls the function itself."""

    def literal(self, value: Any) -> str:
        return repr(self.argument(value)) if _is_plain(self.argument(value)) else f"{self.name}[{value!r}]"


def _slider(name: str, given: tuple[Any, ...]) -> Slider:
    checked = [check_number(f"Each number in the range of {name}", each) for each in given]
    whole = all(isinstance(each, numbers.Integral) for each in given)
    low, high, *rest = map(int, given) if whole else checked
    if low >= high:
        raise InputError(f"The range of {name} is {brief(given)}, but its first number must be less than its second.")
    step = rest[0] if rest else 1 if whole else 10.0 ** math.floor(math.log10((high - low) / 20) + 1e-9)
    if not 0 < step <= (high - low) * (1 + 1e-9) or (not whole and (high - low) / step > _MOST_STEPS):
        raise InputError(
            f"The step of {name} is {step:g}. Choose one that makes 1 to {_MOST_STEPS:,} steps of its range."
        )
    slider = Slider(name, low, high, step)
    slider.start = slider.values()[len(slider.values()) // 2]
    return slider


def _control(name: str, given: Any) -> Control:
    if isinstance(given, bool | np.bool_):
        return Toggle(name, start=given)
    if isinstance(given, tuple) and len(given) in (2, 3) and all(map(_is_number, given)):
        return _slider(name, given)
    if isinstance(given, Mapping) and given and all(map(_is_plain, given)):
        return _Named(name, dict(given))
    if (
        isinstance(given, list | tuple | range | np.ndarray | pd.Index)
        and getattr(given, "ndim", 1) == 1
        and len(given)
    ):
        options = [each.item() if isinstance(each, np.generic) else each for each in given]
        if not all(map(_is_plain, options)):
            raise InputError(
                f'The choices for {name} need names. Give a dict, such as {name}={{"first": a, "second": b}}.'
            )
        for each in filter(_is_number, options):
            check_number(f"Each choice for {name}", each)
        return (Steps if all(map(_is_number, options)) and len(options) > 1 else Choice)(name, options)
    raise InputError(f"{name}={brief(given)} does not describe a control. {_FORMS}")


def _defaults(function: Callable[..., Any], ranges: Mapping[str, Any]) -> dict[str, Any]:
    """The function's own defaults, once it is known to take these arguments."""
    try:
        signature = inspect.signature(function)
    except ValueError:
        return {}
    try:
        signature.bind_partial(**ranges)
        signature.bind(**ranges)
    except TypeError as error:
        raise InputError(
            f"The function cannot be called with {', '.join(ranges)} ({error}). Give a range for each of its arguments."
        ) from None
    return {name: each.default for name, each in signature.parameters.items() if each.default is not each.empty}


def custom(function: Callable[..., Any], /, **ranges: Any) -> Explorer:
    """Your own explorer, from a function that returns anything a notebook can show.

    That may be any tslab object, a Matplotlib figure, a table or a number, or several in a tuple, list or dict.
    What it prints, displays or draws with pyplot is shown too, so it may just end in `plt.show()`.
    Give each argument a range:

    - `(low, high)` or `(low, high, step)` makes a slider, of whole numbers if these are all ints;
    - a list of numbers makes a slider over just those;
    - any other list makes a menu, and so does a dict of names and values;
    - `True` or `False` makes a tick box.

    A slider or menu starts at the function's default for that argument, if it has one within the range.
    Give any simulation a fixed `seed=`, so that only the controls change the picture.

    >>> explorer = ts.explore.custom(lambda phi: ts.ARMA(ar=[phi]).acf(20), phi=(-0.9, 0.9, 0.1))
    >>> explorer.controls["phi"].value = 0.5
    >>> print(round(explorer.result[2], 3))
    0.25
    """
    from tslab.explore._any_result import scene_of_call  # Matplotlib is slow to import.

    if not callable(function):
        raise InputError(f"custom needs a function, such as lambda phi: ts.ARMA(ar=[phi]), not {brief(function)}.")
    if not ranges:
        raise InputError(f"custom needs a range for at least one argument, such as phi=(-0.9, 0.9). {_FORMS}")
    controls = [_control(name, given) for name, given in ranges.items()]
    defaults = _defaults(function, ranges)
    for control in controls:
        if control.name in defaults and not isinstance(control, Toggle):
            with contextlib.suppress(InputError):
                control.start = control.checked(defaults[control.name])
    name = getattr(function, "__name__", "")
    definition = Definition(
        name if name.isidentifier() else "function", controls, partial(scene_of_call, function), _FRAMES
    )
    return Explorer(definition, definition.defaults)
