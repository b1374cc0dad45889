"""A draft as the page draws it: plain data, in the user's words. types.js gives its shape."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ..._basics import Floats, number
from ..._present import count_of, noun_in
from ...core import ProblemError
from ...models import KINDS, is_per_group, spec_of
from ...tables import COLUMNS, OPTIONS, AverageDay, Note, Outcome, Setting, TableError
from ._draft import CLOCKS, PAGE_MODEL, UNUSED, Draft

View = dict[str, Any]

_MOST_GROUPS = 200  # that the result lists
_LONGEST_CELL = 80
_LABELS = {keyword: option.label for keyword, option in OPTIONS.items()} | {
    "kappa": "Servers to split",
    "integer": "Whole servers",
    "model": "Traffic model",
}
_MENUS = [keyword for keyword in OPTIONS if keyword not in (*COLUMNS, "sheet", "exclude")]
_WHICH_COLUMNS = (
    "Which columns hold the demand? In the menus below, choose “Traffic”; or “Arrivals” and "
    "“Holding time”; or “Carried load” and “Servers today”. For a log of calls or stays, choose "
    "“Name”, “Start”, and “End” or “Holding time”."
)
_NO_KAPPA = (
    "The table does not say how many servers there are. The number under “Servers to split” is "
    "only a start: type yours."
)


def view_of(draft: Draft) -> View:
    outcome = draft.outcome
    reading = outcome and outcome.reading
    return {
        "name": draft.name,
        "sheet": _sheet(draft),
        "preview": None if outcome and outcome.saved else _preview(draft),
        "question": draft.error and _question(draft.error),
        "notes": list(map(str, reading.notes)) if reading else [],
        "warnings": _warnings(outcome) if outcome else [],
        "settings": _settings(draft),
        "kappa": str(draft.answers.get("kappa", "")),
        "integer": reading.problem.integer if reading else bool(draft.answers.get("integer")),
        "left_out": list(draft.answers.get("exclude", ())),
        "changed": bool(draft.picks or draft.answers.keys() - {"sheet"}),
        "result": outcome and _result(outcome),
    }


def _choices(labels: Mapping[Any, str]) -> list[View]:
    return [{"value": value, "label": label} for value, label in labels.items()]


def _sheet(draft: Draft) -> View | None:
    if len(sheets := draft.preview.sheets) < 2:
        return None
    used = (draft.outcome.used if draft.outcome else {}) | draft.answers
    return _setting("sheet", used.get("sheet"), {name: name for name in sheets}, free=False)


def _preview(draft: Draft) -> View | None:
    if not draft.preview.titles:
        return None
    roles = {UNUSED: "Not used"}
    for keyword, option in COLUMNS.items():
        roles[keyword] = option.label
        if keyword in CLOCKS:
            roles[CLOCKS[keyword]] = f"{option.label}: time of day"
    preview, error = draft.preview, draft.error
    return {
        "menu": _choices(roles),
        "titles": preview.titles,
        "roles": [draft.roles.get(at + 1, UNUSED) for at in range(len(preview.titles))],
        "fixed": getattr(preview, "fixed", {}),
        "numbers": preview.numbers,
        "rows": [[cell[:_LONGEST_CELL] for cell in row] for row in preview.rows],
        "fault": [error.row, error.column] if isinstance(error, TableError) else [None, None],
    }


def _spell(setting: Setting) -> str:
    """A keyword and its value, as the control that sets it shows them."""
    keyword, value = setting
    label = _LABELS.get(keyword, keyword)
    if keyword in COLUMNS:
        return f"“{label}” over " + (f"column {value}" if value else "a column")
    if value is None or isinstance(value, bool):
        return f"“{label}”" + " off" * (value is False)
    return f"“{label}: {_value_in_words(keyword, value)}”"


def _value_in_words(keyword: str, value: Any) -> str:
    if isinstance(value, tuple):
        return ", ".join(map(str, value))
    return OPTIONS[keyword].choices.get(value, str(value)) if keyword in OPTIONS else str(value)


def _question(error: ValueError) -> View:
    text, keyword, choices = str(error), None, {}
    if isinstance(error, TableError):
        text, keyword = error.question or error.worded(_spell), error.keyword
        choices = dict(zip(error.choices, error.labels, strict=True))
        if keyword in COLUMNS:  # A header needs no quotes on a button.
            choices = {value: label.strip("'") for value, label in choices.items()}
        if (
            not error.question
            and error.worded(lambda s: "\0" * (s.keyword in COLUMNS)).count("\0") > 2
        ):
            text, choices = _WHICH_COLUMNS, {}
    elif isinstance(error, ProblemError):
        text = error.worded(lambda name: f"“{_LABELS.get(name, name.replace('_', ' '))}”")
    typed = keyword in _MENUS and OPTIONS[keyword].free
    return {
        "text": text[:1].upper() + text[1:],
        "keyword": keyword,
        "choices": _choices(choices),
        "free": typed,
    }


def _warnings(outcome: Outcome) -> list[View]:
    return [
        _warning(n)
        for n in (*outcome.reading.warnings, *[Note(_NO_KAPPA)] * (not outcome.has_kappa))
    ]


def _warning(note: Note) -> View:
    """A doubt, with a button for each setting that would end it."""
    remedies = [
        {"keyword": s.keyword, "value": s.value, "label": _spell(s).strip("“”")}
        for s in note.settings
        if s.value is not None and s.keyword not in COLUMNS
    ]
    return {"text": str(note), "remedies": remedies}


def _setting(keyword: str, value: Any, labels: Mapping[Any, str], *, free: bool) -> View:
    if value is not None and value not in labels:
        labels = {**labels, value: str(value)}
    label, choices = _LABELS[keyword], _choices(labels)
    return {"keyword": keyword, "label": label, "value": value, "choices": choices, "free": free}


def _settings(draft: Draft) -> list[View]:
    """A menu for each option. Those that bear on this table are marked, and the rest fold away."""
    used = (draft.outcome.used if draft.outcome else {}) | draft.answers
    menus = [
        _setting(keyword, used.get(keyword), OPTIONS[keyword].choices, free=OPTIONS[keyword].free)
        | {"bears": keyword in used}
        for keyword in _MENUS
    ]
    return [*menus, _model(draft)]


def _model(draft: Draft) -> View:
    """A table opens under Erlang B. The menu is unfolded if the page has another model to offer."""
    labels = {
        key: spec.title + f", with a column for “{spec.argument_label}”" * bool(spec.argument)
        for key, kind in KINDS.items()
        if not (spec := spec_of(kind)).axes
    }
    model, value = draft.current.model, draft.answers.get("model")
    if spec_of(model).argument and not is_per_group(model):
        labels[PAGE_MODEL] = f"{spec_of(model).title}, {PAGE_MODEL}"
    bears = value is not None or PAGE_MODEL in labels
    if (
        value is None
        and draft.outcome
        and not spec_of(draft.outcome.reading.problem.model).argument
    ):
        value = "erlang-b"
    return _setting("model", value, labels, free=False) | {"bears": bears}


def _result(outcome: Outcome) -> View:
    problem, plan, day = outcome.reading.problem, outcome.reading.plan, outcome.day
    size, shown = len(problem.names), slice(_MOST_GROUPS)
    noun = noun_in(outcome.servers_title)
    columns = {
        "Offered traffic (Erl)": problem.traffic,
        f"{noun.capitalize()} today": problem.current_servers,
        "Saved plan": None if plan is None else plan.servers,
    }
    numbers = {title: _texts(v[shown]) for title, v in columns.items() if v is not None}
    if day is not None:
        numbers["Busy hour"] = [_hour_from(start) for start in day.busy_hour[shown]]
    return {
        "summary": f"{'A saved plan: ' * outcome.saved}{size:,} group{'s' * (size != 1)}, "
        f"{number(problem.traffic.sum(), 5)} Erl offered, {count_of(problem.kappa, noun)} to split",
        "kappa": f"{problem.kappa:.10g}",
        "names": problem.names[shown],
        "columns": [{"title": title, "cells": cells} for title, cells in numbers.items()],
        "more": max(0, size - _MOST_GROUPS),
        "can_leave_out": size > 1 and not outcome.saved,
        "day": day and _day(day, shown),
    }


def _texts(values: Floats) -> list[str]:
    """Numbers whose points line up, but for any so small that they would look like zero."""
    if not (values % 1).any():
        return [f"{value:,.0f}" for value in values]
    decimals = int(np.clip(3 - np.floor(np.log10(values.max())), 1, 4))
    return [number(v, 2) if 0 < v < 10**-decimals else f"{v:,.{decimals}f}" for v in values]


def _hour_from(start: float) -> str:
    if math.isnan(start):
        return ""
    minutes = round(60 * start)
    return "–".join(f"{m // 60 % 24:02}:{m % 60:02}" for m in (minutes, minutes + 60))


def _day(day: AverageDay, shown: slice) -> View:
    def plain(values: Iterable[float]) -> list[float | None]:
        return [float(f"{value:.6g}") if math.isfinite(value) else None for value in values]

    return {
        "hours": plain(day.hours),
        "step": float(day.step),
        "loads": [plain(loads) for loads in day.load[shown]],
        "busy": plain(day.busy_hour[shown]),
    }
