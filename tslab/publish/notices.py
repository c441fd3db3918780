"""The notices and licence texts that must go with a built book or a deck."""

from pathlib import Path

from tslab import datasets
from tslab.publish.sources import read_tree

_HERE = Path(__file__).parent
_DATASETS = Path(datasets.__file__).parent


def notice_files() -> dict[str, bytes]:
    """Named from the folder of static files. The package that brings MathJax omits its licence."""
    return {
        "NOTICE.txt": (_HERE / "NOTICE.txt").read_bytes(),
        "mathjax/LICENSE": (_HERE / "licences/Apache-2.0.txt").read_bytes(),
        "datasets/NOTICE.txt": (_DATASETS / "NOTICE.txt").read_bytes(),
    } | {f"datasets/licences/{name}": text for name, text in read_tree(_DATASETS / "licences").items()}
