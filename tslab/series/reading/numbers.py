"""Numbers as people write them: decimal commas, grouped thousands, currency and per cent signs, K and M."""

import re
from collections.abc import Collection, Iterable, Sequence

import numpy as np

from tslab.arrays import Vector
from tslab.errors import DataWarning, brief, warn
from tslab.series.reading.advice import Remedy
from tslab.series.reading.cells import Column
from tslab.series.reading.missing_values import check_dashes, is_missing, without_codes

_POWERS = {"k": "e3", "K": "e3", "M": "e6", "B": "e9", "bn": "e9", "T": "e12"}
_SCALED = re.compile(rf"(?<=\d)({'|'.join(_POWERS)})$")
# A mark after a value that says that it is estimated, provisional or revised.
_FLAG = re.compile(r"(?<=\d) ?([*#†‡]+|[(\[][A-Za-z]{1,2}[)\]]|[prPR]|(?<= )[eE])$")
_MOST_MARKS = 3
_UNIT = r"(?:US|[ACR]|NZ|HK)?\$|[€£¥₹₩₽₺%]|USD|EUR|GBP|CHF|JPY|CAD|AUD|kr\.?|zł"
_DRESSED = re.compile(rf"([-+]?) ?({_UNIT})? ?([-+]?)([0-9.,][-+0-9.,' eE]*?) ?({_UNIT})?(-?)")
_PLAIN_SIGNS = str.maketrans("−–’\u00a0\u202f\u2009０１２３４５６７８９．，－％", "--'   0123456789.,-%")


def _digits(mark: str, grouping: str) -> re.Pattern[str]:
    # Groups of two before the last three are India's lakhs and crores.
    whole = rf"[0-9]+|[1-9][0-9]{{0,2}}(?:[{grouping}' ][0-9]{{3}})+|[1-9][0-9]?(?:,[0-9]{{2}})+,[0-9]{{3}}"
    whole = whole if mark == "." else whole.rpartition("|")[0]
    return re.compile(rf"(?:(?:{whole})(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][-+]?[0-9]+)?")


_DIGITS = {".": _digits(".", ","), ",": _digits(",", ".")}
_TO_PYTHON = {".": str.maketrans("", "", ",' "), ",": str.maketrans(",", ".", ".' ")}


def _undressed(cell: str) -> tuple[int, str, str]:
    """The sign, the digits and the unit. The digits are empty if this is no number."""
    if cell[:1].isdigit() and cell[-1].isdigit() and cell.isascii():
        return 1, cell, ""
    cell = _SCALED.sub(lambda power: _POWERS[power[0]], _FLAG.sub("", cell).translate(_PLAIN_SIGNS))
    in_brackets = cell.startswith("(") and cell.endswith(")")
    match = _DRESSED.fullmatch(cell[1:-1].strip() if in_brackets else cell)
    if match is None or len(sign := "-" * in_brackets + match[1] + match[3] + match[6]) > 1:
        return 1, "", ""
    return -1 if sign == "-" else 1, match[4], (match[2] or "") + (match[5] or "")


def _marks_allowed(cell: str) -> list[str]:
    digits = _undressed(cell)[1]
    return [mark for mark, pattern in _DIGITS.items() if pattern.fullmatch(digits)]


def is_number(cell: str) -> bool:
    """Alone, 3M is more likely a heading or a label than three million."""
    return bool(_marks_allowed(cell)) and not (cell[:-1].isdecimal() and cell[-1].isalpha())


def rough_value(number: str) -> float:
    """Of one cell that is a number, without the rest of its column to show the decimal mark."""
    sign, digits, _ = _undressed(number)
    return sign * float(digits.translate(_TO_PYTHON[_marks_allowed(number)[0]]))


