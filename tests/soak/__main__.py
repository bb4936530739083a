"""Compare every method with an exact oracle on small random networks, with bounds checks on.

A fault is printed as a program that reproduces it. The run is the same for the same seed.
"""

import argparse
import faulthandler
import math
import os
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool

os.environ.setdefault("NUMBA_BOUNDSCHECK", "1")  # before Numba is imported

from tests.soak.judge import GROUPS, NAMED_COUNT, run_batch  # noqa: E402

BATCH = 240
HANG_SECONDS = 900  # for one batch, which may have to compile
MOST_FAULTS = 5
COLUMNS = "networks", "exact", "float", "zero", "refused", "saddles", "laps"
METHODS = list(dict.fromkeys(method for group in GROUPS for method in group.methods))


def parse_arguments():
    parser = argparse.ArgumentParser(prog="python -m tests.soak", description=__doc__)
    add = parser.add_argument
    add("--methods", nargs="+", choices=METHODS, default=METHODS, metavar="M", help="%(choices)s")
    add("--count", type=int, help="networks a method; by default 10**6 or 10**4, by method")
    add("--fraction", type=float, default=1.0, help="run this part of the count")
    add("--textbook", choices=["also", "only", "never"], default="also", help="at a lower count")
    add("--seed", type=int, default=0)
    add("--processes", type=int, default=1)
    add("--batch", type=int, help="run only this batch, printing each network first")
    return parser.parse_args()


def batches(options):
    for group in GROUPS:
        methods = [method for method in group.methods if method in options.methods]
        if methods and options.textbook != ("never" if group.textbook else "only"):
            count = group.networks
            if options.count is not None:
                count = options.count * (count / NAMED_COUNT if group.textbook else 1)
            numbers = range(math.ceil(count * options.fraction))
            size = BATCH // 10 if group.textbook else BATCH
            for start in numbers[::size]:
                yield group, numbers[start : start + size], options.seed, methods


def run_watched(batch):
    """A kernel that hangs cannot be interrupted, so the whole process ends."""
    faulthandler.enable()
    faulthandler.dump_traceback_later(HANG_SECONDS, exit=True)
    try:
        return run_batch(*batch)
    finally:
        faulthandler.cancel_dump_traceback_later()


def outcomes(work, options):
    """Each batch with its counts and faults, in order."""
    if options.batch is not None:
        yield work[options.batch], run_batch(*work[options.batch], echo=True)
        return
    pool = ProcessPoolExecutor(options.processes)
    futures = [pool.submit(run_watched, batch) for batch in work]
    try:
        for batch, future in zip(work, futures, strict=True):
            yield batch, future.result()
    except BrokenProcessPool:
        lost = [i for i, future in enumerate(futures) if future.exception()][: options.processes]
        sys.exit(f"A process crashed or hung. Run again with --batch set to each of {lost}.")
    finally:
        pool.shutdown(cancel_futures=True)


def main():
    options = parse_arguments()
    work, table, faults = list(batches(options)), {}, 0
    started = reported = time.monotonic()
    for done, ((group, *_), (counts, reports)) in enumerate(outcomes(work, options), 1):
        for (method, kind), count in counts.items():
            table.setdefault(method + " textbook" * group.textbook, Counter())[kind] += count
        for report in reports[:MOST_FAULTS]:
            print(f"FAULT\n{report}", flush=True)
        faults += len(reports)
        if faults >= MOST_FAULTS:
            break
        if time.monotonic() > reported + 30:
            reported = time.monotonic()
            print(f"{done} of {len(work)} batches after {reported - started:.0f} s", flush=True)
    print(" " * 26, *(f"{column:>9}" for column in COLUMNS))
    for method, counts in table.items():
        print(f"{method:26}", *(f"{counts[column]:9}" for column in COLUMNS))
    print(f"{faults} faults in {time.monotonic() - started:.0f} s")
    return 1 if faults or not table else 0


if __name__ == "__main__":
    sys.exit(main())
