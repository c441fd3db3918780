"""Build one page with the book's own settings, and save screenshots of it from top to bottom.

    python scripts/preview.py book/arma/07_arma.ipynb /tmp/arma --dark --phone

The pages that it links to are cut down to their headings, so the links are checked but nothing else runs.
The exit status is 1 if the build warned, or the page has a fault that the browser tests would find.
The HTML is left in OUT_DIR/html.
"""

import argparse
import json
import re
import shutil
import sys
import tempfile
from pathlib import Path

import yaml
from chromium import PHONE, chromium, page_faults, served, visit
from playwright.sync_api import Browser

from tslab.publish.building import run_jupyter_book, without_running
from tslab.publish.reading import glossary
from tslab.publish.reference import sections
from tslab.publish.sources import ROOT, book_sources

WIDTH, HEIGHT = 1000, 1400
GLOSSARY = f"{glossary.PAGE}.ipynb"


def outline(notebook: bytes) -> bytes:
    parsed = json.loads(notebook)
    prose = "\n".join("".join(cell["source"]) for cell in parsed["cells"] if cell["cell_type"] == "markdown")
    headings = re.findall(r"^#{1,3} .*", re.sub(r"```.*?```", "", prose, flags=re.DOTALL), flags=re.MULTILINE)
    parsed["cells"] = [{"cell_type": "markdown", "id": "outline", "metadata": {}, "source": "\n\n".join(headings)}]
    parsed["nbformat_minor"] = 5
    return without_running(json.dumps(parsed).encode())


def unlinked(notebook: bytes) -> bytes:
    """The glossary gives the page its definitions, but need not lead on to every chapter."""
    return re.sub(rb"\[[^\[\]]+\]\([^()]+\)[.,]?", b"", notebook)


def one_page_book(path: Path) -> tuple[dict[str, bytes], str]:
    """Sources in which only this page is whole, and the page's name among them."""
    inside = path.is_relative_to(ROOT / "book")
    page = path.relative_to(ROOT).as_posix() if inside else f"book/draft/{path.name}"
    whole = path.read_bytes()
    sources = {
        name: outline(content) if name.endswith(".ipynb") else content
        for name, content in book_sources().items()
        if not name.endswith(".ipynb") or name == "book/welcome.ipynb" or Path(name).name.encode() in whole
    }
    sources[GLOSSARY] = unlinked((ROOT / GLOSSARY).read_bytes())
    sources[page] = whole
    entries = (f"```{{py:data}} {module.__name__}.{name}\n```" for _, module, names in sections() for name in names)
    sources["book/reference/index.md"] = "\n\n".join(["# API reference", *entries]).encode()
    names = sorted(name for name in sources if name.endswith((".ipynb", ".md")) and name != "book/welcome.ipynb")
    contents = {"format": "jb-book", "root": "book/welcome", "chapters": [{"file": name} for name in names]}
    sources["_toc.yml"] = yaml.safe_dump(contents).encode()
    return sources, page


def photograph(browser: Browser, url: str, folder: Path, dark: bool, phone: bool, unfold: bool) -> list[str]:
    """Save the screenshots, and give the page's faults."""
    faults: list[str] = []
    width = PHONE if phone else WIDTH
    page = browser.new_page(viewport={"width": width, "height": HEIGHT}, color_scheme="dark" if dark else "light")
    page.on("pageerror", lambda error: faults.append(f"Script error: {error.message}"))
    visit(page, url)
    page.add_style_tag(
        content=".bd-sidebar-primary, .bd-sidebar-secondary, #pst-back-to-top {display: none !important}"
    )
    if unfold:
        page.evaluate("document.querySelectorAll('article details').forEach(fold => fold.open = true)")
    length = page.evaluate("document.documentElement.scrollHeight")
    stem = f"{'phone' if phone else 'desktop'}-{'dark' if dark else 'light'}"
    for old in folder.glob(f"{stem}-[0-9][0-9].png"):
        old.unlink()
    for number, top in enumerate(range(0, length, HEIGHT), start=1):
        file = folder / f"{stem}-{number:02d}.png"
        page.screenshot(path=file, full_page=True, clip={"x": 0, "y": top, "width": width, "height": HEIGHT})
        print(file)
    page.set_viewport_size({"width": PHONE, "height": HEIGHT})
    return faults + page_faults(page)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("notebook", type=Path, metavar="NOTEBOOK")
    parser.add_argument("folder", type=Path, metavar="OUT_DIR")
    parser.add_argument("--dark", action="store_true", help="use the dark theme")
    parser.add_argument("--phone", action="store_true", help="use a phone's width")
    parser.add_argument("--unfold", action="store_true", help="open the proofs, hints and solutions")
    parser.add_argument("--no-build", action="store_true", help="photograph the HTML already in OUT_DIR again")
    options = parser.parse_args()
    if not options.notebook.is_file():
        parser.error(f"no such notebook: {options.notebook}")
    sources, page = one_page_book(options.notebook.resolve())
    html, clean = Path(page).with_suffix(".html"), True
    if not options.no_build:
        with tempfile.TemporaryDirectory(prefix="tslab-") as scratch:
            built, clean = run_jupyter_book(sources, Path(scratch), "-W", "--keep-going", "-n")
            if not (built / html).is_file():
                return 1
            shutil.copytree(built, options.folder / "html", dirs_exist_ok=True)
    elif not (options.folder / "html" / html).is_file():
        parser.error(f"{options.folder} holds no build of this page: leave out --no-build")
    with served(options.folder / "html") as url, chromium() as browser:
        faults = photograph(browser, url + html.as_posix(), options.folder, options.dark, options.phone, options.unfold)
    for fault in faults:
        print(fault, file=sys.stderr)
    return int(bool(faults) or not clean)


if __name__ == "__main__":
    sys.exit(main())
