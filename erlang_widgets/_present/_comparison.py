"""A plan beside today, as tables of text for a terminal or a report."""

import math
from functools import cached_property

import numpy as np

from .._basics import Floats, period
from ..core import Allocation, Members
from ._columns import Column, aligned, measure_columns, servers_text
from ._finding import finding, log_lost_arrivals, log_lost_traffic
from ._measures import holding_of, measures_of


class Comparison:
    """The arguments are those of `finding`."""

    def __init__(
        self,
        plan: Allocation,
        today: Allocation | None = None,
        *,
        members: Members | None = None,
        noun: str = "servers",
        per: str | None = None,
    ) -> None:
        self.plan, self.problem, self.noun = plan, plan.problem, noun
        if today is None and self.problem.current_servers is not None:
            today = self.problem.evaluate(self.problem.current_servers)
        self.today = today
        self.words = measures_of(self.problem, per)
        self.finding = finding(plan, today, members=members, noun=noun, per=per)

    @cached_property
    def groups(self) -> list[Column]:
        """A row for each group. The first column has the names."""
        columns = self._groups("today", self.today, self.problem.current_servers)
        if self.today is not None:
            return columns
        return [c._replace(over="", title=c.over) if c.title == "plan" else c for c in columns]

    @cached_property
    def customary(self) -> list[Column]:
        """The plan's groups in the figures that are particular to its model, if there are any."""
        problem = self.problem
        found = problem.model.measures(problem.traffic, self.plan.servers, holding_of(problem))
        own = {name: v for name, v in found.items() if name not in ("blocking", "occupancy")}
        return [Column("", "group", problem.names), *measure_columns(own)] if own else []

    @cached_property
    def changes(self) -> list[Column]:
        """The same, but against the most efficient split if there is no today."""
        if self.today is not None:
            return self.groups
        efficient = self.problem.max_efficiency()
        return self._groups("most efficient", efficient, efficient.servers)

    def _groups(self, name: str, before: Allocation | None, held: Floats | None) -> list[Column]:
        plan, problem, words = self.plan, self.problem, self.words
        with np.errstate(divide="ignore"):
            log_traffic = np.log(np.append(problem.traffic, problem.traffic.sum()))
        traffic = aligned(log_traffic, 3)
        columns = [
            Column("", "group", problem.names, "all groups"),
            Column("traffic", "(Erl)", traffic[:-1], traffic[-1]),
            *self._servers(name, held),
        ]
        splits = {"plan": (plan, plan.log_blocking)}
        if before is not None:
            splits = {name: (before, self.finding.log_before), **splits}

        def measure(over: str, logs: list[Floats], count: int, percent: bool) -> list[Column]:
            cells = aligned(np.concatenate(logs), count, percent=percent)
            size = len(logs[0])
            parts = [cells[i : i + size] for i in range(0, len(cells), size)]
            return [Column(over, t, c[:-1], c[-1]) for t, c in zip(splits, parts, strict=True)]

        logs = [np.append(log_b, self._log_overall(split)) for split, log_b in splits.values()]
        columns += measure(words.blocking, logs, 3, True)
        if problem.holding_time is None:
            return columns
        arrivals = problem._arrivals(period(words.per, "per"))
        with np.errstate(divide="ignore"):
            log_arrivals = np.log(np.append(arrivals, arrivals.sum()))
        lost = [log_b + log_arrivals for log_b in logs]
        return columns + measure(f"{words.unserved} {words.a_period}", lost, 2, False)

    @cached_property
    def splits(self) -> list[Column]:
        """A row for the plan, for today and for each end of the frontier."""
        problem, words = self.problem, self.words
        named = {"this plan": self.plan, "today": self.today}
        named |= {"most efficient": problem.max_efficiency(), "fairest": problem.max_equity()}
        splits = {name: split for name, split in named.items() if split is not None}
        each = list(splits.values())
        columns = [
            Column("", "split", list(splits)),
            Column(self.noun, "in all", servers_text(np.array([s.servers.sum() for s in each]))),
        ]
        if problem.current_servers is not None:
            moved = np.array([_moved(split) for split in each])
            columns.append(Column(self.noun, "moved", servers_text(moved)))

        def add(over: str, title: str, logs: list[float], percent: bool = False) -> None:
            columns.append(
                Column(over, title, aligned(np.array(logs), 4 - percent, percent=percent))
            )

        add(f"{words.lost} traffic", "(Erl)", [log_lost_traffic(split) for split in each])
        if problem.holding_time is not None:
            add(words.unserved, words.a_period, [log_lost_arrivals(s, words.per) for s in each])
        if problem.weights is not None:
            add("weighted", "loss", [split.log_loss + math.log(words.scale) for split in each])
        add("worst", words.blocking, [split.log_worst_blocking for split in each], True)
        return columns

    def _servers(self, name: str, held: Floats | None) -> list[Column]:
        planned = self.plan.servers
        columns = {"plan": planned}
        if held is not None:
            columns = {name: held, "plan": planned, "change": planned - held}
        texts = {
            title: servers_text(np.append(x, x.sum()), signed=title == "change")
            for title, x in columns.items()
        }
        return [Column(self.noun, title, cells[:-1], cells[-1]) for title, cells in texts.items()]

    def _log_overall(self, split: Allocation) -> float:
        """The share of all arrivals that is not served, or of all traffic if that is not known."""
        problem = split.problem
        if problem.holding_time is None:
            return log_lost_traffic(split) - math.log(problem.traffic.sum())
        return log_lost_arrivals(split, "s") - math.log(problem._arrivals(1.0).sum())


def _moved(split: Allocation) -> float:
    """The servers that leave one group and join another."""
    moves = np.zeros(1) if split.moves is None else split.moves
    return float(min(moves[moves > 0].sum(), np.abs(moves[moves < 0]).sum()))
