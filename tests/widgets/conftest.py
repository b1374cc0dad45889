import pytest

from erlang_widgets import FrontierWidget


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
