"""Run another library's installed tests, with our function in the place of theirs."""

import importlib
import inspect
import itertools
import warnings

import pytest


def _argument_sets(test):
    axes = []
    for mark in getattr(test, "pytestmark", []):
        if mark.name == "parametrize":
            names, values = mark.args
            names = names.replace(",", " ").split() if isinstance(names, str) else names
            rows = [[value] for value in values] if len(names) == 1 else values
            axes.append([dict(zip(names, row, strict=True)) for row in rows])
    for parts in itertools.product(*axes):
        yield {name: value for part in parts for name, value in part.items()}


def collect(module_name):
    """Each test of the module as a parameter (module, class or None, function)."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pytest.PytestUnknownMarkWarning)
            module = importlib.import_module(module_name)
    except ModuleNotFoundError:
        skip = pytest.mark.skip(reason=f"{module_name} is not installed")
        return [pytest.param(None, None, None, marks=skip)]
    classes = [c for name, c in vars(module).items() if name.startswith("Test")]
    return [
        pytest.param(module, owner, test, id=f"{module_name.split('.')[-1]}.{name}")
        for owner in [None, *classes]
        for name, test in inspect.getmembers(owner or module, inspect.isfunction)
        if name.startswith("test_")
    ]


def is_slow(test):
    return any(mark.name == "slow" for mark in getattr(test, "pytestmark", []))


def run(owner, test, **overrides):
    """Call a test with each set of its parameters, less those that `overrides` makes alike."""
    done = []
    for arguments in _argument_sets(test):
        arguments.update((name, overrides[name]) for name in overrides.keys() & arguments.keys())
        if (identity := list(map(id, arguments.values()))) in done:
            continue
        done.append(identity)
        if owner is None:
            test(**arguments)
            continue
        instance = owner()
        for setup in "setup_class", "setup_method":
            getattr(instance, setup, lambda: None)()
        test(instance, **arguments)
