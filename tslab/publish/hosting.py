"""Opening a chapter in Colab or Binder, for a book whose owner has named its repository.

Both services read notebooks from a repository and not from a web site. The sources do not install tslab, so the
buttons lead to the notebooks among the built pages, on the branch that GitHub Pages serves.
"""

import re
from dataclasses import dataclass
from urllib.parse import quote

from tslab.errors import InputError, brief

BRANCH = "gh-pages"
FOLDER = "notebooks"
_ADDRESS = re.compile(
    r"(?:(?:git\+)?https?://(?:www\.)?|git@(?=[\w.-]+:)|(?=github\.com/))"
    r"(?P<host>[\w-]+(?:\.[\w-]+)+)[/:](?P<path>[\w.~-]+(?:/[\w.-]+?)+?)(?:\.git)?/?",
    re.ASCII | re.IGNORECASE,
)


@dataclass(frozen=True)
class Repository:
    host: str
    path: str

    @classmethod
    def at(cls, address: str) -> "Repository":
        found = _ADDRESS.fullmatch(address.strip())
        if not found or (found["host"].lower() == "github.com" and found["path"].count("/") != 1):
            raise InputError(
                f"{brief(address)} is not the address of a repository. Give one like https://github.com/OWNER/NAME."
            )
        return cls(found["host"].lower(), found["path"])

    @property
    def url(self) -> str:
        return f"https://{self.host}/{self.path}"

    @property
    def for_pip(self) -> str:
        return f"git+{self.url}"

    @property
    def suits_colab(self) -> bool:
        return self.host == "github.com"

    def buttons(self, notebook: str) -> dict[str, str]:
        """The address behind each label, for one of the reader's notebooks."""
        path = quote(f"{FOLDER}/{notebook}")
        spec = f"gh/{self.path}" if self.suits_colab else f"git/{quote(self.url, safe='')}"
        binder = {"Open in Binder": f"https://mybinder.org/v2/{spec}/{BRANCH}?urlpath=lab/tree/{path}"}
        colab = {"Open in Colab": f"https://colab.research.google.com/github/{self.path}/blob/{BRANCH}/{path}"}
        return colab | binder if self.suits_colab else binder

    def binder_files(self) -> dict[str, bytes]:
        return {"binder/requirements.txt": f"{self.for_pip}\n".encode(), "binder/runtime.txt": b"python-3.13\n"}
