"""The ways to name a chapter on the command line."""

import re
from collections.abc import Collection, Iterable, Iterator

from tslab.errors import InputError


def number_of(stem: str) -> int | None:
    """None for an appendix."""
    return int(stem[:2]) if re.match(r"[0-9]{2}_", stem) else None


def one_chapter(wanted: str, stems: Collection[str]) -> str:
    """The stem, such as 07_arma, that has this number or these words. A chapter is preferred to an appendix."""
    words = re.sub(r"[\s-]+", "_", wanted.strip().lower())
    exact = [stem for stem in stems if words == stem or (number_of(stem) and stem[:2] == words.zfill(2))]
    exact += [stem for stem in stems if number_of(stem) and words == stem[3:]]
    partly = [stem for stem in stems if words and not words.isdecimal() and words in stem]
    found = exact or list(filter(number_of, partly)) or partly
    if len(found) > 1:
        way_out = "Give the number." if number_of(found[0]) else "Give the whole name."
        raise InputError(f'"{wanted}" could be {" or ".join(sorted(found))}. {way_out}')
    if not found:
        raise InputError(f'There is no chapter or notebook "{wanted}". The chapters are {", ".join(sorted(stems))}.')
    return found[0]


def several_chapters(choices: Iterable[str], stems: Collection[str]) -> Iterator[str]:
    """A choice may also be a range, such as 5-8, or a list with commas."""
    for choice in choices:
        for wanted in [piece for piece in choice.split(",") if piece.strip()] or [choice]:
            if not (ends := re.fullmatch(r"\s*([0-9]+)\s*[-–]\s*([0-9]+)\s*", wanted)):
                yield one_chapter(wanted.removesuffix(".ipynb"), stems)
                continue
            first, last = (one_chapter(end, stems) for end in ends.groups())
            if first > last:
                raise InputError(f'The range "{wanted}" runs backwards. Write {ends[2]}-{ends[1]}.')
            yield from (stem for stem in stems if number_of(stem) and first <= stem <= last)
