"""Groups by the names that are typed, which may be a few words of a long name."""

import re
from collections.abc import Sequence

_LISTED = 6


def groups_called(typed: str, names: Sequence[str], flag: str) -> list[int]:
    """The groups with this name, or failing that with these whole words in their names.

    >>> groups_called("icu", ["Intensive Care (ICU)", "NICU"], "--targets")
    [0]
    """
    folded = typed.casefold()
    words = re.compile(rf"(?<!\w){re.escape(folded)}(?!\w)")
    found = (
        [i for i, name in enumerate(names) if name == typed]
        or [i for i, name in enumerate(names) if name.casefold() == folded]
        or [i for i, name in enumerate(names) if folded and words.search(name.casefold())]
    )
    if not found:
        from difflib import get_close_matches

        near = [name for name in names if folded and folded in name.casefold()]
        near = near or get_close_matches(typed, names[:1000])
        hint = f"did you mean {listed(near, 'or')}?" if near else f"they are {listed(names)}"
        raise ValueError(f"{flag} names {typed!r}, which is not one of the groups: {hint}")
    return found


def group_called(typed: str, names: Sequence[str], flag: str) -> int:
    first, *others = found = groups_called(typed, names, flag)
    if others:
        raise ValueError(
            f"{flag} names {typed!r}, which fits {listed([names[i] for i in found])}: "
            "give a name that fits one group"
        )
    return first


def listed(names: Sequence[str], joint: str = "and") -> str:
    *most, last = [repr(name) for name in names[:_LISTED]]
    if len(names) > _LISTED:
        most, last = [*most, last], f"{len(names) - _LISTED:,} more"
    return f"{', '.join(most)} {joint} {last}" if most else last
