"""A draft as the page draws it: its preview, its menus and its result."""

from collections.abc import Mapping
from typing import Any

from ..._present import noun_in
from ...models import KINDS, ErlangB, is_per_group, spec_of
from ...tables import COLUMNS, OPTIONS
from ._draft import CLOCKS, PAGE_MODEL, UNUSED, Draft
from ._result import result_of
from ._words import MENUS, View, choices_of, label_of, question_of, warnings_of

_LONGEST_CELL = 80


def view_of(draft: Draft) -> View:
    outcome = draft.outcome
    reading, noun = outcome and outcome.reading, _noun(draft)
    question = question_of(draft, noun)
    sized = outcome or {"kappa", "integer"} & {*draft.answers, question and question["keyword"]}
    return {
        "name": draft.name,
        "sheet": _sheet(draft),
        "preview": None if outcome and outcome.saved else _preview(draft, noun),
        "question": question,
        "notes": list(map(str, reading.notes)) if reading else [],
        "warnings": warnings_of(outcome) if outcome else [],
        "settings": _settings(draft),
        "servers": [label_of("kappa", noun), label_of("integer", noun)] if sized else None,
        "kappa": str(draft.answers.get("kappa", "")),
        "integer": reading.problem.integer if reading else bool(draft.answers.get("integer")),
        "left_out": list(draft.answers.get("exclude", ())),
        "changed": bool(draft.picks or draft.answers.keys() - {"sheet"}),
        "result": outcome and result_of(outcome),
    }


def _noun(draft: Draft) -> str:
    """What the table calls its servers."""
    if draft.outcome is not None:
        return draft.outcome.noun
    titles = draft.preview.titles
    at = next((column for column, role in draft.roles.items() if role == "servers_column"), None)
    return "servers" if at is None or at > len(titles) else noun_in(titles[at - 1])


def _sheet(draft: Draft) -> View | None:
    if len(sheets := draft.preview.sheets) < 2:
        return None
    used = (draft.outcome.used if draft.outcome else {}) | draft.answers
    return _setting("sheet", used.get("sheet"), {name: name for name in sheets}, free=False)


def _preview(draft: Draft, noun: str) -> View | None:
    if not draft.preview.titles:
        return None
    roles = {UNUSED: "Not used"}
    for keyword, option in COLUMNS.items():
        roles[keyword] = label_of(keyword, noun)
        if keyword in CLOCKS:
            roles[CLOCKS[keyword]] = f"{option.label}: time of day"
    preview = draft.preview
    return {
        "menu": choices_of(roles),
        "titles": preview.titles,
        "roles": [draft.roles.get(at + 1, UNUSED) for at in range(len(preview.titles))],
        "fixed": preview.fixed,
        "numbers": preview.numbers,
        "rows": [[cell[:_LONGEST_CELL] for cell in row] for row in preview.rows],
    }


def _setting(keyword: str, value: Any, labels: Mapping[Any, str], *, free: bool) -> View:
    if value is not None and value not in labels:
        labels = {**labels, value: str(value)}
    label, choices = label_of(keyword), choices_of(labels)
    return {"keyword": keyword, "label": label, "value": value, "choices": choices, "free": free}


def _settings(draft: Draft) -> list[View]:
    """A menu for each option. Those that bear on this table are marked, and the rest fold away."""
    used = (draft.outcome.used if draft.outcome else {}) | draft.answers
    bearing = draft.answers if draft.outcome and draft.outcome.saved else used
    menus = [
        _setting(keyword, used.get(keyword), OPTIONS[keyword].choices, free=OPTIONS[keyword].free)
        | {"bears": keyword in bearing}
        for keyword in MENUS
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
    if value is None and draft.outcome and draft.outcome.reading.problem.model == ErlangB():
        value = spec_of(ErlangB).key
    return _setting("model", value, labels, free=False) | {"bears": bears}
