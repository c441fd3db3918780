"""Run notebooks, and store their outputs: plain text that `make test` compares, and pictures and words for readers.

    python scripts/refresh.py book/arma/07_arma.ipynb

With no argument, every notebook in book/ is refreshed. A notebook that fails is left as it was, and so is a
picture that has not visibly changed.
"""

import argparse
import os
import sys
import tempfile
from collections import Counter
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from stored_outputs import pictures, stored

from tslab.cli.common import say
from tslab.publish.copying import digest
from tslab.publish.kernel import KERNELSPEC, avoid_ports, use_own_kernel
from tslab.publish.notebooks import METADATA, is_check
from tslab.publish.reader_form import titled_check
from tslab.publish.sources import ROOT, notebook_sources


def tidy(notebook: NotebookNode, earlier: list[list[str]]) -> None:
    """Leave nothing that depends on the machine or the hour. `earlier` holds each cell's pictures before the run."""
    notebook.metadata = METADATA
    notebook.nbformat_minor = 5
    seen: Counter[str] = Counter()
    for cell, old_pictures in zip(notebook.cells, earlier, strict=True):
        cell.metadata = {key: cell.metadata[key] for key in ("tags", "mystnb") if cell.metadata.get(key)}
        if is_check(cell):
            cell.source = titled_check(cell.source)
            cell.metadata["jupyter"] = {"source_hidden": True}
        seen[cell.source] += 1
        cell.id = digest(f"{seen[cell.source]} {cell.source}".encode())[:8]
        if cell.cell_type == "code":
            cell.outputs = stored(cell.outputs, old_pictures)


def refresh(path: Path) -> str | None:
    """Rewrite the notebook, or say why not."""
    notebook = nbformat.read(path, as_version=4)
    earlier = [pictures(cell.get("outputs", [])) for cell in notebook.cells]
    client = NotebookClient(
        notebook,
        kernel_name=KERNELSPEC["name"],
        timeout=300,
        coalesce_streams=True,
        resources={"metadata": {"path": str(path.parent)}},
    )
    try:
        client.execute()
    except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
        return str(error)
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr":
                return f"This cell wrote to stderr, which stops the book's build:\n{cell.source}\n\n{output.text}"
    tidy(notebook, earlier)
    path.write_bytes(f"{nbformat.writes(notebook)}\n".encode())  # With the same line endings on every system.
    return None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("notebooks", nargs="*", type=Path, metavar="NOTEBOOK")
    everything = [ROOT / "book" / name for name in notebook_sources() if name.endswith(".ipynb")]
    paths = parser.parse_args().notebooks or everything
    if missing := [str(path) for path in paths if not path.is_file()]:
        parser.error(f"no such notebook: {', '.join(missing)}")
    failed = False
    os.environ["TSLAB_PROGRESS"] = "0"
    with tempfile.TemporaryDirectory(prefix="tslab-") as scratch:
        use_own_kernel(Path(scratch))
        avoid_ports()
        for path in paths:
            fault = refresh(path)
            say(f"{path}: refreshed" if fault is None else f"{path}: not changed.\n{fault}")
            failed |= fault is not None
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
