"""The public surface as plain data, so that a release's can be stored and compared with today's."""

import contextlib
import dataclasses
import importlib
import inspect
import io
import re

from nbflow.cli import main

MODULES = ["nbflow", "nbflow.compat.scipy", "nbflow.compat.networkx", "nbflow.jit"]


def parameters(function):
    """Each as "name kind default", in order."""
    found = inspect.signature(getattr(function, "py_func", function)).parameters.values()
    return [f"{p.name} {p.kind.name} {_default(p)}" for p in found]


def _default(parameter):
    if parameter.default is parameter.empty:
        return "required"
    return re.sub(r" at 0x\w+", "", repr(parameter.default))


def _members(name, cls):
    fields = dataclasses.fields(cls) if dataclasses.is_dataclass(cls) else ()
    for field in [field.name for field in fields] + list(getattr(cls, "_fields", ())):
        yield f"{name}.{field}", None
    for attribute in vars(cls):
        if not attribute.startswith("_"):
            member = getattr(cls, attribute)
            is_method = inspect.isfunction(member) or inspect.ismethod(member)
            yield f"{name}.{attribute}", parameters(member) if is_method else None


def names():
    """Every public name, with its parameters if it has any."""
    found = {}
    for module in map(importlib.import_module, MODULES):
        for short in module.__all__:
            name, item = f"{module.__name__}.{short}", getattr(module, short)
            is_error = inspect.isclass(item) and issubclass(item, Exception)
            found[name] = parameters(item) if callable(item) and not is_error else None
            if inspect.isclass(item):
                found.update(_members(name, item))
    return found


def flags(*command):
    with contextlib.redirect_stdout(io.StringIO()) as text, contextlib.suppress(SystemExit):
        main([*command, "--help"])
    listed = re.findall(r"^  (-\S.*?)(?:  |$)", text.getvalue(), flags=re.MULTILINE)
    return sorted(re.findall(r"(?<![\w-])--?[a-z][\w-]*", " ".join(listed)))
