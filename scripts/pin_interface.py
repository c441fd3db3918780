"""Record each public name, member and signature that is new, for the tests to hold it to.

    python scripts/pin_interface.py

No line of tests/public_interface.txt is ever changed. A signature that has grown gets a second line.
"""

import argparse
import ast
import inspect
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

from tslab.publish.reference import sections

PINS = Path(__file__).parents[1] / "tests" / "public_interface.txt"
_OPERATORS = "call getitem iter len bool array eq add radd sub rsub mul rmul truediv neg pow"
_DECLARED = object()


def public_names() -> Iterator[tuple[str, Any]]:
    for _, module, names in sections():
        for name in names:
            yield f"{module.__name__}.{name}", getattr(module, name)


def members(kind: type) -> dict[str, Any]:
    """The public methods, properties and declared attributes that a class has from tslab."""
    found: dict[str, Any] = {}
    for base in reversed(kind.__mro__):
        if base.__module__.startswith("tslab"):
            found |= dict.fromkeys(inspect.get_annotations(base).keys() - found.keys(), _DECLARED) | vars(base)
    shown = {f"__{name}__" for name in _OPERATORS.split()}
    return {name: found[name] for name in sorted(found) if name in shown or not name.startswith("_")}


def has_code(member: Any) -> bool:
    return inspect.isfunction(member) or isinstance(member, property | cached_property | classmethod | staticmethod)


class _Written(str):
    __repr__ = str.__str__


def _signature(function: Any, *, bound: bool = False) -> str:
    """Without annotations, and with a default that is no literal given by its name."""

    def plain(parameter: inspect.Parameter) -> inspect.Parameter:
        default = parameter.default
        if default is not parameter.empty:
            try:
                ast.literal_eval(repr(default))
            except (SyntaxError, ValueError):
                default = _Written(getattr(default, "__name__", type(default).__name__))
        return parameter.replace(annotation=parameter.empty, default=default)

    return str(inspect.Signature([*map(plain, inspect.signature(function).parameters.values())][bound:]))


def _describe(member: Any) -> str:
    if isinstance(member, classmethod | staticmethod):
        return _signature(member.__func__, bound=isinstance(member, classmethod))
    return _signature(member, bound=True) if inspect.isfunction(member) else ""


def interface() -> tuple[dict[str, str], set[str]]:
    """The signature under each dotted name, or "" if it takes none. Then those that a public base already promises."""
    public = dict(public_names())
    classes = {value: name for name, value in public.items() if inspect.isclass(value)}
    found, inherited = {}, set()
    for name, value in public.items():
        if not inspect.isclass(value):
            found[name] = _signature(value) if inspect.isroutine(inspect.unwrap(value)) else ""
            continue
        # As in the reference, a class that its own example never calls has private arguments.
        found[name] = _signature(value) if f".{value.__name__}(" in (value.__doc__ or "") else ""
        bases = [base for base in value.__mro__[1:] if base in classes or base in (ValueError, UserWarning)]
        found |= {f"{name} is a {classes.get(base, base.__name__)}": "" for base in bases}
        promised = {(member, _describe(each)) for base in bases for member, each in members(base).items()}
        for member, each in members(value).items():
            found[f"{name}.{member}"] = _describe(each)
            inherited |= {f"{name}.{member}"} if (member, _describe(each)) in promised else set()
    return found, inherited


def _arguments(signature: str) -> tuple[list[str], dict[str, str | None], set[str]]:
    """The positional names in order, the default under every name, and which of * and ** it has."""
    function = ast.parse(f"def f{signature}: ...").body[0]
    assert isinstance(function, ast.FunctionDef)
    given, ordered = function.args, [each.arg for each in (*function.args.posonlyargs, *function.args.args)]
    defaults = [*[None] * (len(ordered) - len(given.defaults)), *given.defaults, *given.kw_defaults]
    names = [*ordered, *(each.arg for each in given.kwonlyargs)]
    stars = {star for star, present in (("*", given.vararg), ("**", given.kwarg)) if present}
    written = [None if each is None else ast.unparse(each) for each in defaults]
    return ordered, dict(zip(names, written, strict=True)), stars


def keeps(promised: str, now: str | None) -> bool:
    """Whether every call that the first signature allowed means the same under the second."""
    if not promised or not now:
        return now == promised
    (old_order, old, old_stars), (new_order, new, new_stars) = _arguments(promised), _arguments(now)
    return (
        new_order[: None if "*" in old_stars else len(old_order)] == old_order
        and old_stars <= new_stars
        and all(name in new and default in (None, new[name]) for name, default in old.items())
        and all(default is not None for name, default in new.items() if name not in old)
    )


def read_pins(file: Path = PINS) -> list[tuple[str, str]]:
    lines = file.read_text(encoding="utf-8").splitlines() if file.exists() else []
    return [(name, bracket + rest) for name, bracket, rest in (line.partition("(") for line in lines)]


def broken(pins: list[tuple[str, str]], found: dict[str, str]) -> list[str]:
    return [
        f"{name}{promised} is {f'now {name}{found[name]}' if name in found else 'gone'}"
        for name, promised in pins
        if not keeps(promised, found.get(name))
    ]


def add_pins(file: Path = PINS) -> list[str]:
    """Add what is new or has grown, and give the names."""
    pins, (found, inherited) = read_pins(file), interface()
    latest = dict(pins)
    added = {
        name: now
        for name, now in found.items()
        if (now != latest[name] and keeps(latest[name], now) if name in latest else name not in inherited)
    }
    lines = sorted([*pins, *added.items()], key=lambda pin: pin[0])
    file.write_text("".join(f"{name}{now}\n" for name, now in lines), encoding="utf-8")
    return list(added)


def main() -> None:
    argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter).parse_args()
    print(f"{len(add_pins())} lines recorded")
    if faults := broken(read_pins(), interface()[0]):
        raise SystemExit("\n".join(["These promises are broken:", *faults]))


if __name__ == "__main__":
    main()
