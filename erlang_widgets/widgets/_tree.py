"""The models that a widget holds: children, layouts, styles, scales, marks and so on."""

from collections.abc import Iterator

import ipywidgets as widgets


def descendants(*roots: widgets.Widget, shown_only: bool = False) -> Iterator[widgets.Widget]:
    """`roots` and all the models that they refer to, each once, in page order."""
    seen: set[int] = set()
    todo: list[object] = list(reversed(roots))
    while todo:
        item = todo.pop()
        if isinstance(item, dict):
            todo += reversed(item.values())
        elif isinstance(item, list | tuple):
            todo += reversed(item)
        elif isinstance(item, widgets.Widget) and id(item) not in seen:
            seen.add(id(item))
            if not (shown_only and "erlang-hidden" in getattr(item, "_dom_classes", ())):
                yield item
                todo += [getattr(item, key) for key in reversed(item.keys)]


def close_all(*roots: widgets.Widget) -> None:
    for model in list(descendants(*roots)):
        model.close()


def set_class(widget: widgets.DOMWidget, name: str, present: bool) -> None:
    if present != (name in widget._dom_classes):
        (widget.add_class if present else widget.remove_class)(name)


def set_shown(widget: widgets.DOMWidget, shown: bool) -> None:
    """Show or hide. A hidden widget stays in its box, where closing will find it."""
    set_class(widget, "erlang-hidden", not shown)
