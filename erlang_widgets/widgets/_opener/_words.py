"""The reader's keywords, errors and warnings, in the words of the panel's controls."""

import re
from collections.abc import Mapping
from typing import Any

from ...core import ProblemError
from ...tables import COLUMNS, OPTIONS, Note, Outcome, Setting, TableError
from ._draft import NO_KAPPA

View = dict[str, Any]  # plain data for the page, whose shape is in types.js

_LABELS = {keyword: option.label for keyword, option in OPTIONS.items()} | {
    "kappa": "Servers to split",
    "integer": "Whole servers",
    "model": "Traffic model",
}
MENUS = [keyword for keyword in OPTIONS if keyword not in (*COLUMNS, "sheet", "exclude")]
_WHICH_COLUMNS = (
    "Which columns hold the demand? In the menus below, choose “Traffic”; or “Arrivals” and "
    "“Holding time”; or “Carried load” and “{}”. For a log of calls or stays, choose "
    "“Name”, “Start”, and “End” or “Holding time”."
)
_NO_KAPPA = f"{NO_KAPPA} The number in “Servers to split” is only a start: type yours."


def label_of(keyword: str, noun: str = "servers") -> str:
    label = _LABELS.get(keyword, keyword.replace("_", " "))
    return label.replace("servers", noun).replace("Servers", noun.capitalize())


def choices_of(labels: Mapping[Any, str]) -> list[View]:
    return [{"value": value, "label": label} for value, label in labels.items()]


def _spell(setting: Setting, noun: str = "servers") -> str:
    """A keyword and its value, as the control that sets it shows them."""
    keyword, value = setting
    label = label_of(keyword, noun)
    if keyword in COLUMNS:
        return f"“{label}” over " + (f"column {value}" if value else "a column")
    if value is None or isinstance(value, bool) or (keyword == "kappa" and isinstance(value, str)):
        return f"“{label}”" + " off" * (value is False)
    return f"“{label}: {_value_in_words(keyword, value)}”"


def _value_in_words(keyword: str, value: Any) -> str:
    if isinstance(value, tuple):
        return ", ".join(map(str, value))
    return OPTIONS[keyword].choices.get(value, str(value)) if keyword in OPTIONS else str(value)


def question_of(error: ValueError, noun: str) -> View:
    text, keyword, choices = str(error), None, {}
    if isinstance(error, TableError):
        text, keyword = error.question or error.worded(lambda s: _spell(s, noun)), error.keyword
        choices = dict(zip(error.choices, error.labels, strict=True))
        if keyword in COLUMNS:  # A header needs no quotes on a button.
            choices = {value: label.strip("'") for value, label in choices.items()}
        if not error.question and _columns_named(error) > 2:  # It spells out every way to read.
            text, choices = _WHICH_COLUMNS.format(label_of("servers_column", noun)), {}
    elif isinstance(error, ProblemError):
        text = error.worded(lambda name: f"“{label_of(name, noun)}”")
    typed = keyword in MENUS and OPTIONS[keyword].free
    return {
        "text": text[:1].upper() + text[1:],
        "keyword": keyword,
        "choices": choices_of(choices),
        "free": typed,
    }


def _columns_named(error: TableError) -> int:
    keywords = []

    def note(setting: Setting) -> str:
        keywords.append(setting.keyword)
        return ""

    error.worded(note)
    return sum(keyword in COLUMNS for keyword in keywords)


def warnings_of(outcome: Outcome) -> list[View]:
    own = [] if outcome.has_kappa else [Note(_NO_KAPPA)]
    return [_warning(note) for note in (*outcome.reading.warnings, *own)]


def _warning(note: Note) -> View:
    """A doubt, with a button for each setting that would end it."""
    remedies = [
        {"keyword": s.keyword, "value": s.value, "label": re.sub("[“”]", "", _spell(s))}
        for s in note.settings
        if s.value is not None and s.keyword not in COLUMNS
    ]
    return {"text": str(note), "remedies": remedies}
