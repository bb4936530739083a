"""Force every route on random networks, rasters, images and edits, and check every answer.

It fails on a wrong answer, and if a lane never reached a route that it is there for. The run is
the same for the same seed.
"""

import argparse
import json
import math
import sys
import time
from collections import Counter, defaultdict
from pathlib import Path

from tests.soak.plan import BY_NAME
from tests.soak.workers import Batch, Outcome, outcomes

MOST_FAULTS = 5


def parse_arguments(words):
    parser = argparse.ArgumentParser(prog="python -m tests.soak", description=__doc__)
    add = parser.add_argument
    add("--lanes", nargs="+", choices=BY_NAME, default=[*BY_NAME], metavar="L", help="%(choices)s")
    add("--fraction", type=float, default=1.0, help="times each lane's count of cases")
    add("--seed", type=int, default=0)
    add("--processes", type=int, default=1)
    add("--journal", type=Path, help="a file of finished batches, from which a run resumes")
    add("--case", type=int, help="run only this case")
    add("--batch", type=int, help="run only the batch from this case on, printing each case first")
    return parser.parse_args(words)


def batches(options):
    for lane in map(BY_NAME.get, options.lanes):
        if options.case is not None:
            yield Batch(lane.name, options.seed, options.case, options.case + 1)
        elif options.batch is not None:
            yield Batch(lane.name, options.seed, options.batch, options.batch + lane.batch)
        else:
            for start in range(0, math.ceil(lane.count * options.fraction), lane.batch):
                yield Batch(lane.name, options.seed, start, start + lane.batch)


def read_journal(path):
    lines = path.read_text().split("\n")[:-1] if path and path.exists() else []
    return {Batch(*batch): Outcome(*outcome) for batch, outcome in map(json.loads, lines)}


def run(work, options):
    """The outcome of each batch, up to the first few faults."""
    earlier = read_journal(options.journal)
    done = {batch: earlier[batch] for batch in work if batch in earlier}
    left, faults = [batch for batch in work if batch not in done], 0
    started = reported = time.monotonic()
    for batch, outcome in outcomes(left, options.processes, options.batch is not None):
        done[batch] = outcome
        if options.journal and not outcome.faults:
            with options.journal.open("a") as journal:
                journal.write(json.dumps([batch, outcome]) + "\n")
        for report in outcome.faults[:MOST_FAULTS]:
            print(f"FAULT in {batch.lane}\n{report}", flush=True)
        if (faults := faults + len(outcome.faults)) >= MOST_FAULTS:
            break
        if time.monotonic() > reported + 30:
            reported = time.monotonic()
            print(f"{len(done)} of {len(work)} batches in {reported - started:.0f} s", flush=True)
    return done


def summarise(done):
    """Print the counts by lane and by route. Returns the routes that lanes missed."""
    lanes, by_size = defaultdict(Counter), (Counter(), Counter())
    for batch, outcome in done.items():
        lanes[batch.lane].update(outcome.routes, cases=batch.stop - batch.start)
        lanes[batch.lane]["seconds"] += outcome.seconds
        by_size[BY_NAME[batch.lane].is_large].update(outcome.routes)
    print(f"\n{'lane':48}{'cases':>10}{'seconds':>10}")
    for name, counts in lanes.items():
        print(f"{name:48}{counts['cases']:10,}{counts['seconds']:10.1f}")
    print(f"\n{'route':48}{'small':>10}{'large':>10}")
    for route in sorted(by_size[0] | by_size[1]):
        print(f"{route:48}{by_size[0][route]:10,}{by_size[1][route]:10,}")
    return [(name, r) for name in lanes for r in BY_NAME[name].must if not lanes[name][r]]


def main(words=None):
    options = parse_arguments(words)
    done = run(list(batches(options)), options)
    missed = summarise(done)
    if options.case is not None or options.batch is not None:
        missed = []
    for lane, route in missed:
        print(f"MISSED: {lane} never reached {route!r}")
    faults = sum(len(outcome.faults) for outcome in done.values())
    print(f"\n{faults} faults, {len(missed)} routes missed")
    return 1 if faults or missed or not done else 0


if __name__ == "__main__":
    sys.exit(main())
