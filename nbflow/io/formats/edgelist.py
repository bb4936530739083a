"""Edge lists as `networkx.write_edgelist` writes them: two nodes and a dict on each line."""

import ast
import re
from typing import Any

from nbflow.inputs.tables.assembly import VertexSheet
from nbflow.inputs.tables.sheet import quoted
from nbflow.io.attributes import attribute_sheet, edge_options
from nbflow.io.blame import blaming
from nbflow.io.loading import Loaded, load_sheets
from nbflow.io.options import Options
from nbflow.io.text.source import Source

_NODE = r"(\([^()\n]{0,200}\)|[^\s,;{]{1,1000})"
_NAME = r"([^,;\t{\n]{1,1000})"  # it may have spaces, if the delimiter is none
_DICT = r"(\{(?:'.*)?\})[ \t]*$"
_EDGES = (
    re.compile(rf"[ \t]*{_NODE}[ \t,;]+{_NODE}[ \t,;]+{_DICT}"),
    re.compile(rf"{_NAME}[,;\t]{_NAME}[,;\t] ?{_DICT}"),
)
EDGELIST_SIGN = re.compile(
    rb"\A(?:[ \t]*(?:#.*)?\n)*(?:%s)" % "|".join(edge.pattern for edge in _EDGES).encode(), re.M
)

_LONGEST = 2**16  # characters in the dict of an edge
_CONSTANTS = {"inf": float("inf"), "nan": None, "np.True_": True, "np.False_": False}


def read_edgelist(source: Source, options: Options, vertices: list[VertexSheet]) -> Loaded:
    tails, heads, rows, places = [], [], [], []
    lines = (line for block in source.blocks() for line in block.split(b"\n")[:-1])
    with blaming(source, "an edge list"):
        for number, raw in enumerate(lines, 1):
            line = raw.decode()
            if not line.strip() or line.lstrip().startswith("#"):
                continue
            edge = _EDGES[0].match(line) or _EDGES[1].match(line)
            if edge is None or (row := _attributes(edge[3])) is None:
                message = f"expected two nodes and a dict of attributes, found {quoted(line)}"
                raise source.error(message, number)
            tails.append(edge[1])
            heads.append(edge[2])
            rows.append(row)
            places.append(f"line {number}")
    sheet = attribute_sheet(source, {"u": tails, "v": heads}, rows, options)
    sheet.row_names = places
    if (options.from_column, options.to_column) != (None, None):
        if (str(options.from_column), str(options.to_column)) != ("1", "2"):
            raise source.error("the ends of an edge list are its first two columns")
    return load_sheets(sheet, vertices, edge_options(sheet, options), "NetworkX edge list")


def _attributes(text: str) -> dict[str, Any] | None:
    """The text is parsed, and never run."""
    try:
        tree = ast.parse(text, mode="eval").body if len(text) <= _LONGEST else None
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None
    if not isinstance(tree, ast.Dict) or None in tree.keys:
        return None
    return {
        str(_value(key)): _value(item) for key, item in zip(tree.keys, tree.values, strict=True)
    }


def _value(node: Any) -> Any:
    """A constant, also as NumPy prints one. Anything else is kept as text."""
    if isinstance(node, ast.Call) and len(node.args) == 1 and isinstance(node.func, ast.Attribute):
        node = node.args[0] if ast.unparse(node.func.value) == "np" else node
    if isinstance(node, ast.Constant):
        return node.value
    text = ast.unparse(node)
    return _CONSTANTS.get(text, text)
