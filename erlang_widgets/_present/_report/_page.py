"""The report's sections, in the order in which a reader needs them."""

import math
from collections.abc import Sequence
from datetime import date
from html import escape
from importlib.resources import files
from typing import Protocol

import numpy as np

from ..._basics import Indices, digits, duration_text, period
from ...core import Allocation, Members, in_force, today_of
from ...models import argument_of, is_per_group, spec_of
from .._columns import Column, aligned
from .._comparison import Comparison
from .._finding import count_of, risen
from ._chart import change_svg, frontier_svg
from ._html import Markup, bullets, element, table, tag
from ._terms import Terms

_FEW_GROUPS = 25  # with more, their table goes after all that a reader must not miss
_MOST_LISTED = 10
_MOST_MARKS = 2000
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"


class Read(Protocol):
    @property
    def notes(self) -> Sequence[str]: ...
    @property
    def warnings(self) -> Sequence[str]: ...


def plan_report(
    allocation: Allocation,
    reading: Read | None = None,
    *,
    title: str | None = None,
    noun: str = "servers",
    per: str | None = None,
    today: Allocation | None = None,
    members: Members | None = None,
) -> str:
    """A plan as one HTML page that prints well, with no scripts and no outside requests.

    It has the finding, today beside the plan for each group, who gets worse, the frontier, the
    constraints and what the model assumes. Save it as UTF-8.

    Args:
        allocation: The plan.
        reading: What `read_table` gave, to say how the data was read. For a saved plan, it also
            knows which groups are still apart today.
        title: What the plan is for, such as the name of a hospital or of a file.
        noun: What the servers are, in the plural, such as "beds".
        per: The period to count arrivals in. By default a year if any stay lasts a day or more,
            and otherwise an hour.
        today: What to compare with, if not `current_servers`: today's split before a merge.
        members: After several merges, the names in `today` that each merged group holds.
    """
    for name, split in {"allocation": allocation, "today": today or allocation}.items():
        if not isinstance(split, Allocation):
            raise TypeError(
                f"{name} must be one split, such as problem.compromise(), "
                f"not a {type(split).__name__}"
            )
    merges = in_force(getattr(reading, "_merges", ()), allocation.problem)
    if today is None and merges:
        today, members = today_of(allocation.problem, merges)
    comparison = Comparison(allocation, today, members=members, noun=noun, per=per)
    notes, cautions = (reading.notes, reading.warnings) if reading else ((), ())
    return report_of(comparison, title, notes, cautions)


def report_of(
    comparison: Comparison,
    title: str | None,
    notes: Sequence[str],
    cautions: Sequence[str],
    answer: str | None = None,
) -> str:
    """`answer` is the headline, if the plan is the answer to a question of its own."""
    allocation, noun = comparison.plan, comparison.noun
    found, terms, count = comparison.finding, Terms(comparison), len(allocation.problem.names)
    if answer is not None:
        found = found._replace(headline=answer, details=(f"{found.headline}.", *found.details))
    subject = (
        f"A plan for {count_of(allocation.servers.sum(), noun)} in {count_of(count, 'groups')}"
    )
    subject = subject if title is None else f"{title}: a{subject[1:]}"
    if any("κ" in sentence for sentence in (*notes, *cautions)):
        notes = [*notes, f"κ stands for the number of {noun} to split."]
    groups, few = _groups(comparison), count <= _FEW_GROUPS
    gaining = risen(allocation.log_blocking, found.log_before)
    opening = [tag("p", subject, "subject"), tag("h1", found.headline)]
    opening += [tag("p", terms.moves)] * bool(terms.moves) + [bullets(found.details)]
    sections = [
        element("header", [*opening, tag("p", _meanings(comparison), "aside")]),
        _listing("Bear in mind", cautions, "caution"),
        groups * few,
        _some_groups(comparison, "Who gets worse", found.worse, "less well"),
        "" if few else _some_groups(comparison, "Who gains", gaining, "better"),
        _customary(comparison) * few,
        _trade_off(comparison),
        _listing("How the plan was chosen", terms.choice),
        _listing("What the model assumes", terms.model),
        _listing("How the data was read", notes),
        groups * (not few),
        _customary(comparison) * (not few),
        _inputs(comparison, terms),
        tag("p", f"Made with erlang-widgets on {date.today().isoformat()}.", "aside"),
    ]
    style = files(__package__).joinpath("report.css").read_text("utf-8")
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f'<link rel="icon" href="data:,">\n<title>{escape(subject)}</title>\n'
        f"<style>\n{style}</style>\n</head>\n<body>\n{element('main', sections)}</body>\n</html>\n"
    )


def _section(heading: str, *parts: str, kind: str = "") -> str:
    return element("section", [tag("h2", heading), *parts], kind)


def _listing(heading: str, sentences: Sequence[str], kind: str = "whole") -> str:
    return _section(heading, bullets(sentences), kind=kind) if sentences else ""


