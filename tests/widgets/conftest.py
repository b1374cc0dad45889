import pytest

from erlang_widgets import FrontierWidget
from tests.widgets.hand import Hand


@pytest.fixture
def frontier_widget():
    """Makes FrontierWidgets, and closes them after the test."""
    made = []

    def make(*args, **options):
        made.append(FrontierWidget(*args, **options))
        return made[-1]

    yield make
    for widget in made:
        widget.close()


@pytest.fixture
def hand(frontier_widget):
    """Makes a FrontierWidget, and returns it with a `Hand` on its page."""

    def make(*args, **options):
        widget = frontier_widget(*args, **options)
        return widget, Hand(widget)

    return make
