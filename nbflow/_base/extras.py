"""Optional dependencies."""

import importlib
from typing import Any


def require(package: str, extra: str) -> Any:
    """Import an optional package, or say how to install it."""
    try:
        return importlib.import_module(package)
    except ModuleNotFoundError as error:
        if error.name != package:  # it is there, but broken: its own message says more
            raise
        raise ModuleNotFoundError(
            f"this needs {package}: run `pip install {package}`, "
            f"or `pip install '.[{extra}]'` in a clone of nbflow",
            name=package,
        ) from None
