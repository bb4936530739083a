"""Report a library's failure to parse a file as a fault of that file."""

import contextlib
import warnings
from collections.abc import Iterator

from nbflow.io.text.source import Source


@contextlib.contextmanager
def blaming(source: Source, format: str) -> Iterator[None]:
    """Parsers raise errors of many kinds for damaged data, and warn of what we do not read."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except MemoryError:
        raise
    except Exception as error:
        if isinstance(error, ValueError) and str(error).startswith(source.name):
            raise
        reason = ascii(" ".join(str(error).split())[:200] or type(error).__name__)[1:-1]
        raise source.error(f"cannot be read as {format} ({reason})") from None
