"""The public surface is what `__all__` lists, and all of it is documented with examples."""

import doctest
import importlib
import inspect
import pydoc
import re

import pytest

import nbflow

MODULES = ["nbflow", "nbflow.compat.scipy", "nbflow.compat.networkx", "nbflow.jit"]


def public_objects():
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            if callable(item := getattr(module, name)):
                yield f"{module.__name__}.{name}", getattr(item, "py_func", item)
            for attribute in vars(item) if inspect.isclass(item) else ():
                if not attribute.startswith("_") and callable(getattr(item, attribute)):
                    yield f"{module.__name__}.{name}.{attribute}", getattr(item, attribute)


PUBLIC = dict(public_objects())


def sections(item):
    parts = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(item) or "", flags=re.MULTILINE)
    return {"Summary": parts[0]} | dict(zip(parts[1::2], parts[2::2], strict=True))


@pytest.mark.parametrize("name", PUBLIC)
def test_has_a_summary_and_an_example_with_output(name):
    found = sections(PUBLIC[name])
    assert found["Summary"].strip()
    examples = doctest.DocTestParser().get_examples(found.get("Examples", ""))
    assert any(example.want for example in examples)
    assert not any(example.options.get(doctest.SKIP) for example in examples)


@pytest.mark.parametrize("name", [name for name in PUBLIC if inspect.isroutine(PUBLIC[name])])
def test_every_parameter_is_described(name):
    found = sections(PUBLIC[name])
    parameters = set(inspect.signature(PUBLIC[name]).parameters) - {"self"}
    if twin := re.search(r"Parameters [\w ]*are those of `(\w+)`", found["Summary"]):
        found = sections(getattr(nbflow, twin[1]))
    lines = found.get("Parameters", "").splitlines()
    heads = [line.partition(":")[0] for line in lines if not line.startswith(" ")]
    described = set(re.findall(r"\w+", " ".join(heads)))
    assert described == parameters or (len(parameters) == 1 and not lines)  # the summary has it


def test_nothing_else_is_exposed():
    exposed = {name for name, item in vars(nbflow).items() if not inspect.ismodule(item)}
    assert {name for name in exposed if not name.startswith("_")} <= set(nbflow.__all__)


def test_help_shows_the_public_names():
    text = pydoc.render_doc(nbflow, renderer=pydoc.plaintext)
    shown = set(re.findall(r"^    (?:class )?(\w+)(?:\(| = )", text, flags=re.MULTILINE))
    assert shown - {"__all__"} == set(nbflow.__all__) - {"__version__"}
