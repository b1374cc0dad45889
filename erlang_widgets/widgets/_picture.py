"""A still picture of any widget's charts, for notebooks that are read without a kernel."""

import base64
import math
import textwrap
from collections.abc import Sequence
from typing import Any

import bqplot
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.transforms import Bbox

from .._present import mpl
from ._chart import Chart

_LINES = {"solid": "-", "dashed": "--", "dotted": ":", "dash_dotted": "-."}
_MARKERS = {"cross": "P", "diamond": "d", "square": "s", "triangle-up": "^", "triangle-down": "v"}
_ROW_INCHES = 0.21


def picture(
    charts: Sequence[Chart], caption: str, heading: str = "", table: Sequence[Sequence[str]] = ()
) -> str:
    """The charts as one PNG in base 64, two abreast. Of an odd number, the first has a full row."""
    rows, odd = math.ceil(len(charts) / 2), len(charts) % 2
    heights = [3.2] * rows + [_ROW_INCHES * len(table)] * bool(table)
    figure = mpl.new_figure(9.6, 0.5 + 0.4 * bool(heading) + sum(heights), dpi=88)
    grid = figure.add_gridspec(len(heights), 2, height_ratios=heights)
    if heading:
        style: dict[str, Any] = {"fontsize": 11.5, "weight": "bold", "parse_math": False}
        figure.suptitle(textwrap.fill(heading, 92), x=0.01, ha="left", **style)
    if table:
        _draw_table(figure.add_subplot(grid[-1, :]), table)
    for i, chart in enumerate(charts):
        _draw_chart(figure.add_subplot(grid[0, :] if odd and i == 0 else grid[i + odd]), chart)
    note = f"{caption}\nA still picture: run the notebook for the live widget."
    figure.supxlabel(note, fontsize=9, color="0.4", parse_math=False, wrap=True)
    return base64.b64encode(figure._repr_png_()).decode()


def _draw_table(ax: Axes, rows: Sequence[Sequence[str]]) -> None:
    """The first row is the header, and the first column has names."""
    ax.set_axis_off()
    rows = [[name if len(name) <= 40 else f"{name[:39]}…", *rest] for name, *rest in rows]
    widths = [3 + max(map(len, column)) for column in zip(*rows, strict=True)]
    drawn = ax.table(rows, colWidths=widths, bbox=Bbox.unit(), edges="open")
    drawn.auto_set_font_size(False)
    for (row, column), cell in drawn.get_celld().items():
        cell.PAD = 0.0
        cell.set_text_props(ha="right" if column else "left", fontsize=9, parse_math=False)
        if row == 0:
            cell.visible_edges = "B"
            cell.set_edgecolor("0.7")
            cell.set_text_props(color="0.35")


def _draw_chart(ax: Axes, chart: Chart) -> None:
    for order, mark in enumerate(chart.figure.marks):
        if mark.visible and mark.x.size:
            draw = {bqplot.Lines: _lines, bqplot.Scatter: _points, bqplot.Bars: _bars}[type(mark)]
            draw(ax, mark, 2 + order)
    for ours, theirs in ((chart.x, ax.xaxis), (chart.y, ax.yaxis)):
        slant: dict[str, Any] = {"rotation": 55, "ha": "right"} if ours.model.tick_rotate else {}
        labels = list(ours.ticks.values())
        theirs.set_ticks(list(ours.ticks), labels, parse_math=False, fontsize=9, **slant)
    ax.set(xlim=(chart.x.scale.min, chart.x.scale.max), ylim=(chart.y.scale.min, chart.y.scale.max))
    mpl.tidy(ax, chart.x.model.label, chart.y.model.label)
    if chart.x.kind is None:
        ax.xaxis.grid(False)
    if entries := chart.legend():
        legend = ax.legend(
            [_handle(mark, color) for mark, _, color in entries],
            [label for _, label, _ in entries],
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=2 if sum(len(label) + 6 for _, label, _ in entries) > 65 else len(entries),
            fontsize=8.5,
            frameon=False,
            columnspacing=1.0,
        )
        for text in legend.get_texts():
            text.set_parse_math(False)


def _lines(ax: Axes, mark: bqplot.Lines, order: int) -> None:
    xs, ys = np.broadcast_arrays(np.atleast_2d(mark.x), np.atleast_2d(mark.y))
    for i, (x, y) in enumerate(zip(xs, ys, strict=True)):
        color = _cycled(mark.colors, i)
        if mark.fill == "inside":
            fill, alpha = _cycled(mark.fill_colors, i, color), _cycled(mark.fill_opacities, i)
            ax.fill(x, y, color=fill, alpha=alpha, linewidth=0, zorder=order)
        ax.plot(x, y, alpha=_cycled(mark.opacities, i), zorder=order, **_stroke(mark, color))


def _points(ax: Axes, mark: bqplot.Scatter, order: int) -> None:
    colors = [_cycled(mark.colors, i) for i in range(mark.x.size)]
    ax.scatter(
        mark.x,
        mark.y,
        s=0.7 * mark.default_size,
        marker=_MARKERS.get(mark.marker, "o"),
        facecolors=colors if mark.fill else "none",
        edgecolors=colors,
        linewidths=0 if mark.fill else mark.stroke_width,
        alpha=_cycled(mark.opacities, 0),
        zorder=order,
    )
    if mark.display_names and mark.names is not None:
        right, up = mark.label_display_horizontal_offset, mark.label_display_vertical_offset
        offset = 0.8 * (right or 4), 0.8 * (up or 4)
        for name, x, y in zip(mark.names, mark.x, mark.y, strict=False):
            style: dict[str, Any] = {"fontsize": 9, "parse_math": False}
            ax.annotate(name, (x, y), offset, textcoords="offset points", zorder=order, **style)


def _bars(ax: Axes, mark: bqplot.Bars, order: int) -> None:
    colors = [_cycled(mark.colors, i) for i in range(mark.x.size)]
    ax.bar(mark.x, mark.y - mark.base, 1 - mark.padding, mark.base, color=colors, zorder=order)


def _handle(mark: bqplot.Mark, color: str) -> Artist:
    if isinstance(mark, bqplot.Scatter):
        marker, face = _MARKERS.get(mark.marker, "o"), color if mark.fill else "none"
        return Line2D([], [], linestyle="", marker=marker, color=color, markerfacecolor=face)
    if isinstance(mark, bqplot.Lines) and mark.fill == "none":
        return Line2D([], [], **_stroke(mark, color))
    return Patch(color=color)


def _stroke(mark: bqplot.Lines, color: str) -> dict[str, Any]:
    return {
        "color": color,
        "linestyle": _LINES[mark.line_style],
        "linewidth": 0.8 * mark.stroke_width,
        "marker": mark.marker and _MARKERS.get(mark.marker, "o"),
        "markersize": 0.8 * math.sqrt(mark.marker_size),
        "drawstyle": "steps-post" if mark.interpolation == "step-after" else "default",
    }


def _cycled(values: Sequence[Any], index: int, default: Any = None) -> Any:
    return values[index % len(values)] if len(values) else default
