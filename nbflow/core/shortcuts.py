"""Where the published algorithms may leave the published way, each without losing its bound."""

from typing import NamedTuple


class Shortcuts(NamedTuple):
    """Any mix of them is exact. docs/algorithm.md and docs/planar.md say why the bounds stay."""

    # The search for the value, and the improvement loop
    bracket: bool = True  # start at the ring graph's value, and search only what violators add
    laps: bool = True  # find that first flow by the default solver's laps
    jumps: bool = True  # go on from the cut, and the flow, at which a probe failed
    lazy_cancelling: bool = True  # leave the cycles in a flow that has no violator
    long_steps: bool = True  # step by V / (V + W), not 1 / k
    walk_cycles: bool = True  # cancel cycles dart by dart before dynamic trees are tried

    # Push-relabel over apices
    exact_labels: bool = True  # label by the distance to the sink, after each push
    push_paths: bool = True  # try augmenting paths before a planar flow
    trimming: bool = True  # give a planar flow only the vertices on paths between its terminals
    pairs: bool = True  # a many-source flow with few pairs is one Borradaile-Klein for each

    # The planar flows
    merged_terminals: bool = True  # Miller-Naor: neighbours of one kind count as one
    leaf_edges: int = 1200  # msms: the recursion stops at pieces of so many edges
    narrow_fixing: bool = True  # msms: fix conservation only between an excess and a deficit
    free_end: bool = True  # msms: a free vertex that ends the separator needs no round of its own
    scans: bool = True  # msms: scan small Monge blocks


USUAL = Shortcuts()
TEXTBOOK = Shortcuts._make([False] * len(USUAL))._replace(leaf_edges=24)