def _meanings(comparison: Comparison) -> str:
    words, noun = comparison.words, comparison.noun
    share = f"A group's {words.blocking} is the share of its arrivals that are {words.unserved}"
    if spec_of(comparison.problem.model).serves_all:
        share = "An arrival is late if it waits longer than the time set for an answer"
        if not is_per_group(model := comparison.problem.model):
            share = f"An arrival is late if it waits more than {duration_text(argument_of(model))}"
    if comparison.today is None:
        share = f"The most efficient split is the one with {words.least}. {share}"
    figures = "All figures" if comparison.today is None else "All figures, today's too,"
    return (
        f"{share}. The worst {words.blocking} is the highest of any group. Traffic is demand in "
        f"erlangs (Erl): the number of {noun} that it would keep busy, on average. {figures} are "
        "a model's estimates, not counts."
    )


def _groups(comparison: Comparison) -> str:
    columns, found, words = list(comparison.groups), comparison.finding, comparison.words
    plan, has_today = comparison.plan, comparison.today is not None
    marked = set(found.worse.tolist()) if has_today else set()
    after = 1 + max(i for i, column in enumerate(columns) if words.blocking in column[:2])
    busy = np.append(plan.occupancy, plan.occupancy @ plan.servers / (plan.servers.sum() or 1))
    *cells, total = (f"{share:.0%}" for share in busy)
    columns.append(Column("", "in use", cells, total))
    caption = "An orange ▲ marks a group that gets worse." * bool(marked)
    top = float(np.nanmax(np.append(plan.log_blocking, found.log_before if has_today else [])))
    if len(cells) <= _MOST_MARKS and top > -math.inf:
        with np.errstate(under="ignore"):
            old, new = np.exp(found.log_before - top), np.exp(plan.log_blocking - top)
        marks = [
            Markup(change_svg(x if has_today and x >= 0 else None, y, i in marked))
            for i, (x, y) in enumerate(zip(old, new, strict=True))
        ]
        columns.insert(
            after, Column(columns[after - 1].over, f"0 to {digits.percent(top, 2)}", marks)
        )
        if has_today:
            caption = f"Each line runs from today (○) to the plan (●). {caption}"
    heading = "Each group, today and in the plan" if has_today else "Each group in the plan"
    caption += f" “In use” is the mean share of the plan's {comparison.noun} that are busy."
    note = tag("p", caption.strip(), "aside")
    return _section(heading, note, table(columns, marked, "groups"))


def _customary(comparison: Comparison) -> str:
    columns = comparison.customary
    return _section("More figures for the plan", table(columns)) if columns else ""


def _some_groups(comparison: Comparison, heading: str, groups: Indices, served: str) -> str:
    if not groups.size:
        return ""
    shown = groups[:_MOST_LISTED]
    columns = [c._replace(cells=[c.cells[i] for i in shown], total="") for c in comparison.changes]
    against = "in the most efficient split" if comparison.today is None else "today"
    lead = f"{groups.size:,} of the {len(comparison.problem.names):,} groups "
    lead += f"{'is' if groups.size == 1 else 'are'} served {served} than {against}."
    if groups.size > shown.size:
        lead += f" Here are the {shown.size} whose {comparison.words.blocking} changes most."
    return _section(heading, tag("p", lead), table(columns), kind="whole")


def _trade_off(comparison: Comparison) -> str:
    problem, words = comparison.problem, comparison.words
    frontier = problem.frontier(100 if len(problem.names) < 1000 else 25)
    names, *figures = comparison.splits
    columns = [names._replace(cells=[name.capitalize() for name in names.cells]), *figures]
    total = count_of(problem.kappa, comparison.noun)
    if len(frontier) == 1:
        lead = f"One split of {total} is both the most efficient and the fairest."
        return _section(
            "The other choices", tag("p", lead), table(columns, kind="splits"), kind="whole"
        )
    lead = (
        f"The most efficient split of {total} has {words.least}. The fairest does the "
        "most for the group that is served worst. The curve shows the best splits between them: "
        "along it, one measure gets better only if the other gets worse. Lower and further left "
        "is better."
    )
    chart = frontier_svg(comparison, frontier)
    return _section(
        "The other choices", tag("p", lead), table(columns, kind="splits"), chart, kind="whole"
    )


def _inputs(comparison: Comparison, terms: Terms) -> str:
    if not terms.inputs:
        return ""
    problem, words = comparison.problem, comparison.words
    columns = [Column("", "group", problem.names)]
    if problem.holding_time is not None:
        with np.errstate(divide="ignore"):
            arrivals = np.log(problem._arrivals(period(words.per, "per")))
        columns.append(Column("", f"arrivals {words.a_period}", aligned(arrivals, 3)))
    kind = "whole" if len(problem.names) <= _FEW_GROUPS else ""
    return _section("Each group's inputs", table([*columns, *terms.inputs]), kind=kind)
