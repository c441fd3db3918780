"""Record the question and answer of each exercise that has no pin yet, for the tests to hold it to.

    python scripts/pin_exercises.py ch07

With no argument, every chapter is pinned. A pin that exists is never changed.
"""

import argparse
import json
from pathlib import Path
from typing import Any

import numpy as np

from tslab.display.blocks import Table, Text
from tslab.display.explanation import as_blocks
from tslab.display.picture import Picture
from tslab.exercises._contents import modules
from tslab.exercises._library import definition
from tslab.exercises.kinds.choice import Choice
from tslab.exercises.kinds.proof import Proof
from tslab.exercises.kinds.written import Written

PINS = Path(__file__).parents[1] / "tests" / "exercises" / "pins"
SEEDS = (0, 1)


def _digest(value: Any) -> list[float]:
    """A count and a weighted mean for each array in a value. Unlike a hash, they can be compared with a tolerance."""
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list | tuple) and not all(map(np.isscalar, value)):
        return [number for part in value for number in _digest(part)]
    try:
        array = np.nan_to_num(np.real(np.asarray(value, dtype=complex)).ravel(), posinf=0, neginf=0)
    except (TypeError, ValueError):
        return []
    return [len(array), float(f"{array @ np.cos(np.arange(len(array))) / max(1, len(array)):.8g}")]


def _right(answer: Any) -> Any:
    match answer._kind:
        case "function":
            return _digest(answer._record)
        case "formula":
            return [answer._record, *_digest(answer._values(answer._record))]
        case "proof":
            return answer._needs
        case "written":
            return {letter: part._marks for letter, part in answer._parts.items()}
    return answer._record


def pin(name: str, seed: int) -> dict[str, Any]:
    """The question's words, a digest of its data and pictures, and the answer."""
    problem = definition(name).problem(seed)
    blocks, answer = as_blocks(problem.question), problem.answer
    if isinstance(answer, Proof | Written):
        blocks += answer._offered()
    words = [block.markup for block in blocks if isinstance(block, Text)]
    words += [" | ".join(row) for block in blocks if isinstance(block, Table) for row in block.rows]
    words += answer._options.values() if isinstance(answer, Choice) else []
    panels = [panel for block in blocks if isinstance(block, Picture) for panel in block.panels]
    # Only the heights that occur, since the marks that draw them may change with the style.
    heights = [np.concatenate([[], *(mark.y for mark in panel.marks)]) for panel in panels]
    drawn = [np.unique(y[np.isfinite(y)].round(6)) for y in heights]
    return {
        "question": " ".join(words),
        "data": [number for part in (problem.data, *drawn) if part is not None for number in _digest(part)],
        "answer": json.loads(json.dumps(_right(answer)), parse_float=lambda text: float(f"{float(text):.8g}")),
    }


def read_pins(file: Path) -> dict[str, Any]:
    return json.loads(file.read_text(encoding="utf-8")) if file.exists() else {}


def add_pins(module: str, folder: Path = PINS) -> list[str]:
    """Add the missing pins of one chapter, and give their labels."""
    file = folder / f"{module}.json"
    pins = read_pins(file)
    wanted = {f"{name} {seed}": (name, seed) for name, its in modules().items() if its == module for seed in SEEDS}
    added = {label: pin(*which) for label, which in wanted.items() if label not in pins}
    if added:  # They go first, so that no earlier line changes, even by a comma.
        lines = (
            f"{json.dumps(label)}: {json.dumps(each, ensure_ascii=False)}" for label, each in (added | pins).items()
        )
        file.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
    return list(added)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("chapter", nargs="?", default="", help="how its file's name starts, such as ch07")
    start = parser.parse_args().chapter
    chosen = sorted({module for module in modules().values() if module.startswith(start)})
    if not chosen:
        parser.error(f"no file of exercises starts with {start}")
    for module in chosen:
        print(f"{module}: {len(add_pins(module))} pins added")


if __name__ == "__main__":
    main()
