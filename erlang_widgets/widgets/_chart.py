"""A bqplot figure with a legend, whose marks are built once and only sent when they change."""

import re
from collections.abc import Sequence
from typing import Any

import bqplot
import ipywidgets as widgets
import numpy as np
from numpy.typing import ArrayLike

from .._present import Kind, Ticks, category_ticks, escape, extent, ticks
from ._sync import update

_LEAST_FILL = 0.55  # of an axis that the data may shrink to before it is rescaled
_GLYPHS = {
    "circle": "●",
    "cross": "✚",
    "diamond": "◆",
    "square": "■",
    "triangle-up": "▲",
    "triangle-down": "▼",
}
_STROKES = {"solid": "━━", "dashed": "╍╍", "dotted": "┈┈", "dash_dotted": "╍·"}


class Axis:
    """One axis. Its scale is always linear: on a "log" axis, plot base-10 logarithms."""

    def __init__(self, label: str, **options: Any) -> None:
        self.scale = bqplot.LinearScale(min=0.0, max=1.0, allow_padding=False)
        self.model = bqplot.Axis(scale=self.scale, label=label, **options)
        self.ticks: Ticks = {}
        self.kind: Kind | None = None

    def fit(
        self,
        *series: ArrayLike,
        kind: Kind = "number",
        zero: bool = False,
        pad: tuple[float, float] = (0.06, 0.06),
        lead: float = 0.0,
        label: str | None = None,
    ) -> None:
        """Show all of `series`, with room of `pad` times their range below and above.

        The axis stays still while they fit it well: the eye then sees the data move. When they
        drift out at one end, it gives them `lead` times their range more to go on into.
        """
        low, high = extent(*series, [0.0] if zero else [])
        below = 0.0 if zero and low == 0 else pad[0] * (high - low)
        above = pad[1] * (high - low)
        least, most = self.scale.min, self.scale.max
        inside = least <= low - below / 2 and high + above / 2 <= most and (below or least == 0)
        filled = high - low + below + above >= _LEAST_FILL * (most - least)
        if not (inside and filled and kind == self.kind):
            drift = (low + high - least - most) / 2
            if filled and kind == self.kind and high - low < most - least > 2 * abs(drift):
                below += lead * (high - low) * (drift < 0)
                above += lead * (high - low) * (drift > 0)
            self.span(low - below, high + above, kind)
        if label is not None:
            self.model.label = label

    def span(self, low: float, high: float, kind: Kind = "number") -> None:
        """Show exactly this range."""
        if (low, high, kind) != (self.scale.min, self.scale.max, self.kind):
            self.kind = kind
            self._set(low, high, ticks(low, high, kind))

    def categories(self, names: Sequence[str]) -> None:
        """Show `names` at 0, 1, 2 and so on."""
        marks = category_ticks(names)
        slanted = len(marks) * (max(map(len, marks.values())) + 1) > 52
        many = len(marks) > 15  # which would overlap in a narrow window, unless steep and small
        style = {
            "text-anchor": "end" if slanted else "middle",
            "translate": "-12px 4px" if slanted else "none",  # turning moves a name off its tick
            "font-size": "10px" if many else "11px",
        }
        self.kind = None
        self._set(
            -0.6,
            len(names) - 0.4,
            marks,
            grid_lines="none",
            tick_rotate=(-75 if many else -55) if slanted else 0,
            tick_style=style,
        )

    def _set(self, low: float, high: float, marks: Ticks, **options: Any) -> None:
        self.ticks = marks
        # The labels go first and alone. bqplot redraws a moved axis a moment later, with the labels
        # that it had when it moved, and it takes a message's parts in any order.
        if self.kind not in (None, "log") and (pattern := _plain_format(marks)):
            # A format seldom changes, and so saves a message.
            self.model.tick_format, self.model.tick_labels = pattern, {}
        else:
            self.model.tick_labels = {_javascript_text(at): label for at, label in marks.items()}
        update(self.scale, min=float(low), max=float(high))
        update(self.model, tick_values=np.array(list(marks)), **options)


