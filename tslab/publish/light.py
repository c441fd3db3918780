"""The light route: tslab on top of the scientific Python that Colab or a JupyterHub already has."""

import re
from collections.abc import Iterable
from importlib import metadata

from tslab.errors import InputError

# Pure Python, and needed by the engine, its displays or the explorers. They carry no versions, so that pip leaves
# alone any that is there.
SMALL_PACKAGES = (
    "anywidget",
    "psygnal",
    "typing-extensions",
    "latex2mathml",
    "narwhals",
    "joblib",
    "tqdm",
    "openpyxl",
    "et-xmlfile",
)


def install_line(source: str) -> str:
    """A notebook's line that installs tslab without JupyterLab, Sphinx or Numba, and upgrades nothing.

    `source` is whatever pip takes: a wheel, the address of an archive, or `git+` and that of a repository.

    >>> install_line("tslab.whl")
    '%pip install --quiet --no-deps tslab.whl anywidget ...'
    """
    # Double quotes, since they mean the same to the shells of Windows.
    quoted = source if re.fullmatch(r"[\w@+=:,./-]+", source) else f'"{source}"'
    return f"%pip install --quiet --no-deps {quoted} {' '.join(SMALL_PACKAGES)}"


def check_installed(job: str, packages: Iterable[str]) -> None:
    """Refuse a job that needs packages which the light route leaves out, and say how to get them."""
    if missing := [name for name in packages if not any(metadata.distributions(name=name))]:
        declared = {re.split(r"[^\w-]", each)[0]: each for each in metadata.requires("tslab") or []}
        wanted = " ".join(f'"{declared.get(name, name)}"' for name in missing)
        raise InputError(f"{job} needs packages that are not installed. To get them, run: pip install {wanted}")
