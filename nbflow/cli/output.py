"""What the commands share: their options for output, pictures, and lines of results."""

import argparse
import errno
import os
import sys
from pathlib import PurePath
from typing import Any

import nbflow
from nbflow._base.extras import require
from nbflow.io.atomic import replacing
from nbflow.io.formats.result_json import json_text
from nbflow.io.network_file import NetworkFile
from nbflow.solve.methods import METHODS


def add_shared_arguments(parser: argparse.ArgumentParser) -> None:
    listed = ", ".join(METHODS)
    parser.add_argument("--method", choices=METHODS, default="auto", metavar="M", help=listed)
    parser.add_argument("--json", action="store_true", help="print the result as one JSON object")
    parser.add_argument("--plot", metavar="FILE", help="draw the flow and the cut (PNG, SVG, PDF)")


def wants_progress() -> bool:
    return sys.stderr.isatty()


def check_outputs(arguments: argparse.Namespace) -> None:
    """Each of --output and --plot must have somewhere to go, and may not replace an input."""
    inputs = [
        arguments.file,
        arguments.vertices,
        arguments.regions,
        *(arguments.sources or ()),
        *(arguments.sinks or ()),
    ]
    existing = [path for path in inputs if path and os.path.isfile(path)]
    for path in arguments.output:
        check_destination(path)
        if os.path.exists(path) and any(os.path.samefile(path, other) for other in existing):
            raise ValueError(f"{path}: is an input; choose another name for the output")
    if arguments.plot is not None:
        check_picture(arguments.plot)


def check_destination(path: str) -> None:
    """Fail now, not after a long solve, if the file has nowhere to go."""
    if os.path.isdir(path):
        raise OSError(errno.EISDIR, "is a folder", path)
    if not os.path.isdir(os.path.dirname(path) or "."):
        raise OSError(errno.ENOENT, "its folder does not exist", path)


def check_picture(path: str) -> None:
    require("matplotlib", "plot")
    from matplotlib.backend_bases import FigureCanvasBase

    if _picture_format(path) not in FigureCanvasBase.get_supported_filetypes().keys() - {"pgf"}:
        raise ValueError(f"{path}: a picture's name must end in a format such as .png or .svg")
    check_destination(path)


def _picture_format(path: str) -> str:
    return PurePath(path).suffix[1:].lower()


def save_picture(path: str, subject: Any, result: Any) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 6), layout="constrained")  # needs no screen, unlike pyplot
    nbflow.plot(subject, result, ax=figure.subplots())
    with replacing(path) as stream:
        figure.savefig(stream, format=_picture_format(path), dpi=150, bbox_inches="tight")


def print_json(report: dict[str, Any]) -> None:
    sys.stdout.writelines(piece.decode() for piece in json_text(report))


def print_line(name: str, text: object) -> None:
    print(f"{name:<9}{text}")


def vertex_name(file: NetworkFile, vertex: int) -> str:
    text = str(file.labels[vertex])
    return text if text.isprintable() else repr(text)


def counted(count: int, one: str, many: str) -> str:
    return f"{count:,} {one if count == 1 else many}"


def seconds(times: dict[str, float]) -> str:
    return ", ".join(f"{stage} {time:.2f} s" for stage, time in times.items())
