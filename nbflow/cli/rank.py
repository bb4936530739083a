"""List the closures that would cost a network the most flow, and what is best to widen."""

import argparse
import time
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

import nbflow
from nbflow._base.types import IntArray
from nbflow.analysis.ranking import one_arc_a_link, telling_vertices
from nbflow.cli import output, question
from nbflow.cli.output import print_line
from nbflow.io.atomic import replacing
from nbflow.io.formats.result_csv import table_bytes
from nbflow.io.formats.result_json import json_text
from nbflow.io.network_file import NetworkFile
from nbflow.io.solved_network import Batches, amounts, pieces, spreadsheet_text
from nbflow.results import Sensitivity

_SUFFIXES = ".csv", ".tsv", ".json"


def _count(text: str) -> int:
    if not (text.isascii() and text.isdigit() and int(text)):
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive whole number")
    return int(text)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    question.add_question_arguments(parser)
    add = parser.add_argument
    add("--top", type=_count, default=10, metavar="N", help="how many of each to list (10)")
    add("--json", action="store_true", help="print the result as one JSON object")
    add("--plot", metavar="FILE", help="draw a map of the losses (PNG, SVG, PDF)")
    add(
        "--output",
        "-o",
        action="append",
        default=[],
        metavar="FILE",
        help="save the loss and gain of every link and vertex (.csv, .tsv, .json); may be repeated",
    )


class _Ranking:
    """The links and the vertices as one list of members: arc a is a, and vertex v is m + v."""

    def __init__(self, file: NetworkFile, result: Sensitivity) -> None:
        net = file.network
        self.net, self.labels, self.m = net, file.labels, net.tail.size
        self.columns: dict[str, NDArray[Any]] = {
            "capacity": np.append(net.capacity, net.vertex_capacity),
            "flow": np.append(result.flow, result.vertex_flow),
            "loss": np.append(result.arc_loss, result.vertex_loss),
            "gain": np.append(result.arc_gain, result.vertex_gain),
        }
        links = one_arc_a_link(net, result)
        count = net.n
        if file.cost is not None:  # only cells can be closed, not the steps or hubs between them
            links, count = links[:0], file.cost.size
        telling = telling_vertices(net, result)
        self.everything = self._ordered(np.append(links, self.m + np.arange(count)), "loss")
        self.losses = self._ordered(np.append(links, self.m + telling[telling < count]), "loss")
        self.losses = self.losses[self.columns["loss"][self.losses] > 0]
        self.gains = self._ordered(self.everything, "gain")
        self.gains = self.gains[self.columns["gain"][self.gains] > 0]

    def _ordered(self, members: IntArray, column: str) -> IntArray:
        return members[np.argsort(-self.columns[column][members], kind="stable")]

    def ends(self, member: int) -> list[int]:
        if member >= self.m:
            return [member - self.m]
        return [self.net.tail.item(member), self.net.head.item(member)]

    def entries(self, members: IntArray, unbounded: object) -> Iterator[list[tuple[Any, ...]]]:
        """In batches: each member, the labels of its ends, and its numbers."""
        for some in (members[at] for at in pieces(members.size)):
            names = [[self.labels[v] for v in self.ends(member)] for member in some.tolist()]
            numbers = [amounts(column[some], unbounded) for column in self.columns.values()]
            yield list(zip(some.tolist(), names, *numbers, strict=True))

    def records(self, members: IntArray) -> Iterator[list[dict[str, Any]]]:
        def record(member: int, names: list[Any], *numbers: Any) -> dict[str, Any]:
            if member < self.m:
                named = {"kind": "arc", "arc": member, "from": names[0], "to": names[1]}
            else:
                named = {"kind": "vertex", "vertex": names[0]}
            return named | dict(zip(self.columns, numbers, strict=True))

        return ([record(*entry) for entry in batch] for batch in self.entries(members, None))

    def rows(self) -> Batches:
        def row(member: int, names: list[Any], *numbers: Any) -> list[Any]:
            ends = [*map(spreadsheet_text, names), ""][:2]
            return ["arc" if member < self.m else "vertex", *ends, *numbers]

        yield [["kind", "from", "to", *self.columns]]
        for batch in self.entries(self.everything, "inf"):
            yield [row(*entry) for entry in batch]


def _suffix(path: str) -> str:
    for suffix in _SUFFIXES:
        if path.lower().removesuffix(".gz").endswith(suffix):
            return suffix
    raise ValueError(f"{path}: the name must end in one of {', '.join(_SUFFIXES)}, then any .gz")


def _report(ranking: _Ranking, result: Sensitivity, top: int | None) -> dict[str, Any]:
    lists = {"losses": ranking.losses[:top], "gains": ranking.gains[:top]}
    return {"value": result.value} | {name: ranking.records(ids) for name, ids in lists.items()}


def _save(path: str, ranking: _Ranking, result: Sensitivity) -> None:
    if (suffix := _suffix(path)) == ".json":
        whole = {"members": ranking.records(ranking.everything)}
        text = json_text(_report(ranking, result, None) | whole)
    else:
        text = table_bytes(ranking.rows(), "," if suffix == ".csv" else "\t")
    with replacing(path) as stream:
        stream.writelines(text)


def _print_list(file: NetworkFile, ranking: _Ranking, column: str, top: int, value: float) -> None:
    members = ranking.losses if column == "loss" else ranking.gains
    title, what = ("losses", "is closed") if column == "loss" else ("gains", "is unbounded")
    if not members.size:
        return print_line(title, f"none: the value stays if any one arc or vertex {what}")
    print_line(title, f"if that one alone {what}")
    sizes = amounts(ranking.columns[column][members[:top]], None)
    texts = [
        "unbounded" if x is None else f"{x:.12g}" if type(x) is float else str(x) for x in sizes
    ]
    width = max(map(len, texts))
    for member, size, text in zip(members.tolist(), sizes, texts, strict=False):
        names = [output.vertex_name(file, v) for v in ranking.ends(member)]
        name = " -> ".join(names) if len(names) == 2 else f"vertex {names[0]}"
        if file.cost is not None:
            name = "cell {}:{}".format(*divmod(member - ranking.m, file.cost.shape[1]))
        share = f"{size / value:.1%}" if size is not None and value else ""
        print_line("", f"  {text:>{width}} {share:>7}  {name}")
    if members.size > top:
        print_line("", f"  and {members.size - top:,} more; --top and --output give them all")


def run(arguments: argparse.Namespace) -> None:
    for path in arguments.output:
        _suffix(path)
    output.check_outputs(arguments)
    start = time.perf_counter()
    file = question.read_question(arguments)
    loaded = time.perf_counter()
    with question.naming_the_file(arguments):
        asked = question.question_keywords(file)
        result = nbflow.sensitivity(file.network, **asked, progress=output.wants_progress())
    times = {"read": loaded - start, "rank": time.perf_counter() - loaded}
    ranking = _Ranking(file, result)
    for path in arguments.output:
        _save(path, ranking, result)
    if arguments.plot:
        output.save_picture(arguments.plot, file.network, result)
    if file.cost is None:
        question.warn_of_ignored_capacities(file, result.value)
    if arguments.json:
        reading = {"reading": file.reading} if file.reading else {}
        return output.print_json(
            _report(ranking, result, arguments.top) | reading | {"seconds": times}
        )
    print_line("value", result.value)
    for column in "loss", "gain":
        _print_list(file, ranking, column, arguments.top, result.value)
    if file.reading:
        print_line("read as", file.reading)
    print_line("time", output.seconds(times))
