"""What every layer shares: types, compilation, threads and control. Private to nbflow."""

from nbflow._base import sources  # noqa: F401  (first: it reads the package's files)
