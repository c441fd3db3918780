"""The workbench's choices, and where they start, as plain data."""

from typing import Any

from tslab.explore._cycle import ABOUT_ONE_FILE

FROM_FILE = "as the file shows"
# Name -> label, and the options or the largest number.
MENUS: dict[str, tuple[str, dict[str, Any]]] = {
    "dayfirst": ("01/02 is", {FROM_FILE: None, "1 February": True, "2 January": False}),
    "decimal": ("Decimal mark", {FROM_FILE: None, "point": ".", "comma": ","}),
    "transform": ("Transform", {"none": None, "log": "log", "sqrt": "sqrt"}),
    "constant": ("Constant", {"a mean, if undifferenced": "usual", "none": "none", "drift": "drift"}),
}
SLIDERS = {
    "d": ("Differences d", 2),
    "seasonal_d": ("Seasonal D", 1),
    "p": ("AR order p", 5),
    "q": ("MA order q", 5),
    "seasonal_p": ("Seasonal P", 2),
    "seasonal_q": ("Seasonal Q", 2),
}

START: dict[str, Any] = {name: next(iter(options.values())) for name, (_, options) in MENUS.items()}
START |= dict.fromkeys(SLIDERS, 0) | {"column": None, "period": 0, "steps": 24} | ABOUT_ONE_FILE
