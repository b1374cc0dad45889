"""The kinds of question, and how each judges an answer."""

import contextlib
import copy
import io
import traceback
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from types import CodeType
from typing import Any

import numpy as np

from .._basics import Floats
from ._seeding import Given, Story
from ._values import as_numbers, describe, show
from ._verdicts import STUB_REMINDER, NotAttempted, WrongAnswer

PERCENT = "That is a percentage. Give a fraction: 5% is 0.05."
SIGN = "The size is right, but the sign is wrong."

_CLOSE = 3  # tolerances


@dataclass(frozen=True, kw_only=True)
class Question:
    """By itself, a question that a person marks: it has only hints."""

    hints: Sequence[str]


@dataclass(frozen=True, kw_only=True)
class Checked(Question):
    """A question with a right answer.

    Attributes:
        right: Computes the answer.
        mistakes: What to say, and how to compute the answer of a student who needs to hear it.
        moral: Shown once the answer is right.
        fraction: Whether a student may give a percentage by mistake.
        rtol, atol: How far off an answer may be.
    """

    right: Callable[..., Any]
    mistakes: Mapping[str, Callable[..., Any]] = field(default_factory=dict)
    moral: str
    fraction: bool = False
    rtol: float = 0.0
    atol: float = 0.0

    def matches(self, answer: Floats, wanted: Floats, slack: float = 1) -> bool:
        rtol, atol = slack * self.rtol + 1e-12, slack * self.atol
        return answer.shape == wanted.shape and bool(np.allclose(answer, wanted, rtol, atol))

    def wrong_answers(self, *inputs: Any) -> Iterator[tuple[str, Floats]]:
        right = _evaluate(self.right, inputs)
        yield SIGN, -right
        if self.fraction:
            yield PERCENT, 100 * right
        for message, mistake in self.mistakes.items():
            try:
                value = _evaluate(mistake, inputs)
            except (ArithmeticError, ValueError):  # a wrong method need not work on every input
                continue
            yield message, value

    def diagnoses(self, answer: Floats, *inputs: Any) -> list[str]:
        """The message of each usual mistake that leads to `answer`."""
        found = [text for text, value in self.wrong_answers(*inputs) if self.matches(answer, value)]
        return found[:1] + [f"Or else: {text}" for text in found[1:]]


@dataclass(frozen=True, kw_only=True)
class Number(Checked):
    """A number, or a list of them, for a student's own `story`. With no tolerance it is whole."""

    story: Story

    def judge(self, name: str, value: object, given: Given) -> None:
        right, answer = _evaluate(self.right, [given]), as_numbers(value)
        if answer is not None and answer.size == right.size == 1:
            answer = answer.reshape(right.shape)
        if answer is not None and self.matches(answer, right):
            return
        if answer is None or answer.shape != right.shape:
            reasons = [f"It should be {describe(right)}.{_typing_advice(value, right)}"]
        else:
            reasons = self.diagnoses(answer, given) or [self._direction(answer, right)]
        raise WrongAnswer("\n".join([f"Wrong: {name} = {show(value)}.", *reasons]))

    def _direction(self, answer: Floats, right: Floats) -> str:
        if not np.isfinite(answer).all():
            return "That is not a finite number: look for a division by zero."
        if not (self.rtol or self.atol) and (answer % 1).any():
            return "The question asks for a whole number."
        if self.matches(answer, right, _CLOSE):
            return "That is close. Keep more digits, and round only at the end."
        if right.ndim == 0:
            return f"That is too {'high' if answer > right else 'low'}."
        first = next(i for i in range(right.size) if not self.matches(answer[i], right[i]))
        return f"Entry {first + 1} of {right.size} is the first that is off."


@dataclass(frozen=True, kw_only=True)
class Function(Checked):
    """A function that must agree with `right` on each of `cases`, and use no name in `without`."""

    cases: Sequence[tuple[Any, ...]]
    without: Sequence[str] = ()
    rtol: float = 1e-7
    atol: float = 1e-12

    def judge(self, name: str, function: object, cases: Iterable[Sequence[Any]]) -> None:
        if not callable(function):
            raise WrongAnswer(f"Wrong: {name} should be a function, but it is {show(function)}.")
        used = _names_in(getattr(function, "__code__", None)) | {getattr(function, "__name__", "")}
        if shortcut := next((word for word in self.without if word in used), None):
            raise WrongAnswer(f"Wrong: {name} uses {shortcut}, and the task is to do without it.")
        for number, case in enumerate(cases):
            # Lists arrive as arrays, so that a student can do arithmetic on them.
            inputs = [np.array(v, float) if isinstance(v, list) else v for v in case]
            call = f"{name}({', '.join(map(show, inputs))})"
            value = _try(function, inputs, call)
            if value is None and number == 0:
                raise NotAttempted(f"Not attempted: {name} returns nothing. Does it lack a return?")
            right, answer = _evaluate(self.right, inputs), as_numbers(value)
            if answer is None or not self.matches(answer, right):
                reasons = [] if answer is None else self.diagnoses(answer, *inputs)
                lines = [f"Wrong: {call}", f"  returns   {show(value, 9)}"]
                raise WrongAnswer("\n".join([*lines, f"  should be {show(right, 9)}", *reasons]))


def _evaluate(function: Callable[..., Any], inputs: Sequence[Any]) -> Floats:
    with np.errstate(all="ignore"):
        return np.asarray(function(*inputs), dtype=float)


def _try(function: Callable[..., Any], inputs: Sequence[Any], call: str) -> object:
    """Call a student's function. nbgrader gives no points to a cell that writes to stderr."""
    try:
        with warnings.catch_warnings(action="ignore"), contextlib.redirect_stderr(io.StringIO()):
            return function(*copy.deepcopy(inputs))
    except NotImplementedError:
        raise NotAttempted(STUB_REMINDER) from None
    except Exception as error:
        own_file = getattr(getattr(function, "__code__", None), "co_filename", None)
        own = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == own_file]
        place = f"\n  at line {own[-1].lineno}: {own[-1].line}" if own else ""
        message = f"Wrong: {call}\n  raises {type(error).__name__}: {error!s:.300}{place}"
        raise WrongAnswer(message) from error


def _names_in(code: object) -> set[str]:
    if not isinstance(code, CodeType):
        return set()
    return set(code.co_names).union(*map(_names_in, code.co_consts))


def _typing_advice(value: object, right: Floats) -> str:
    if isinstance(value, str):
        return " Leave out the quotes, and any unit or % sign."
    if isinstance(value, tuple) and len(value) == 2 and right.ndim == 0:
        return " Write decimals with a point, not a comma."
    return ""
