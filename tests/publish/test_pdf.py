"""`tslab pdf`, as far as it can be seen without a browser. The rest is in tests/browser/test_paper.py."""

import json
import os
import re
import sys
from contextlib import nullcontext
from pathlib import Path
from types import SimpleNamespace

import pytest
import yaml

import tslab as ts
from tslab.cli import main
from tslab.errors import InputError
from tslab.publish import building
from tslab.publish.paper import devtools, finding, printer, volume
from tslab.publish.sources import ROOT, book_sources

on_posix = pytest.mark.skipif(os.name != "posix", reason="The stand-in for a browser is a shell script.")


@pytest.fixture(autouse=True)
def _elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def refusal(capsys):
    def run(*arguments):
        assert main(["pdf", *arguments]) == 1
        return capsys.readouterr().err

    return run


@pytest.fixture
def asked(monkeypatch):
    """What the command hands to the build and to the printing, neither of which is run."""
    seen = SimpleNamespace(built=None)

    def build_pages(sources, scratch):
        seen.built = sources
        return scratch

    def print_volume(press, site, entries, *, extent, paper, starting):
        seen.site, seen.stems, seen.extent = site, [entry.stem for entry in entries], extent
        return b"%PDF", 1

    monkeypatch.setattr(finding, "find_browser", str)
    monkeypatch.setattr(printer, "printer", nullcontext)
    monkeypatch.setattr(building, "build_pages", build_pages)
    monkeypatch.setattr(volume, "print_volume", print_volume)
    return seen


def written():
    return [path.name for path in Path().iterdir()]


def program(path, body=""):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)
    return str(path)


@pytest.mark.parametrize(
    ("choices", "starts", "file", "extent"),
    [
        (["arma"], ["07"], "07_arma.pdf", "Chapter 7"),
        (["garch", "5-7", "6"], ["05", "06", "07", "22"], "tslab_5-7_22.pdf", "Chapters 5–7, 22"),
        (["glossary,9,"], ["09", "gl"], "tslab_9_glossary.pdf", "Chapter 9"),
    ],
)
def test_chapters_come_once_each_in_the_books_order(choices, starts, file, extent, asked):
    assert main(["pdf", *choices]) == 0
    assert ([stem[:2] for stem in asked.stems], written(), asked.extent) == (starts, [file], extent)


def test_the_whole_book_is_every_notebook_but_the_page_of_progress(asked):
    assert main(["pdf"]) == 0
    assert set(asked.stems) == {path.stem for path in (ROOT / "book").rglob("[!.]*.ipynb")} - {"progress"}
    assert asked.stems[:2] == ["welcome", "01_looking_at_a_series"]
    assert Path("tslab.pdf").is_file()


def test_only_the_chapters_asked_for_are_run(asked):
    main(["pdf", "7"])
    assert yaml.safe_load(asked.built["_toc.yml"])["chapters"] == [{"file": "book/arma/07_arma"}]
    assert b'"execution_mode": "off"' in asked.built["book/welcome.ipynb"]


def test_a_current_build_is_used_and_a_stale_one_is_not(asked):
    site = Path("my-book/tslab-html").resolve()
    building.build_site(book_sources(), site)
    asked.built = None
    main(["pdf", "7"])
    assert (asked.site, asked.built) == (site, None)
    building.build_site(book_sources() | {"book/welcome.ipynb": b"earlier"}, site)
    main(["pdf", "7"])
    assert asked.site != site


def test_no_file_is_overwritten(asked, refusal):
    Path("07_arma.pdf").write_text("mine")
    assert "already exists" in refusal("7", "--out", "07_arma.pdf")
    assert asked.built is None
    assert main(["pdf", "7"]) == 0
    assert (Path("07_arma.pdf").read_text(), Path("07_arma-2.pdf").read_text()) == ("mine", "%PDF")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["8-5"], "Write 5-8"),
        (["20-99"], 'no chapter or notebook "99"'),
        (["spectrum"], "Give the number"),
        ([""], "no chapter"),
        (["7", "--out", "notes"], "the name of a PDF file"),
        (["7", "--out", str(ROOT / "book" / "7.pdf")], "holds the originals"),
        (["7", "--pages", "."], "it has no book/arma/07_arma.html"),
        (["7", "--browser", "no such browser"], 'There is no program "no such browser"'),
    ],
)
def test_refusals(arguments, message, refusal):
    assert message in refusal(*arguments)
    assert written() == []


def test_each_setting_for_paper_is_one_that_its_explorer_takes():
    settings = re.findall(r"(?m)^ +(\w+): \{(\w+): ([\d.]+)\},$", book_sources()["book/_static/print.js"].decode())
    assert settings
    for explorer, name, value in settings:
        assert f"{name}=" in repr(getattr(ts.explore, explorer)(**{name: json.loads(value)}))


@on_posix
class TestTheBrowser:
    def test_one_that_cannot_start_is_quoted_before_any_chapter_is_run(self, tmp_path, refusal):
        said = refusal("7", "--browser", program(tmp_path / "my browser", "echo libnss3.so is missing"))
        assert "stopped before it had printed" in said and "libnss3.so is missing" in said
        assert written() == ["my browser"]

    @pytest.mark.parametrize(
        ("platform", "place", "advice"),
        [
            ("linux", "bin/microsoft-edge", "sudo apt install chromium"),
            ("darwin", "Applications/Chromium.app/Contents/MacOS/Chromium", "google.com/chrome"),
            ("win32", "Microsoft/Edge/Application/msedge.exe", "google.com/chrome"),
        ],
    )
    def test_it_is_found_in_its_usual_place_or_the_way_to_get_it_is_given(
        self, platform, place, advice, tmp_path, monkeypatch
    ):
        if platform == sys.platform == "darwin":
            pytest.skip("A real browser may be in /Applications.")
        monkeypatch.setattr(finding, "sys", SimpleNamespace(platform=platform))
        for name, folder in {"PATH": tmp_path / "bin", "HOME": tmp_path, "PROGRAMFILES(X86)": tmp_path}.items():
            monkeypatch.setenv(name, str(folder))
        with pytest.raises(InputError, match=advice):
            finding.find_browser()
        assert program(tmp_path / place) == finding.find_browser()

    @pytest.mark.parametrize(("user", "without_sandbox"), [(0, True), (1000, False)])
    def test_only_root_goes_without_the_sandbox(self, user, without_sandbox, monkeypatch):
        monkeypatch.setattr(os, "geteuid", lambda: user)
        assert ("--no-sandbox" in devtools.command_line("chromium", Path())) == without_sandbox
