"""The ways in which one date is written."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal, NamedTuple

Kind = Literal["year", "quarter", "month", "date"]

_MONTH_NAMES = (
    "january januar janner janvier enero gennaio januari janeiro",
    "february februar fevrier febrero febbraio februari fevereiro",
    "march marz maerz mrz mars marzo maart mrt marco",
    "april avril abril aprile",
    "may mai mayo maggio mei maio maj",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus augusti",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
# Hours east of UTC. CST and IST each name several zones.
_ZONES = {
    "z": 0, "utc": 0, "gmt": 0, "bst": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3, "jst": 9,
    "edt": -4, "est": -5, "mdt": -6, "mst": -7, "pdt": -7, "pst": -8,
}  # fmt: skip
_CLOCK = re.compile(
    r"(?:^|t|,? +)(\d\d?):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))? ?([ap]m)? ?(?:(?:utc|gmt)(?=[-+]))?"
    rf"({'|'.join(_ZONES)}|[-+]\d\d(?::?[0-5]\d)?)?(?:(?<=\d{{4}}) [a-z]{{3,4}})?$"
)
_TWO_YEARS = re.compile(r"(?i)(?:fy ?)?([12]\d{3}) ?[-/–] ?(\d\d|\d{4})")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +")
_PIECES = {
    "Y": r"(?P<year>[12]\d{3})",
    "y": r"'?(?P<year>[12]\d{3}|\d\d)",
    "M": r"(?P<month>\d\d?)",
    "N": r"(?P<name>[^\W\d]{3,10})\.?",
    "D": r"(?P<day>\d\d?)(?:st|nd|rd|th)?",
    "Q": r"(?:q|qtr ?|quarter |kw0|(?<=-)t)(?P<quarter>[1-4])",
    "R": r"(?P<quarter>[1-4])q",
    "W": r"w(?P<week>\d\d?)",
    "H": r"[hs](?P<half>[12])",
    "F": "fy ?",
    "m": "mm?",
    "-": r"(?:[-/.] ?)",
    "_": r"(?:[-/.,:_]? ?| de )",
}
# Rarer spellings, and how to make each into one of the forms below.
_RESPELLINGS = [
    (re.compile(pattern), spelling)
    for pattern, spelling in {
        r"^(\d{4}-\d\d-\d\d)/\d{4}-\d\d-\d\d$": r"\1",  # A week, as pandas writes it.
        r"^(\d{4})(\d\d)(\d\d)[t ](\d\d):?(\d\d):?(\d\d)": r"\1-\2-\3 \4:\5:\6",
        r"^(\d{4})(\d\d)(\d\d)[t ](\d\d):?(\d\d)(?=z?$)": r"\1-\2-\3 \4:\5",
        r"(-\d\dt\d\d(?=z?$)| \d\d?(?= ?[ap]m$))": r"\1:00",
        r"^(\w{3} \w{3} \d\d?) (\d\d:\d\d:\d\d(?: \w{3,4})?) (\d{4})$": r"\1 \3 \2",
        r"^(\d{4})[年년] ?(\d\d?)[月월] ?(\d\d?)[日일]": r"\1-\2-\3",
        r"^(\d{4})[年년] ?(\d\d?)[月월]$": r"\1-\2",
        r"^(\d{4})([年년]| \[\w+\])$": r"\1",
    }.items()
]
_EITHER_ORDER = "D-M-y"
_FORMS: dict[Kind, tuple[str, ...]] = {
    "date": ("Y-M-D", _EITHER_ORDER, "D_N_y", "N_D_Y", "N-D-y", "Y_N_D", "Y_W"),
    "month": ("Y-M", "Y_mM", "M-Y", "N_y", "Y_N", "Y_H", "H_Y"),
    "quarter": ("Y_Q", "Q_y", "R_y"),
    "year": ("Y", "FY"),
}
_PATTERNS = [
    (kind, form, re.compile("".join(_PIECES[piece] for piece in form)))
    for kind, forms in _FORMS.items()
    for form in forms
]


class Written(NamedTuple):
    """What a cell says. With `either_order`, the day is whichever came first. `zone` is in minutes east of UTC."""

    kind: Kind
    year: int
    month: int
    day: int
    week: int | None
    either_order: bool
    seconds: float = 0.0
    zone: int | None = None


@lru_cache(maxsize=1024)
def month_number(word: str) -> int | None:
    """From a month's name, or its first three letters or more, in the main languages of Western Europe."""
    plain = "".join(c for c in unicodedata.normalize("NFD", word.lower().rstrip(".")) if not unicodedata.combining(c))
    found = [n for n, names in enumerate(_MONTH_NAMES, 1) if any(name.startswith(plain) for name in names.split())]
    return found[0] if len(found) == 1 and len(plain) >= 3 else None


def season_month(word: str) -> int | None:
    """The month that dates a running season: the middle one of DJF, and the later one of DECJAN."""
    if len(word) == 3 and word.lower() in (initials := "djfmamjjasondj"):
        return initials.index(word.lower()) + 1
    first, last = month_number(word[:3]), month_number(word[3:].lstrip("-/ "))
    return last if first and last == first % 12 + 1 else None


def fiscal_year(cell: str) -> int | None:
    """The first year of one such as 2000/01 or 2000-2001. Alone, 2000/01 could as well be a month."""
    match = _TWO_YEARS.fullmatch(cell)
    return int(match[1]) if match and str(int(match[1]) + 1).endswith(match[2]) else None


@lru_cache(maxsize=1024)
def _date(text: str) -> Written | None:
    text = _WEEKDAY.sub("", text)
    for kind, form, pattern in _PATTERNS:
        if match := pattern.fullmatch(text):
            parts = match.groupdict()
            month = month_number(parts["name"]) if "name" in parts else int(parts.get("month", 1))
            if month is not None:
                month = 3 * int(parts["quarter"]) - 2 if "quarter" in parts else month
                month = 6 * int(parts["half"]) - 5 if "half" in parts else month
                week = int(parts["week"]) if "week" in parts else None
                return Written(kind, int(parts["year"]), month, int(parts.get("day", 1)), week, form == _EITHER_ORDER)
    year = fiscal_year(text)
    return None if year is None else Written("year", year, 1, 1, None, False)


def _zone(text: str | None) -> int | None:
    if text is None or text.isalpha():
        return 60 * _ZONES[text] if text else None
    return int(f"{text[0]}1") * (60 * int(text[1:3]) + int(text[3:].lstrip(":") or 0))


def is_clock(cell: str) -> bool:
    return bool(_CLOCK.fullmatch(cell.lower()))


def _date_and_clock(text: str) -> Written | None:
    clock = _CLOCK.search(text) if ":" in text else None
    if clock is None:
        return _date(text)
    date, hour, zone = _date(text[: clock.start()]), int(clock[1]), _zone(clock[5])
    if date is None or date.kind != "date" or hour > (12 if clock[4] else 24) or abs(zone or 0) > 14 * 60:
        return None
    hour = hour % 12 + 12 * (clock[4] == "pm") if clock[4] else hour
    return Written(*date[:6], 3600 * hour + 60 * int(clock[2]) + float((clock[3] or "0").replace(",", ".")), zone)


def written(cell: str) -> Written | None:
    """None if the cell has no form that is known. Whether the calendar has such a day is not checked."""
    text = " ".join(cell.lower().replace("–", "-").split())
    if date := _date_and_clock(text):
        return date
    respelt = (pattern.sub(spelling, text) for pattern, spelling in _RESPELLINGS if pattern.search(text))
    return next(map(_date_and_clock, respelt), None)