def evident_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark that most of the first telling cells have. 1,5 tells, but 1,500 and 15 do not."""
    votes: list[str] = []
    for cell in cells:
        if ("." in cell or "," in cell) and len(marks := _marks_allowed(cell)) == 1:
            votes += marks
            if len(votes) == 25:
                break
    return max(votes, key=votes.count, default=None)


def _decimal_mark(column: Column, neighbours: Sequence[Column], continental: bool) -> str:
    if mark := evident_mark(column.cells):
        return mark
    doubtful = [at for at, cell in enumerate(column.cells) if ("." in cell or "," in cell) and is_number(cell)]
    if not doubtful:
        return "."
    shown = {evident_mark(other.cells) for other in neighbours} - {None}
    if len(shown) == 1:
        return str(shown.pop())
    at = next((at for at in doubtful if "," in column.cells[at]), doubtful[0])
    digits = _undressed(column.cells[at])[1]
    # 1.234 is taken at its word unless something suggests thousands, such as a 987 beside it.
    beside_hundreds = len(digits) == 5 and any(re.fullmatch("-?[0-9]{3}", cell) for cell in column.cells)
    if "." in digits and not (continental or shown or beside_hundreds or "€" in column.cells[at]):
        return "."
    point, comma = (f"{float(digits.translate(_TO_PYTHON[mark])):g}" for mark in ".,")
    remedies = Remedy("decimal", ".", f"for {point}"), Remedy("decimal", ",", f"for {comma}")
    raise column.refusal(at, f"it could be {point} or {comma}.", *remedies, question=True)


def _refuse_words(column: Column, unread: Sequence[int], missing: Collection[str | float]) -> None:
    marks = [*dict.fromkeys([*missing, *(column.cells[at] for at in unread)])]
    remedy = Remedy("missing", marks if len(marks) > 1 else marks[0], "if that stands for a missing value")
    # A single cell with digits in it is a slip of the hand, and no mark.
    slip = len(unread) == 1 and any(map(str.isdigit, column.cells[unread[0]]))
    remedies = [] if slip or len(marks) > len(missing) + _MOST_MARKS else [remedy]
    way_out = "Correct it, or leave the cell empty if the value is missing."
    raise column.refusal(unread[0], f"it is not a number. {way_out}", *remedies)


def _check_suffixes(column: Column) -> None:
    ends = [at for at, cell in enumerate(column.cells) if not cell[-1:].isdigit() and not is_missing(cell)]
    if flagged := [at for at in ends if _FLAG.search(column.cells[at])]:
        warn(
            f"{brief(column.cells[flagged[0]])} in {column.place(flagged[0])} has a flag ({len(flagged):,} in all), "
            "as an estimate often does. The values were read, and the flags left out.",
            DataWarning,
        )
    if len(ends) == len(column.cells) and len({cell[-1] for cell in column.cells}) == 1:
        first = column.cells[0]
        if power := _SCALED.search(first):
            warn(
                f"Every value ends in {power[0]}, like {brief(first)} in {column.place(0)}, and was multiplied by "
                f"1{_POWERS[power[0]]}. If the letter is a unit, divide by that.",
                DataWarning,
            )


def read_numbers(
    column: Column,
    decimal: str | None = None,
    neighbours: Sequence[Column] = (),
    continental: bool = False,
    missing: Collection[str | float] | None = (),
) -> Vector:
    """NaN for each missing value. `neighbours` may show the decimal mark, and a `continental` file may use commas.

    `missing` lists the file's own marks and codes. If it is None, they are looked for.
    """
    mark = decimal or _decimal_mark(column, neighbours, continental)
    pattern, to_python, marks = _DIGITS[mark], _TO_PYTHON[mark], missing or ()
    values, first_with_unit, unread = np.full(len(column.cells), np.nan), dict[str, int](), []
    for at, cell in enumerate(column.cells):
        if not cell or cell in marks:
            continue
        sign, digits, unit = _undressed(cell)
        if pattern.fullmatch(digits):
            values[at] = value = sign * float(digits.translate(to_python))
            if value:
                first_with_unit.setdefault(unit, at)
        elif is_number(cell):
            other = Remedy("decimal", "," if mark == "." else ".", "if that is the mark")
            raise column.refusal(at, f'the decimal mark of this column is "{mark}". Correct the cell.', other)
        elif not is_missing(cell):
            unread.append(at)
    if unread:
        _refuse_words(column, unread, marks)
    if np.isinf(values).any():
        raise column.refusal(int(np.isinf(values).argmax()), "it is too large a number. Correct it.")
    # A currency sign is often on the first row alone. A per cent sign on some rows may mean that others are fractions.
    rows = [at for unit, at in first_with_unit.items() if unit or "%" in first_with_unit]
    if len(rows) > 1:
        raise column.refusal(rows[1], f"its unit is not that of {brief(column.cells[rows[0]])}. Use one in a column.")
    _check_suffixes(column)
    if missing is None:
        check_dashes(column, values)
        return without_codes(column, values)
    return np.where(np.isin(values, [code for code in missing if not isinstance(code, str)]), np.nan, values)
