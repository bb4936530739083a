"""FIFO push-relabel with global relabelling."""

import numpy as np

from nbflow._jit import kernel
from nbflow._types import IdArray
from nbflow.general.graph import SINK, Graph


@kernel
def distances(graph: Graph, root: int, sign: int, outward: bool) -> IdArray:
    """Residual distances to (or from) `root` and the nodes whose excess has the given sign."""
    _, first, head, mate, room, _, excess = graph
    n = excess.size
    label, queue, size = np.full(n, n, np.int32), np.empty(n, np.int32), 0
    for x in range(n):
        if x == root or (x > SINK and sign * excess[x] > 0):
            label[x], queue[size] = 0, x
            size += 1
    done = 0
    while done < size:
        x = queue[done]
        done += 1
        for d in range(first[x], first[x + 1]):
            y = head[d]
            if label[y] == n and y > SINK and room[d if outward else mate[d]] > 0:
                label[y], queue[size] = label[x] + 1, y
                size += 1
    return label


@kernel
def discharge(graph: Graph, label: IdArray, root: int) -> int:
    """Push excess down the labels for about the cost of one search; return the work done."""
    _, first, head, mate, room, _, excess = graph
    n = excess.size
    queue, current = np.empty(n, np.int32), first.copy()
    front = back = work = 0
    for x in range(SINK + 1, n):
        if excess[x] > 0 and label[x] < n:
            queue[back] = x
            back += 1
    while front != back and work <= head.size:
        x = queue[front]
        front = front + 1 if front + 1 < n else 0
        while excess[x] > 0 and label[x] < n:
            d = current[x]
            work += 1
            if d == first[x + 1]:
                low = n - 1
                for d in range(first[x], first[x + 1]):
                    if room[d] > 0:
                        low = min(low, label[head[d]])
                label[x], current[x] = low + 1, first[x]
            elif room[d] > 0 and label[head[d]] < label[x]:
                y, amount = head[d], min(excess[x], room[d])
                room[d] -= amount
                room[mate[d]] += amount
                excess[x] -= amount
                if -amount < excess[y] <= 0 and y != root:
                    queue[back] = y
                    back = back + 1 if back + 1 < n else 0
                excess[y] += amount
            else:
                current[x] = d + 1
    return work
