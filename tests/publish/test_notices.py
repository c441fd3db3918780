import re

import pytest

import tslab as ts
from tslab.publish.slides.deck import deck_files

CATALOG = ts.datasets.catalog()
# Words that the full text of each licence holds, from its start and from its end.
WORDING = {
    "GPL-2": ("Version 2, June 1991", "END OF TERMS AND CONDITIONS"),
    "GPL-3": ("Version 3, 29 June 2007", "END OF TERMS AND CONDITIONS"),
    "NCSA": ("Copyright (c) 2017 Kevin Sheppard", "OTHER DEALINGS WITH"),
}


@pytest.fixture(scope="module")
def files():
    return deck_files()


@pytest.mark.parametrize("name", CATALOG.index)
def test_every_series_has_its_notice_and_the_text_of_its_licence(name, files):
    paragraphs = files["datasets/NOTICE.txt"].decode().replace("\r", "").split("\n\n")
    (notice,) = (each for each in paragraphs if name in re.findall(r"\w+", each.partition("Series:")[2]))
    assert CATALOG.package[name].startswith(notice.splitlines()[0])
    for licence in CATALOG.licence[name].split(" or "):
        assert f"licences/{licence}.txt" in notice
        assert all(words in files[f"datasets/licences/{licence}.txt"].decode() for words in WORDING[licence])


def test_the_notice_of_a_book_or_a_deck_leads_to_each_licence(files):
    named = re.findall(r"see (\S+)", files["NOTICE.txt"].decode())
    wording = ["Apache License", "Hakim El Hattab", "SIL OPEN FONT LICENSE", "no warranty"]
    for name, words in zip(named, wording, strict=True):
        assert words in files[name].decode()
