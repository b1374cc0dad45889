"""What a student's notebook talks to."""

import os
import textwrap
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

from ._bank import SHEETS
from ._questions import Function, Number
from ._seeding import Given, normal_id
from ._verdicts import NotAttempted, WrongAnswer, shorten_stub_errors

_T = TypeVar("_T")


class Sheet:
    """One student's copy of an exercise sheet.

    In a notebook, it also cuts the traceback of nbgrader's `raise NotImplementedError()` to a line.

    Args:
        name: The sheet's file name, without ".ipynb".
        student: The ID that picks the student's numbers. Letter case and outer spaces don't count.
            An ID gives the same numbers on every machine and in every release.
        answers: Where `check` looks up an answer by its name: in a notebook, `globals()`.

    >>> answers = {}
    >>> sheet = Sheet("01_blocking_function", student="ada", answers=answers)
    These are the numbers for 'ada'. If you change the ID, run all the cells again.
    >>> answers["next_blocking"] = lambda a, x, b: a * b / (x + 1 + a * b)
    >>> sheet.check("next_blocking")  # doctest: +ELLIPSIS
    ✓ next_blocking is right. ...
    """

    def __init__(self, name: str, *, student: str | int = "", answers: Mapping[str, Any]) -> None:
        self._questions = _look_up(SHEETS, name, "sheet")
        self._student, self._answers = normal_id(student), answers
        self._hints_given: Counter[str] = Counter()
        shorten_stub_errors()
        if self._student:
            whose = f"the numbers for {self._student!r}. If you change the ID,"
        else:
            whose = "the practice numbers. For your own, type your ID above, and"
        print(f"These are {whose} run all the cells again.")
        if (owner := _submitted_by()) not in (None, self._student):
            print(f"ID mismatch: {owner!r} submitted this, with the numbers for {self._student!r}.")

    def given(self, problem: str) -> Given:
        """Print this student's numbers for a problem, and return them as attributes."""
        stories = {q.story.name: q.story for q in self._questions.values() if isinstance(q, Number)}
        given = _look_up(stories, problem, "problem").draw(self._student)
        for name, value in vars(given).items():
            print(f"{problem}.{name} = {value}")
        return given

    def check(self, name: str, *, cases: Iterable[Sequence[Any]] | None = None) -> None:
        """Say that the answer called `name` is right, or else raise.

        Args:
            name: A variable or function that the sheet asks for.
            cases: For a function, tuples of arguments to try in place of the usual ones. Hidden
                tests use this. A list among the arguments arrives as a NumPy array.

        Raises:
            NotAttempted: The answer is missing, None or `...`, or is still nbgrader's stub.
            WrongAnswer: It is wrong. So is a function that runs something which its problem bans,
                or that has not finished after a few seconds.
        """
        question = _look_up(self._questions, name, "question")
        if not isinstance(question, Number | Function):
            raise ValueError(f"{name} is marked by a person: see sheet.hint({name!r})")
        if cases is not None:
            if not isinstance(question, Function):
                raise ValueError(f"cases is for functions, and {name} is a number")
            if not (cases := list(cases)):
                raise ValueError("cases is empty, so any answer would pass")
        answer = self._answers.get(name)
        try:
            if answer is None or answer is ...:
                raise NotAttempted(f"Not attempted: define {name} in the cell above, and run it.")
            if isinstance(question, Number):
                question.judge(name, answer, question.story.draw(self._student))
            else:
                question.judge(name, answer, question.cases if cases is None else cases)
        except (NotAttempted, WrongAnswer) as verdict:
            verdict.args = (f'{verdict}\nFor a hint, run sheet.hint("{name}") in a new cell.',)
            raise
        _say(f"✓ {name} is right{f'. {question.moral}' if cases is None else ' on more inputs.'}")

    def hint(self, name: str) -> None:
        """Print one more hint for the answer called `name`, after those already given."""
        hints = _look_up(self._questions, name, "question").hints
        self._hints_given[name] += 1
        for number, hint in enumerate(hints[: self._hints_given[name]], 1):
            _say(f"Hint {number} of {len(hints)}: {hint}")


def _look_up(known: Mapping[str, _T], name: str, kind: str) -> _T:
    if not isinstance(name, str) or name not in known:
        choices = ", ".join(f'"{key}"' for key in known)
        raise ValueError(f"there is no {kind} {name!r:.60}: give one of {choices}, in quotes")
    return known[name]


def _submitted_by() -> str | None:
    """`nbgrader autograde` runs a notebook in the folder autograded/STUDENT/ASSIGNMENT."""
    grading = os.environ.get("NBGRADER_EXECUTION") == "autograde"
    return normal_id(Path.cwd().parent.name) if grading else None


def _say(text: str) -> None:
    print(textwrap.fill(text, 96, subsequent_indent="  "))
