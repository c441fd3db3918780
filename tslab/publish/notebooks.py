"""Notebooks as plain JSON, which is quick to load and needs none of Jupyter's libraries."""

import json
from typing import Any

from tslab.publish.kernel import KERNELSPEC

Json = dict[str, Any]
METADATA = {"kernelspec": KERNELSPEC, "language_info": {"name": "python", "pygments_lexer": "ipython3"}}
HIDDEN = "remove-cell"


def source(cell: Json) -> str:
    return "".join(cell["source"])


def set_source(cell: Json, text: str) -> None:
    cell["source"] = text.splitlines(keepends=True)


def is_check(cell: Json) -> bool:
    """Whether this is one of the folded cells that check the numbers in the prose."""
    return cell["cell_type"] == "code" and HIDDEN in cell["metadata"].get("tags", [])


def new_cell(kind: str, identity: str, text: str, *tags: str) -> Json:
    cell: Json = {"cell_type": kind, "id": identity, "metadata": {"tags": list(tags)} if tags else {}}
    set_source(cell, text)
    return cell | {"execution_count": None, "outputs": []} if kind == "code" else cell


def new_notebook(cells: list[Json]) -> Json:
    return {"cells": cells, "metadata": METADATA, "nbformat": 4, "nbformat_minor": 5}


def as_bytes(notebook: Json) -> bytes:
    """Laid out as Jupyter saves it."""
    return f"{json.dumps(notebook, indent=1, sort_keys=True, ensure_ascii=False)}\n".encode()
