"""The dashboard's front page: a row for each claim, then the latest of every other benchmark."""

import io
import math
from collections.abc import Iterable, Sequence
from html import escape
from urllib.parse import urlencode

from matplotlib.figure import Figure

from asv_bench.benchmarks.experiments import EXPERIMENTS
from asv_bench.benchmarks.lines import Claim, Experiment
from asv_bench.benchmarks.measure import exponent
from asv_bench.curves import Curve, benchmark_name, bound_curve, curves, draw
from asv_bench.recorded import Result, Results
from asv_bench.tables import rounded

_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1c2430; background: #fff;
       max-width: 78rem; margin: 1.5rem auto; padding: 0 1rem }
section { display: flex; flex-wrap: wrap; gap: 0 1.5rem; border-top: 1px solid #ccd;
          padding: 1rem 0 }
section svg { width: 30rem; max-width: 100%; height: auto; align-self: start }
section div { flex: 1 1 26rem; min-width: 0; overflow-x: auto }
h1, h2, h3 { margin: 0 0 .4rem } h3 { font-size: 1.1rem } p { margin: .4rem 0 }
table { border-collapse: collapse; margin: .5rem 0 1rem; font-size: 14px }
th, td { text-align: left; vertical-align: top; padding: .25rem .9rem .25rem 0;
         border-bottom: 1px solid #e4e6ee }
small { color: #566 } strong { color: #b3261e } a { color: #0b57d0 }
"""


def page(title: str, body: str) -> str:
    return (
        '<!doctype html><html lang="en"><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<link rel="icon" href="data:,"><title>{escape(title)}</title><style>{_STYLE}</style>'
        f"<h1>{escape(title)}</h1>{body}</html>"
    )


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """The cells are HTML."""
    lines = ["".join(f"<th>{name}</th>" for name in header)]
    lines += ["".join(f"<td>{cell}</td>" for cell in row) for row in rows]
    return f"<table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>"


def graph_link(name: str, text: str, x_name: str = "commit") -> str:
    """To asv's graph of a benchmark."""
    query = urlencode({"x-axis": x_name, "y-axis-scale": "log"})
    return f'<a href="asv/index.html#{escape(name)}?{escape(query)}">{escape(text)}</a>'


def _plot(of: Experiment, claim: Claim, lines: dict[str, Curve]) -> str:
    figure, text = Figure((5.4, 4), layout="constrained"), io.StringIO()
    draw(figure.subplots(), of, claim, lines)
    figure.savefig(text, format="svg")
    return "<svg" + text.getvalue().partition("<svg")[2]


def _line_row(of: Experiment, claim: Claim, name: str, curve: Curve, counts: Curve) -> list[str]:
    line, bound = of.lines[name], claim.bound(list(of.lines).index(name))
    about = f"{escape(name)}<br><small>{escape(line.work)}</small>"
    if not curve:
        return [about, escape(bound.label), "<strong>failed</strong>", ""]
    limit = bound_curve(bound, curve)
    measured = f"<b>{exponent(curve):.2f}</b><br><small>the bound's: {exponent(limit):.2f}</small>"
    if bound.absolute:
        measured += (
            f"<br><small>at most {max(curve[x] / limit[x] for x in curve):.2f} of it</small>"
        )
    counted = f"{counts[max(counts)]:,.0f}<br><small>{line.counters[0]}</small>" if counts else ""
    return [about, escape(bound.label).replace(" ", "&nbsp;"), measured, counted]


def _claim(results: Results, of: Experiment, claim: Claim) -> str:
    heading = f"<h3>{escape(claim.title)}</h3><p>Input: {escape(of.inputs)}.</p>"
    if not (lines := curves(results, of, claim.quantity.name)):
        return f"<section><div>{heading}<p>Not run yet: <code>{of.name}</code>.</p></div></section>"
    counts, name = curves(results, of, "counter"), benchmark_name(of, claim.quantity.name)
    rows = [_line_row(of, claim, line, lines[line], counts.get(line, {})) for line in lines]
    header = "line, and what does its work", "bound", "measured exponent", "count at the last point"
    links = graph_link(name, f"against {of.x_name}", of.x_name), graph_link(name, "by commit")
    return (
        f"<section>{_plot(of, claim, lines)}<div>{heading}{table(header, rows)}"
        f"<p>asv's graph {', or '.join(links)}. "
        f"<small>Measured at {results[name].commit[:8]}.</small></p></div></section>"
    )


def _other(name: str, result: Result) -> str:
    def cell(value: float | None) -> str:
        if value is None:
            return "<strong>failed</strong>"
        return f"{value:.3g}" if abs(value) < 1e-3 or math.isinf(value) else rounded(value)

    rows = [[*map(escape, key), cell(value)] for key, value in result.values.items()]
    link = graph_link(name, "graph", *result.param_names[:1])
    return (
        f"<details><summary>{escape(name)} ({link})</summary>"
        f"{table([*result.param_names, result.unit], rows)}</details>"
    )


def claims_page(results: Results, scale: str) -> str:
    caution = "" if scale == "full" else " At this size fixed costs bend the curves."
    intro = (
        f"<p>Scale: {scale}.{caution} Axes are logarithmic. Bounds are dashed; one that gives only "
        "the growth is drawn from its line's first point. <a href='#others'>Other benchmarks</a> · "
        "<a href='asv/index.html#summarylist'>asv's list</a></p>"
    )
    claims = [_claim(results, of, claim) for of in EXPERIMENTS for claim in of.claims]
    others = [_other(name, r) for name, r in results.items() if not name.startswith("scaling.")]
    rest = f"<h2 id='others'>Other benchmarks</h2>{''.join(others) or '<p>Not run yet.</p>'}"
    return page("nbflow: claims and measurements", intro + "".join(claims) + rest)