class Chart(widgets.VBox):
    """Add marks with `line`, `points` and `bars`; then fit `x` and `y`, and `show` their data.

    A mark with a `label` is in the legend while it has data. Other options go to bqplot.
    """

    def __init__(
        self, x_label: str, y_label: str, *, height: int = 280, left: int = 68, bottom: int = 44
    ) -> None:
        self.x = Axis(x_label, label_offset=f"{bottom - 10}px")
        self.y = Axis(y_label, side="left", label_offset=f"{left - 14}px")
        self.figure = bqplot.Figure(
            axes=[self.x.model, self.y.model],
            fig_margin={"top": 8, "right": 18, "bottom": bottom, "left": left},
            padding_y=0.0,
            display_toolbar=False,
            layout=widgets.Layout(height=f"{height}px", width="100%"),
        )
        self._legend = widgets.HTML().add_class("erlang-legend")
        self._keys: dict[bqplot.Mark, dict[str, str]] = {}
        super().__init__([self._legend, self.figure])
        self.add_class("erlang-chart")

    def line(self, color: str, label: str = "", **options: Any) -> bqplot.Lines:
        """A line. Rows of a 2-D `x` and `y` are separate lines, and a NaN leaves a gap."""
        return self._add(bqplot.Lines, color, label, options)

    def points(self, color: str, label: str = "", **options: Any) -> bqplot.Scatter:
        options = {"default_size": 36, "names_unique": False} | options
        return self._add(bqplot.Scatter, color, label, options)

    def bars(self, color: str, label: str = "", **options: Any) -> bqplot.Bars:
        options = {"padding": 0.25, "stroke": "transparent"} | options
        return self._add(bqplot.Bars, color, label, options)

    def show(
        self,
        mark: bqplot.Mark,
        x: ArrayLike,
        y: ArrayLike,
        *,
        key: dict[str, str] | None = None,
        **options: Any,
    ) -> None:
        """Give `mark` new data in one message. `key` replaces its legend: colours by label.

        Points that are not finite are left out, with their entries in `colors` and `names`.
        """
        xs, ys = np.array(x, dtype=float, ndmin=1), np.array(y, dtype=float, ndmin=1)
        good = np.isfinite(xs) & np.isfinite(ys)
        if not good.all() and isinstance(mark, bqplot.Lines):
            xs, ys = np.where(np.isfinite(xs), xs, 0.0), np.where(good, ys, np.nan)
        elif not good.all():
            xs, ys = xs[good], ys[good]
            for name in {"colors", "names"} & options.keys():
                if len(options[name]) == good.size and good.any():
                    options[name] = np.array(options[name])[good].tolist()
        update(mark, x=xs, y=ys, **options)
        if key is not None:
            self._keys[mark] = key
        legend = " ".join(
            f'<span><b style="color:{color}">{_glyph(owner)}</b> {escape(label)}</span>'
            for owner, label, color in self.legend()
        )
        update(self._legend, value=legend)

    def legend(self) -> list[tuple[bqplot.Mark, str, str]]:
        """The mark, label and colour of each entry."""
        shown = [(mark, key) for mark, key in self._keys.items() if key and mark.x.size]
        return [(mark, label, color) for mark, key in shown for label, color in key.items()]

    def _add(self, kind: type, color: str, label: str, options: dict[str, Any]) -> Any:
        mark = kind(scales={"x": self.x.scale, "y": self.y.scale}, colors=[color], **options)
        self._keys[mark] = {label: color} if label else {}
        self.figure.marks = [*self.figure.marks, mark]
        return mark


def _glyph(mark: bqplot.Mark) -> str:
    if isinstance(mark, bqplot.Scatter):
        hollow = "□" if mark.marker == "square" else "◯"
        return _GLYPHS.get(mark.marker, "●") if mark.fill else hollow
    if isinstance(mark, bqplot.Lines) and mark.fill == "none":
        return _STROKES[mark.line_style]
    return "■"


def _plain_format(marks: Ticks) -> str | None:
    """The d3 format that gives these labels, if they are all in plain digits.

    >>> _plain_format({0.025: "2.5%", 0.03: "3.0%"}), _plain_format({0.0: "0", 2e-9: "2e-9"})
    (',.1%', None)
    """
    found = [re.fullmatch(r"[\d,]+\.?(\d*)(%?)", label) for label in marks.values()]
    patterns = {match and f",.{len(match[1])}{match[2] or 'f'}" for match in found}
    return patterns.pop() if len(patterns) == 1 else None


def _javascript_text(value: float) -> str:
    """bqplot looks a tick's label up by the text that JavaScript makes of its value."""
    if value == 0 or 1e-6 <= abs(value) < 1e21:
        return np.format_float_positional(value + 0.0, trim="-")
    return np.format_float_scientific(value, trim="-", exp_digits=1)
