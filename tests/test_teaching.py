"""What an examined course needs of every chapter. Choose one with `-k 07_`."""

import json
import re
from collections import Counter
from pathlib import Path

import nbformat
import pytest

from tslab.exercises._contents import chapter_of, modules
from tslab.exercises._library import definition
from tslab.publish.links import section_anchors
from tslab.publish.slides.outline import in_pieces, outline
from tslab.publish.sources import notebook_sources

SOURCES = notebook_sources()
CHAPTERS = {name: int(found[1]) for name in SOURCES if (found := re.fullmatch(r"\w+/(\d\d)_\w+\.ipynb", name))}
LAST_OF_PARTS = {name.partition("/")[0]: name for name in sorted(CHAPTERS)}.values()
RELEASED = json.loads((Path(__file__).parent / "released_sections.json").read_text(encoding="utf-8"))


def notebook(name):
    return nbformat.reads(SOURCES[name].decode(), as_version=4)


def text(name, kind):
    return "\n\n".join(cell.source for cell in notebook(name).cells if cell.cell_type == kind)


def exercises(name):
    return [each for each in modules() if chapter_of(each) == CHAPTERS[name]]


@pytest.mark.parametrize("name", CHAPTERS)
class TestChapter:
    def test_has_worked_examples_numbered_in_order(self, name):
        numbers = re.findall(r"\*\*Example (\d+\.\d+)\.\*\*", text(name, "markdown"))
        assert numbers == [f"{CHAPTERS[name]}.{k}" for k in range(1, max(2, len(numbers)) + 1)]

    def test_asks_for_arguments(self, name):
        kinds = Counter(definition(each).kind_name for each in exercises(name))
        assert kinds["formula"] >= 1 and kinds["proof"] >= 1 and kinds["written"] >= 2 + (name in LAST_OF_PARTS)

    def test_sets_its_exercises_in_the_order_that_numbers_them(self, name):
        loaded = re.findall(r'^ex(\d+) = ts\.exercises\.load\("(\w+)"', text(name, "code"), flags=re.MULTILINE)
        assert loaded == [(str(number), each) for number, each in enumerate(exercises(name), 1)]

    def test_ends_with_a_project_if_it_ends_a_part(self, name):
        assert ("\n## Project" in text(name, "markdown")) == (name in LAST_OF_PARTS)

    def test_has_no_homely_word_in_place_of_a_term(self, name):
        prose = re.sub(r"\]\([^)]*\)|<span id=[^>]*>", "", text(name, "markdown"))
        assert re.findall(r"(?i)\b(?:twins?|lopsided|(?:forecast|prediction|95%) limits)\b", prose) == []

    def test_has_words_on_every_slide(self, name):
        cells = in_pieces(notebook(name)).cells
        slides = [[cells[place] for place in slide.shown] for slide in outline(notebook(name))[1:]]
        words = [
            [re.sub(r"(?m)^#.*", "", c.source).strip() for c in each if c.cell_type == "markdown"] for each in slides
        ]
        assert [each[-1].source for each, said in zip(slides, words, strict=True) if not any(said)] == []


@pytest.mark.parametrize("name", RELEASED)
def test_a_released_section_keeps_its_address(name):
    kept = re.findall(r'<span id="([^"]+)"></span>', text(name, "markdown"))
    assert set(RELEASED[name]) - {*section_anchors(notebook(name)), *kept} == set()
