"""Send the page as few messages as possible, and send them in one burst."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from typing import Any

import ipywidgets as widgets
import numpy as np

_holds: ContextVar[list[ExitStack] | None] = ContextVar("holds", default=None)


def update(model: widgets.Widget, **values: Any) -> None:
    """Assign the `values` that differ, in one message."""
    with ExitStack() as hold:
        hold.enter_context(model.hold_sync())
        for name, value in values.items():
            old = getattr(model, name)
            same = np.array_equal(old, value) if isinstance(old, np.ndarray) else old is value
            if not same:
                setattr(model, name, value)
        if (holds := _holds.get()) is not None:
            holds.append(hold.pop_all())


@contextmanager
def together() -> Iterator[None]:
    """Keep the messages of `update` until the block ends, so that the page paints fewer frames."""
    holds: list[ExitStack] = []
    token = _holds.set(holds)
    try:
        yield
    finally:
        _holds.reset(token)
        for hold in holds:
            hold.close()
