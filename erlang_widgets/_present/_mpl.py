"""The look that every matplotlib figure here has."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ._figure import NotebookFigure


def new_figure(width: float, height: float, dpi: float | None = None) -> NotebookFigure:
    """A figure outside pyplot's state, which still shows as a notebook cell's last value."""
    try:
        from ._figure import NotebookFigure
    except ModuleNotFoundError as error:
        raise ImportError(
            'a figure needs matplotlib: install it, or the "lab" extra of erlang-widgets'
        ) from error
    return NotebookFigure(figsize=(width, height), dpi=dpi, layout="constrained")


def tidy(ax: Axes, x_label: str, y_label: str) -> None:
    ax.set_xlabel(x_label, parse_math=False)
    ax.set_ylabel(y_label, parse_math=False)
    ax.spines[["top", "right"]].set_visible(False)
    ax.set_axisbelow(True)
    ax.grid(color="0.5", alpha=0.2, linewidth=0.6)
