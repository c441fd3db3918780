"""What a person wrote in a notebook, as against what opening it or running it leaves there."""

import hashlib
import json
from functools import cache
from pathlib import Path

from tslab.publish.notebooks import Json, source

# What JupyterLab, VS Code and Colab record by themselves. Any other metadata may be the reader's.
_INCIDENTAL = {
    *("kernelspec", "language_info", "widgets", "toc", "vscode", "orig_nbformat", "colab"),
    *("jupyter", "collapsed", "scrolled", "jp-MarkdownHeadingCollapsed", "trusted", "editable"),
    *("execution", "ExecuteTime", "executionInfo", "id", "outputId"),
}
# Looking at a cell in the property inspector leaves these.
_BLANK: tuple[object, ...] = ([], {}, {"slide_type": ""})


def _deliberate(metadata: Json) -> Json:
    return {key: value for key, value in metadata.items() if key not in _INCIDENTAL and value not in _BLANK}


def authored_digest(notebook: bytes) -> str | None:
    """A hash of the cells' text and tags, or None for what is no notebook. Manifests store it, so it cannot change."""
    try:
        parsed = json.loads(notebook)
        cells = [
            [cell["cell_type"], source(cell), _deliberate(cell["metadata"]), cell.get("attachments") or {}]
            for cell in parsed["cells"]
            if source(cell).strip()  # Shift+Enter in the last cell adds an empty one.
        ]
        written = json.dumps([cells, _deliberate(parsed["metadata"])], sort_keys=True)
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return None
    return hashlib.sha256(written.encode()).hexdigest()


@cache
def first_release_digests() -> dict[str, str]:
    """Those of the first release's notebooks, by name. Its manifests hold only hashes of bytes."""
    return json.loads(Path(__file__).with_name("first_release.json").read_bytes())
