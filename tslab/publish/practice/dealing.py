"""The versions of each exercise that a page can deal."""

import os
from collections.abc import Mapping
from concurrent.futures import ProcessPoolExecutor

from tslab.exercises._library import definition
from tslab.exercises.kinds.base import PageAnswer
from tslab.exercises.page import Card
from tslab.exercises.versions import Version

# The page's own, and ten more.
VERSIONS = 11
# A search ends after so many seeds in a row that give nothing new: few, if no seed has yet.
_PATIENCE, _PATIENCE_AT_FIRST = 40, 8
_MOST_WORKERS = 8


def different_versions(name: str, first: int = 0) -> list[Version]:
    """They start with the seed `first`. There are fewer only if the exercise has no more. A proof has no numbers."""
    exercise = definition(name)
    if exercise.kind is None or not issubclass(exercise.kind, PageAnswer):
        return []
    found, seed, last_new = [Version.of(exercise.problem, first)], first, first
    while len(found) < VERSIONS and exercise.kind_name != "proof":
        seed += 1
        if seed - last_new > (_PATIENCE if len(found) > 1 else _PATIENCE_AT_FIRST):
            break
        version = Version.of(exercise.problem, seed)
        if not version.doubtful and all(version.look != each.look for each in found):
            found.append(version)
            last_new = seed
    return found


def _cards(name: str, first: int) -> dict[int, str]:
    return {
        each.seed: Card(definition(name), each.problem, each.seed).bare_html()
        for each in different_versions(name, first)
    }


def deal_all(first_seeds: Mapping[str, int]) -> dict[str, dict[int, str]]:
    """Each exercise's cards, by seed. One that needs Python has none."""
    # Not joblib, which takes a worker's imports for a leak of memory, and warns.
    with ProcessPoolExecutor(min(os.process_cpu_count() or 1, _MOST_WORKERS)) as pool:
        return dict(zip(first_seeds, pool.map(_cards, first_seeds, first_seeds.values()), strict=True))
