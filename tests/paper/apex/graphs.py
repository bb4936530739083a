"""Random networks with apices, and a watch that checks the lemmas while push-relabel runs."""

import numpy as np
from scipy.spatial import Delaunay

from nbflow.paper.apex import policies
from nbflow.paper.apex.preflow import Preflow
from tests.support.case import INF, Case


def apex_case(seed, n=25, apices=4, top=50):
    """A triangulation plus hubs joined to anything, which are the last vertices; and those hubs."""
    rng = np.random.default_rng([seed, n, apices])
    start, head = Delaunay(rng.random((n, 2))).vertex_neighbor_vertices
    hubs = n + np.arange(apices)
    spokes = np.repeat(hubs, 6), rng.integers(0, n + apices, (2, 6 * apices))
    tail = np.r_[np.repeat(np.arange(n), np.diff(start)), spokes[0], spokes[1][0]]
    head = np.r_[head, spokes[1][1], spokes[0]]
    capacity = rng.integers(1, top, tail.size) * (rng.random(tail.size) < 0.8)
    capacity[: start[-1]] //= rng.choice([1, 4])  # a narrow core sends the flow through the hubs
    vertex_capacity = np.full(n + apices, INF)
    vertex_capacity[hubs[::2]] = rng.integers(0, top, hubs[::2].size)
    terminals = rng.choice(n + apices, rng.integers(2, 7), replace=False)
    vertex_capacity[terminals] = INF
    return Case(tail, head, capacity, vertex_capacity, terminals[::2], terminals[1::2], None), hubs


def residual_arcs(preflow):
    """The residual arcs of K×, by a search from each apex."""
    graph, core, _ = preflow.apex_graph
    tail, heads = graph.tail.tolist(), {}
    for d in np.flatnonzero(preflow.residual > 0).tolist():
        heads.setdefault(tail[d], []).append(tail[d ^ 1])
    arcs = set()
    for u in range(preflow.size):
        seen, stack = {core + u}, [core + u]
        while stack:
            fresh = set(heads.get(stack.pop(), ())) - seen
            seen |= fresh
            stack += [v for v in fresh if v < core]
        arcs |= {(u, v - core) for v in seen - {core + u} if v >= core}
    return arcs


def distances_to_sink(preflow):
    arcs = [(u, v) for u, v in residual_arcs(preflow) if u != preflow.source]
    distance = [0 if u == preflow.sink else preflow.size for u in range(preflow.size)]
    for u, v in arcs * preflow.size:
        distance[u] = min(distance[u], distance[v] + 1)
    return distance


def labels_are_valid(preflow):
    label = preflow.label
    ends = label[preflow.source] == preflow.size and label[preflow.sink] == 0
    return ends and all(label[u] <= label[v] + 1 for u, v in residual_arcs(preflow))


def check_state(preflow):
    """Properties 1, 2 and 4 of Lemma 2."""
    assert (preflow.residual >= 0).all()
    assert all(e >= 0 for u, e in enumerate(preflow.excess) if u != preflow.source)
    assert labels_are_valid(preflow)
    assert preflow.label.max() < 2 * preflow.size


def watch_lemmas(monkeypatch):
    """Check Lemmas 2 to 6 in every run from now on. Returns a list that gets each run's counts."""
    runs = []

    def watch_push(name):
        def checked(preflow, senders, receivers):
            pairs = [(u, w) for u in np.ravel(senders) for w in np.ravel(receivers)]
            assert all(preflow.excess[u] > 0 for u, _ in pairs)
            assert all(preflow.label[u] == preflow.label[w] + 1 for u, w in pairs)
            calls = preflow.stats["msms_calls"]
            original(preflow, senders, receivers)
            check_state(preflow)
            arcs = residual_arcs(preflow)
            assert all(preflow.excess[u] == 0 or (u, w) not in arcs for u, w in pairs)  # 5, 5*
            runs[-1]["most_calls"] = max(
                runs[-1]["most_calls"], preflow.stats["msms_calls"] - calls
            )

        original = getattr(policies, name)
        monkeypatch.setattr(policies, name, checked)

    def watch_labels(name):
        def checked(preflow, *vertex):
            before = preflow.label.copy()
            original(preflow, *vertex)
            check_state(preflow)
            assert (preflow.label >= before).all()  # property 3
            assert all(preflow.label[u] > before[u] for u in vertex)
            if not vertex and preflow.shortcuts.exact_labels:
                assert preflow.label.tolist() == distances_to_sink(preflow)

        original = getattr(Preflow, name)
        monkeypatch.setattr(Preflow, name, checked)

    def watch_policy(name):
        def checked(preflow):
            runs.append({"most_calls": 0})
            before, k = preflow.stats.copy(), preflow.size
            original(preflow)
            spent = preflow.stats - before
            runs[-1].update(spent)
            assert spent["relabels"] <= 2 * k**2  # Lemma 4
            assert spent["pulses"] <= 4 * k**2  # Lemma 6: 2k**2 that rise, and as many that fall
            assert spent["pushes"] <= 4 * k**3
            arcs, reached = residual_arcs(preflow), {preflow.source}
            for _ in range(k):
                reached |= {v for u, v in arcs if u in reached}
            assert preflow.sink not in reached  # Lemma 3

        original = getattr(policies, name)
        monkeypatch.setattr(policies, name, checked)

    watch_push("push")
    watch_push("bulk_push")
    watch_labels("relabel")
    watch_labels("tighten_labels")
    watch_policy("batch_highest_distance")
    watch_policy("first_in_first_out")
    return runs
