"""The benchmarks. The environment may name the folder whose nbflow they time."""

import os
import sys

TREE_VARIABLE = "NBFLOW_BENCH_TREE"

if TREE_VARIABLE in os.environ:  # asv takes PYTHONPATH off the path of its processes
    sys.path.insert(0, os.environ[TREE_VARIABLE])
