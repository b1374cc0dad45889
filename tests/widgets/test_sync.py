import ipywidgets
import pytest

from erlang_widgets.widgets._sync import together, update


@pytest.fixture
def sent(monkeypatch):
    states = []
    monkeypatch.setattr(ipywidgets.Widget, "_send", lambda _, m, buffers: states.append(m["state"]))
    return states


def test_messages_wait_for_the_end_and_keep_their_order(sent):
    first, second = ipywidgets.HTML(), ipywidgets.HTML()
    with together():
        update(first, value="a")
        update(second, value="b")
        update(first, value="c", description="d")
        assert (sent, first.value) == ([], "c")
    assert sent == [{"value": "c", "description": "d"}, {"value": "b"}]


def test_an_error_holds_nothing_back(sent):
    box = ipywidgets.HTML()

    def fail():
        with together():
            update(box, value="a")
            raise ValueError("stop")

    with pytest.raises(ValueError, match="stop"):
        fail()
    update(box, value="b")
    assert sent == [{"value": "a"}, {"value": "b"}]
