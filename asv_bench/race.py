"""Race nbflow against other solvers, from the same arrays, in one run.

Times are in seconds, the best of a few runs, and include building the solver's own graph. The lead
of min_cut is over the fastest peer, and that of max_flow over the fastest that computes flows.
Every answer of nbflow is verified, and every peer's value is compared with it.
"""

import argparse
import math
import multiprocessing
import sys
from collections.abc import Iterable
from multiprocessing.connection import Connection

import nbflow
from asv_bench.benchmarks.families import FAMILIES, HOSTILE, TYPICAL, Case, make
from asv_bench.benchmarks.measure import network, repeat_times, solve
from asv_bench.peers import CUT_ONLY, PEERS
from asv_bench.tables import print_header, print_row, rounded

REPEAT_SECONDS = 6.0  # no further run starts after this long
GROUPS = {"typical": TYPICAL, "hostile": HOSTILE}


def _serve_peer(peer: str, case: Case, pipe: Connection) -> None:
    """Send None when ready, then the value and time of each run, then None."""
    PEERS[peer](make("across-grid", 100))
    pipe.send(None)
    values = []
    for seconds in repeat_times(lambda: values.append(PEERS[peer](case)), REPEAT_SECONDS):
        pipe.send((values.pop(), seconds))
    pipe.send(None)


def time_peer(peer: str, case: Case, value: int, limit: float) -> float:
    """Seconds, or inf past the limit. The peer runs in a process of its own, so it can be ended."""
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe(duplex=False)
    process = context.Process(target=_serve_peer, args=(peer, case, theirs), daemon=True)
    process.start()
    theirs.close()
    best = math.inf
    try:
        ours.recv()
        while ours.poll(limit) and (run := ours.recv()):
            if run[0] != value:
                sys.exit(f"{peer} finds the value {run[0]}, but nbflow finds {value}")
            best = min(best, run[1])
    except EOFError:
        sys.exit(f"{peer} failed; leave it out with --peers")
    finally:
        process.kill()
        process.join()
    return best


def time_nbflow(case: Case, function: str) -> tuple[int, float]:
    """The value and the seconds. The run that is verified also compiles, and is not timed."""
    result = solve(case, function)
    nbflow.verify(network(case), case.sources, case.sinks, result)
    return result.value, min(repeat_times(lambda: solve(case, function), REPEAT_SECONDS))


def _capped(seconds: float, limit: float, unit: float = 1, digits: int = 3) -> str:
    return (
        f">{rounded(limit / unit, 2)}" if seconds == math.inf else rounded(seconds / unit, digits)
    )


def race(family: str, case: Case, peers: Iterable[str], limit: float) -> None:
    value, cut = time_nbflow(case, "min_cut")
    flow_value, flow = time_nbflow(case, "max_flow")
    if value != flow_value:
        sys.exit(f"{family}: min_cut finds the value {value}, but max_flow finds {flow_value}")
    seconds = {peer: time_peer(peer, case, value, limit) for peer in peers}
    with_flows = min((t for peer, t in seconds.items() if peer not in CUT_ONLY), default=math.nan)
    print_row(
        family,
        rounded(cut),
        rounded(flow),
        *(_capped(t, limit) for t in seconds.values()),
        _capped(min(seconds.values()), limit, cut, 2),
        _capped(with_flows, limit, flow, 2),
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m asv_bench.race", description=__doc__)
    known = ", ".join([*GROUPS, *FAMILIES])
    parser.add_argument("families", nargs="*", default=list(GROUPS), help=known)
    parser.add_argument("-n", type=int, default=10**6, help="vertices")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--peers", nargs="+", choices=PEERS, default=list(PEERS))
    parser.add_argument("--limit", type=float, default=60, help="seconds for one run of a peer")
    options = parser.parse_args()
    families = [family for name in options.families for family in GROUPS.get(name, [name])]
    if unknown := [family for family in families if family not in FAMILIES]:
        parser.error(f"unknown family {unknown[0]!r}; choose from {known}")
    print_header("family", "min_cut", "max_flow", *options.peers, "lead, cut", "lead, flow")
    for family in families:
        race(family, make(family, options.n, options.seed), options.peers, options.limit)


if __name__ == "__main__":
    main()
