"""What makes an object answer a habit from another package with tslab's spelling."""

import inspect
from typing import TYPE_CHECKING

from tslab.errors.habits import explaining_arguments, no_such_member


class ExplainsHabits:
    def __init_subclass__(cls) -> None:
        for name, member in list(vars(cls).items()):
            if inspect.isfunction(member) and (name == "__init__" or not name.startswith("_")):
                setattr(cls, name, explaining_arguments(member))

    if not TYPE_CHECKING:  # Or mypy would take any name for a member.

        def __getattr__(self, name: str) -> object:
            if hasattr(type(self), name):
                return object.__getattribute__(self, name)  # A property failed, and its own error is the one to see.
            raise no_such_member(self, name)
