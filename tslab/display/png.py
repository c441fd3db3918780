"""Pictures as compact PNGs, which is the form that an export to PDF or Word, or a stored notebook, keeps."""

import base64
import html
import io
import re
import textwrap
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import get_data_path
from matplotlib.figure import Figure
from PIL import Image, ImageDraw, ImageFont

from tslab.display.panel import INK
from tslab.display.picture import Picture, placeholder

SCREEN_DPI = 100
# Pixels to each of the screen's, so that a picture is sharp on a phone, a projector or paper.
_DENSITY = 2
# The palette grows until no colour lies further than this from it, of 255, and no flat area is off by a shade.
_WORST_ERROR, _WORST_SHARE = 48, 0.05
_TYPE_SIZE, _LINE_HEIGHT, _COLUMNS = 12 * _DENSITY, 17 * _DENSITY, 94
_IMAGE = re.compile(r'<img class="tslab-figure"[^>]*? alt="([^"]*)" src="data:image/png;base64,([^"]*)">')

Bundle = tuple[dict[str, Any], dict[str, Any]]


def with_palette(image: Image.Image) -> Image.Image:
    """Pillow's own quantizers tint the white ground and merge pale bands. This one keeps flat colours exact."""
    codes = np.asarray(image.convert("RGBA")).view("<u4")[..., 0] & 0xFFFFFF
    distinct, counts = np.unique(codes, return_counts=True)
    colours = (distinct[:, None] >> np.array([0, 8, 16])) & 255
    palette: list[Any] = []
    nearest, error = np.zeros(len(colours), np.uint8), np.full(len(colours), 3 * 256**2)
    while len(palette) < 256:
        loss = counts * error / codes.size
        if loss.max() < _WORST_SHARE and error.max() < _WORST_ERROR**2:
            break
        chosen = colours[np.argmax(loss if loss.max() >= _WORST_SHARE else error)]
        distance = ((colours - chosen) ** 2).sum(axis=1)
        nearest[distance < error] = len(palette)
        error = np.minimum(error, distance)
        palette.append(chosen)
    place = np.zeros(2**24, np.uint8)
    place[distinct] = nearest
    indexed = Image.fromarray(place[codes])
    indexed.putpalette(np.ravel(palette).tolist())
    return indexed


def _encoded(image: Image.Image, alt: str) -> tuple[bytes, dict[str, Any]]:
    file = io.BytesIO()
    with_palette(image).save(file, "png", compress_level=8, dpi=(_DENSITY * SCREEN_DPI,) * 2)
    return file.getvalue(), {"width": round(image.width / _DENSITY), "alt": alt}


def png_of(shown: Figure | Picture, alt: str | None = None) -> tuple[bytes, dict[str, Any]]:
    """The PNG, and its metadata for a notebook: the `width` to show it at, and its `alt` text."""
    figure, file = shown.draw() if isinstance(shown, Picture) else shown, io.BytesIO()
    options: dict[str, Any] = {"facecolor": "white", "transparent": False, "pil_kwargs": {"compress_level": 0}}
    figure.savefig(file, format="png", dpi=_DENSITY * SCREEN_DPI, **options)
    return _encoded(Image.open(file), alt or getattr(figure, "alt", "") or "A figure.")


def _typed(text: str) -> Image.Image:
    """Plain text as pixels. Prose is wrapped; a row of a table, which is indented, is not."""
    font = ImageFont.truetype(Path(get_data_path(), "fonts", "ttf", "DejaVuSansMono.ttf"), _TYPE_SIZE)
    lines = []
    for line in text.splitlines():
        lines += [line] if line.startswith(" ") and "  " in line.strip() else textwrap.wrap(line, _COLUMNS)
    width = round(max(map(font.getlength, lines))) + _TYPE_SIZE
    image = Image.new("RGB", (width, _LINE_HEIGHT * len(lines) + _TYPE_SIZE), "white")
    pen = ImageDraw.Draw(image)
    for row, line in enumerate(lines):
        pen.text((_TYPE_SIZE // 2, _TYPE_SIZE // 2 + row * _LINE_HEIGHT), line, INK, font)
    return image


def _stacked(parts: list[Image.Image]) -> Image.Image:
    sheet = Image.new("RGB", (max(part.width for part in parts), sum(part.height for part in parts)), "white")
    top = 0
    for part in parts:
        sheet.paste(part, (0, top))
        top += part.height
    return sheet


def bundle_with_png(text: str, page: str) -> Bundle:
    """A display's forms for a notebook, and their metadata, given its plain text and its HTML.

    An export keeps one form of each output. So the PNG is the whole plain text, with the pictures of the HTML in
    their places. A picture that the text does not mention, such as one in a hidden solution, is left out.
    """
    parts: list[str | bytes] = []
    alts, rest = [], text
    for escaped, source in _IMAGE.findall(page):
        alt = html.unescape(escaped)
        if place := re.search(r"\s+".join(map(re.escape, placeholder(alt).split())), rest):
            parts += [rest[: place.start()], base64.b64decode(source)]
            rest = rest[place.end() :]
            alts.append(alt)
    if not alts:
        return {"text/html": page}, {}
    parts = [part for part in (*parts, rest) if part.strip()]
    images = [_typed(part) if isinstance(part, str) else Image.open(io.BytesIO(part)) for part in parts]
    if len(parts) == 1 and isinstance(parts[0], bytes):
        png, metadata = parts[0], {"width": round(images[0].width / _DENSITY), "alt": alts[0]}
    else:
        png, metadata = _encoded(_stacked(images), " ".join(alts))
    return {"text/html": page, "image/png": base64.b64encode(png).decode()}, {"image/png": metadata}
