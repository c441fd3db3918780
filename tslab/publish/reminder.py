"""An IPython extension for the kernels of `tslab lab`: a NameError is followed by its usual cause and remedy."""

from typing import Any


def _remind(result: Any) -> None:
    if type(error := getattr(result, "error_in_exec", None)) is NameError and error.name:
        print(
            f"If a cell above defines {error.name}, it has not been run since Python started."
            " Choose Run ▸ Run All Above Selected Cell, and then run this cell again."
        )


def load_ipython_extension(shell: Any) -> None:
    shell.events.register("post_run_cell", _remind)
