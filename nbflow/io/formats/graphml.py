"""GraphML, through NetworkX. The attributes of edges and nodes are read as columns."""

import dataclasses
import io

from nbflow._base.extras import require
from nbflow.inputs.tables.assembly import VertexSheet
from nbflow.inputs.tables.table_options import TableOptions
from nbflow.io.attributes import attribute_sheet, edge_options
from nbflow.io.blame import blaming
from nbflow.io.loading import Loaded, load_sheets
from nbflow.io.options import Options
from nbflow.io.text.source import Source


def read_graphml(source: Source, options: Options, vertices: list[VertexSheet]) -> Loaded:
    data = source.whole()
    if b"<!ENTITY" in data.replace(b"\0", b""):  # a few of them can unfold to gigabytes
        raise source.error("defines XML entities, which GraphML does not need; remove them")
    networkx = require("networkx", "networkx")
    with blaming(source, "GraphML"):
        reader = networkx.readwrite.graphml.GraphMLReader(force_multigraph=True)
        graphs = list(reader(path=io.BytesIO(_with_namespace(data))))
    if len(graphs) != 1:
        raise source.error(f"must hold one GraphML graph, not {len(graphs)}")
    graph = graphs[0]
    if not (edges := list(graph.edges(data=True))):
        raise source.error("has no edges")
    defaults = [graph.graph.get(f"{kind}_default") or {} for kind in ("edge", "node")]
    tail, head, attributes = zip(*edges, strict=True)
    rows = [defaults[0] | row for row in attributes]
    arcs = attribute_sheet(source, {"u": tail, "v": head}, rows, options)
    rows = [defaults[1] | row for row in graph.nodes.values()]
    nodes = attribute_sheet(source, {"id": list(graph)}, rows, options)
    arcs.row_names = [f"edge {u!a} to {v!a}"[:100] for u, v in zip(tail, head, strict=True)]
    nodes.row_names = [f"node {node!a}"[:100] for node in graph]

    # The options for columns of vertices belong to --vertices, if there is one.
    own = TableOptions(ignore_columns=options.ignore_columns) if vertices else options
    listed = VertexSheet(nodes, dataclasses.replace(own, id_column="id"), asked_for=False)
    options = dataclasses.replace(
        edge_options(arcs, options),
        undirected=options.undirected or not graph.is_directed(),
        label_match=options.label_match or "exact",
    )
    return load_sheets(arcs, [listed, *vertices], options, "GraphML")


def _with_namespace(data: bytes) -> bytes:
    return data.replace(b"<graphml>", b'<graphml xmlns="http://graphml.graphdrawing.org/xmlns">', 1)
