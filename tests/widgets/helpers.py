"""What the widget tests share."""

import html
import re

from ipywidgets import Button
from ipywidgets.widgets.widget import _instances

from erlang_widgets.widgets._tree import descendants


def model_count():
    return len(_instances)


def text_of(widget):
    """What a reader sees of an HTML widget."""
    return html.unescape(re.sub(r"<[^>]*>", "", widget.value))


def press(widget, label):
    buttons = (w for w in descendants(widget, shown_only=True) if isinstance(w, Button))
    next(button for button in buttons if button.description == label).click()


def point_event(mark, event, index):
    """What the page sends when a point is clicked ("element_click") or hovered ("hover")."""
    mark._handle_custom_msgs(None, {"event": event, "data": {"index": index}})
