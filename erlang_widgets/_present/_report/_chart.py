"""The frontier as inline SVG, so that a report needs no plotting library."""

from html import escape
from itertools import product

import numpy as np

from ..._basics import Floats
from ...core import Allocation, Frontier
from .._comparison import Comparison
from .._scene import Plane
from .._ticks import Kind, Ticks, ticks

_WIDTH, _HEIGHT = 680, 290
_LEFT, _RIGHT, _TOP, _BOTTOM = 64, 670, 26, 246
_MOST_DOTS, _MOST_CORNERS = 80, 400
_LETTER, _LINE = 6.8, 14  # a label's room, in pixels

Box = tuple[float, float, float, float]  # left, top, right, bottom


def frontier_svg(comparison: Comparison, frontier: Frontier) -> str:
    plan, today = comparison.plan, comparison.today
    plane = Plane([s for s in (frontier, plan, today) if s is not None], comparison.words.per)
    x_range, y_range = _padded(*plane.x_extent), _padded(*plane.y_extent)

    def pixels(result: Frontier | Allocation) -> Floats:
        x, y = plane.place(result)
        return np.column_stack(
            [np.interp(x, x_range, (_LEFT, _RIGHT)), np.interp(y, y_range, (_BOTTOM, _TOP))]
        )

    parts = [
        _text(0, 12, plane.y_label, "start", "axis"),
        _text((_LEFT + _RIGHT) / 2, _HEIGHT - 6, plane.x_label, "middle", "axis"),
        f'<path class="edge" d="M{_LEFT} {_TOP}V{_BOTTOM}H{_RIGHT}"/>',
    ]
    for at, label in _percent_ticks(*x_range, plane.x_kind).items():
        x = float(np.interp(at, x_range, (_LEFT, _RIGHT)))
        parts += [f'<path class="edge" d="M{x:.1f} {_BOTTOM}v4"/>']
        parts += [_text(x, _BOTTOM + 18, label, "middle", "axis")]
    for at, label in ticks(*y_range, plane.y_kind).items():
        y = float(np.interp(at, y_range, (_BOTTOM, _TOP)))
        if at >= 0 or plane.y_kind == "log":
            parts += [f'<path class="grid" d="M{_LEFT} {y:.1f}H{_RIGHT}"/>']
            parts += [_text(_LEFT - 8, y + 4, label, "end", "axis")]

    curve = _thinned(pixels(frontier))
    corners = " ".join(f"{x:.1f},{y:.1f}" for x, y in curve)
    parts.append(f'<polyline class="curve" points="{corners}"/>')
    dotted = frontier.problem.integer and len(frontier) <= _MOST_DOTS
    parts += [_circle(point, 2.5, "plan") for point in (curve if dotted else curve[[0, -1]])]
    named = {"this plan": pixels(plan)[0]}
    parts.append(_circle(named["this plan"], 7, "plan"))
    if today is not None:
        named["today"] = pixels(today)[0]
        parts.append(_circle(named["today"], 5, "today"))
    parts += _labels(named | {"fairest": curve[-1], "most efficient": curve[0]}, curve)
    label = f"{plane.y_label} against {plane.x_label.lower()}. The table above has the figures."
    return (
        f'<svg class="frontier" viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" '
        f'aria-label="{escape(label)}">{"".join(parts)}</svg>'
    )


def change_svg(before: float | None, after: float, worse: bool) -> str:
    """A group's mark from today's blocking, or from 0, to the plan's. The scale ends at 1."""
    parts, end, kind = [], np.array([5 + 80 * after, 6]), "worse" if worse else "plan"
    start = np.array([5 + 80 * (before or 0), 6])
    parts += [f'<path class="{kind}" d="M{start[0]:.1f} 6H{end[0]:.1f}"/>']
    if before is not None:
        parts += [_circle(start, 3, "today")]
    parts.append(_circle(end, 3, kind))
    return f'<svg viewBox="0 0 90 12" aria-hidden="true">{"".join(parts)}</svg>'


def _padded(low: float, high: float) -> tuple[float, float]:
    return low - 0.1 * (high - low), high + 0.1 * (high - low)


def _percent_ticks(low: float, high: float, kind: Kind) -> Ticks:
    if kind != "log":
        return ticks(low, high, kind)
    return {at - 2: f"{text}%" for at, text in ticks(low + 2, min(high, 0) + 2, kind).items()}


def _thinned(points: Floats) -> Floats:
    """Points at even distances along a long frontier, with both its ends."""
    if len(points) <= _MOST_CORNERS:
        return points
    along = np.append(0, np.hypot(*np.diff(points, axis=0).T).cumsum())
    kept = np.searchsorted(along, np.linspace(0, along[-1], _MOST_CORNERS))
    return points[np.unique(np.append(kept, len(points) - 1))]


def _labels(named: dict[str, Floats], curve: Floats) -> list[str]:
    """Points that coincide share a label, which goes where it hides least."""
    places: list[tuple[Floats, list[str]]] = []
    for name, point in named.items():
        same = next((names for at, names in places if np.abs(at - point).max() < 0.05), None)
        if same is None:
            places.append((point, [name]))
        else:
            same.append(name)
    line = np.linspace(curve[:-1], curve[1:], 20).reshape(-1, 2)
    taken: list[Box] = [(x - 7, y - 7, x + 7, y + 7) for x, y in named.values()]

    def cost(box: Box) -> float:
        left, top, right, bottom = box
        outside = left < _LEFT + 2 or right > _WIDTH or top < _TOP - 8 or bottom > _BOTTOM
        hit = sum(b[0] < right and left < b[2] and b[1] < bottom and top < b[3] for b in taken)
        crossed = ((line >= (left, top)) & (line <= (right, bottom))).all(axis=1).any()
        return float(8 * outside + 4 * hit + crossed)

    labels = []
    for (x, y), names in places:
        text = ", ".join(names).capitalize()
        width = _LETTER * len(text)
        corners = product(
            (y - 8 - _LINE, y - _LINE / 2, y + 8), (x + 10, x - 10 - width, x - width / 2)
        )
        box = min(((left, top, left + width, top + _LINE) for top, left in corners), key=cost)
        taken.append(box)
        at, anchor = (
            (box[0], "start") if box[0] > x else (box[2], "end") if box[2] < x else (x, "middle")
        )
        labels.append(
            _text(at, box[3] - 3, text, anchor, "key" if "this plan" in names else "name")
        )
    return labels


def _text(x: float, y: float, text: str, anchor: str, kind: str) -> str:
    place = f'x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"'
    return f'<text class="{kind}" {place}>{escape(text)}</text>'


def _circle(point: Floats, radius: float, kind: str) -> str:
    return f'<circle class="{kind}" cx="{point[0]:.1f}" cy="{point[1]:.1f}" r="{radius}"/>'
