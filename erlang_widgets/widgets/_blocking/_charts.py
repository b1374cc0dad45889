"""B against the servers, and the three charts that can stand beside it."""

import math
from collections.abc import Callable

import numpy as np

from ..._basics import amount, number, percent
from ..._erlang import Holding, Simulation
from ..._present import Kind, on_axis, palette
from ...core import carried_traffic, log_erlang_b, lost_traffic, servers_needed
from .._base import State
from .._chart import Chart
from .._lesson import Words
from .._servers_axis import HERE, ample_servers, sample_servers

ARRIVALS = 30_000
HOLDING_COLORS: dict[Holding, str] = {
    "exponential": palette.BLUE,
    "constant": palette.ORANGE,
    "lognormal": palette.GREEN,
}
_FIRST_SHOWN = 100  # arrivals: before that, one loss moves the estimate off the chart


def reach(state: State) -> float:
    """The servers that the axes and the slider should cover, wherever the slider is."""
    return max(ample_servers(state["traffic"]), state["servers_needed"])


class BlockingChart(Chart):
    def __init__(self, on_pick: Callable[[float], object]) -> None:
        """`on_pick` is given the servers of a point that is clicked."""
        super().__init__("Servers x", "", left=76)
        self.figure.add_class("erlang-blocking")
        self._target = self.line(palette.GREEN, "Target", line_style="dashed", stroke_width=1.5)
        self._curve = self.line(palette.BLUE, "Fractional servers")
        self._whole = self.points(palette.BLUE, "Whole servers", apply_clip=False)
        self._here = self.points(palette.RED, "This group", **HERE)
        self._whole.on_element_click(lambda _, event: on_pick(event["data"]["x"]))

    def draw(self, state: State) -> Words:
        a, x, needed = state["traffic"], state["servers"], state["servers_needed"]
        kind: Kind = "log" if state["log_scale"] else "percent"
        grid, whole = sample_servers(self, a, reach(state), x)
        curve, log_b = on_axis(log_erlang_b(a, grid), kind), log_erlang_b(a, x)
        log_target = math.log(state["max_blocking"])
        target = on_axis(np.full(2, log_target), kind)
        if kind == "log":
            self.y.fit(curve, target, kind=kind, pad=(0.04, 0.04), label="Blocking B (log scale)")
        else:
            self.y.fit([0.0, 1.0], kind=kind, pad=(0.05, 0.05), label="Blocking B")
        self.show(self._target, [0, needed, needed], [*target, self.y.scale.min])
        self.show(self._curve, grid, curve)
        self.show(self._whole, whole, on_axis(log_erlang_b(a, whole), kind))
        self.show(self._here, x, on_axis(log_b, kind))

        enough = servers_needed(a, state["max_blocking"], integer=True)
        exactly = f"{needed:,.2f}" if needed >= 10 else number(needed)
        return Words(
            f"With {number(a, 7)} Erl offered to {number(x, 7)} server{'s' * (x != 1)}, the "
            f"blocking is {percent(log_b)}. A target of {percent(log_target)} needs "
            f"{exactly} servers, or {enough:,} in whole servers.",
            f"B({number(a, 7)}, {number(x, 7)}) = {percent(log_b)}; "
            f"{percent(log_target)} needs {exactly} servers",
        )


class TrafficChart(Chart):
    def __init__(self) -> None:
        super().__init__("Servers x", "Traffic (Erl)")
        self._offered = self.line(palette.GREY, "Offered", line_style="dashed", stroke_width=1.5)
        self._carried = self.line(palette.BLUE, "Carried")
        self._lost = self.line(palette.ORANGE, "Lost")
        self._here = self.points(palette.RED, **HERE)

    def draw(self, state: State) -> Words:
        a, x = state["traffic"], state["servers"]
        grid, _ = sample_servers(self, a, reach(state), x)
        self.y.fit([0.0, a], pad=(0.05, 0.15))
        self.show(self._offered, grid[[0, -1]], [a, a])
        self.show(self._carried, grid, carried_traffic(a, grid))
        self.show(self._lost, grid, lost_traffic(a, grid))
        carried, log_lost = carried_traffic(a, x), math.log(a) + log_erlang_b(a, x)
        self.show(self._here, [x, x], [carried, math.exp(log_lost)])
        return Words(
            f"The group carries {number(carried)} Erl and loses {amount(log_lost)} Erl.",
            f"carries {number(carried)} Erl, loses {amount(log_lost)} Erl",
        )


class SizeChart(Chart):
    def __init__(self) -> None:
        super().__init__("Offered traffic (Erl, log scale)", "Time that a server is busy")
        self._curve = self.line(palette.GREEN, "Groups sized for the target")
        self._here = self.points(palette.RED, "This traffic", **HERE)
        self.y.span(0.0, 1.04, "percent")

    def draw(self, state: State) -> Words:
        a, target = state["traffic"], state["max_blocking"]
        power = math.log10(a)
        low, high = min(math.floor(power), 0), max(math.ceil(power), 3)
        self.x.span(low - 0.1, high + 0.1, "log")
        powers = np.linspace(low, high, 41)
        traffic = np.append(10**powers, a).clip(min=math.ulp(0))
        busy = traffic * (1 - target) / servers_needed(traffic, target)
        self.show(self._curve, powers, busy[:-1])
        self.show(self._here, power, busy[-1])
        share = f"{busy[-1]:.1%}"
        return Words(
            f"Sized exactly for the target, the group keeps each server busy {share} of the time.",
            f"those are {share} busy",
        )


class SimulationChart(Chart):
    def __init__(self) -> None:
        super().__init__("Arrivals so far (log scale)", "Share lost so far", left=76)
        self._formula = self.line(palette.RED, "Formula", line_style="dashed", stroke_width=1.5)
        self._runs = {
            holding: self.line(color, holding.capitalize(), stroke_width=1.5)
            for holding, color in HOLDING_COLORS.items()
        }
        self._counts = np.geomspace(_FIRST_SHOWN, ARRIVALS, 160).round().astype(int)
        self.x.span(math.log10(_FIRST_SHOWN) - 0.1, math.log10(ARRIVALS) + 0.1, "log")

    def draw(self, state: State) -> Words:
        runs: dict[Holding, Simulation] = state["runs"]
        _, servers, _ = state["simulated"]
        log_b, powers = log_erlang_b(state["traffic"], servers), np.log10(self._counts)
        exact = math.exp(log_b)
        paths = [run.running_blocking[self._counts - 1] for run in runs.values()]
        least_top = min(max(2 * exact, 1 / ARRIVALS), 1.0)
        self.y.fit(*paths, [least_top], kind="percent", zero=True, pad=(0.0, 0.1))
        self.show(self._formula, powers[[0, -1]], [exact, exact])
        for line, path in zip(self._runs.values(), paths, strict=True):
            self.show(line, powers, path)

        *first, last = (f"{number(100 * run.blocking)}% with {law}" for law, run in runs.items())
        sentence = (
            f"Of {ARRIVALS:,} simulated arrivals, the group lost {', '.join(first)} and {last} "
            "holding times."
        )
        if servers != state["servers"]:
            sentence += (
                f" Simulated servers are whole, so it had {servers:,}, for which the formula "
                f"gives {percent(log_b)}."
            )
        counts = ", ".join(str(round(run.blocking * ARRIVALS)) for run in runs.values())
        return Words(sentence, f"simulations lose {counts} of {ARRIVALS:,}")
