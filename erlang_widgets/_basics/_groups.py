"""Who the groups are, and per-group arguments lined up with them.

An argument is a sequence in the groups' order, a mapping by name, a pandas Series, or a polars or
pyarrow column.
"""

from collections.abc import Iterable, Mapping, Sequence, Set, Sized
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._checks import MAX_GROUPS, MAX_SIZE, amounts
from ._types import Floats

PerGroup = ArrayLike | Mapping[Any, float]


class _Rows(NamedTuple):
    """A Series' index."""

    title: object
    labels: tuple[str, ...]

    @property
    def numbered(self) -> bool:
        return self.labels == tuple(map(str, range(len(self.labels))))

    def places_in(self, other: "_Rows | None") -> list[int] | None:
        """Where each of these rows is in `other`, if the two could index the same frame."""
        if other is None or other.title != self.title or len(other.labels) != len(self.labels):
            return None
        if other.labels == self.labels:
            return list(range(len(self.labels)))
        places = {label: i for i, label in enumerate(other.labels)}
        if len(places) < len(self.labels) or places.keys() != set(self.labels):
            return None
        return [places[label] for label in self.labels]


class Roster(NamedTuple):
    """The groups' names and, if they came from a DataFrame, their rows in it."""

    names: tuple[str, ...]
    rows: _Rows | None = None

    def with_rows(self, title: object, labels: tuple[str, ...]) -> "Roster":
        return Roster(self.names, _Rows(title, labels))

    def line_up(self, value: Any, argument: str, default: object = None) -> Any:
        """`value`, still unchecked, in the groups' order. `default` stands for names left out."""
        _require_few(value, argument)
        if (by_row := self._by_row(value, argument)) is not None:
            return by_row
        labels, values = _unlabel(value, self.names)
        if labels is None or labels == self.names:
            return values
        return _by_name(labels, values, argument, self.names, default)

    def one_each(self, array: np.ndarray, argument: str, *, shared: bool = False) -> np.ndarray:
        """A read-only copy of `array`. If `shared`, one value may stand for every group."""
        count = len(self.names)
        if array.ndim == 0 and shared:
            array = np.full(count, array)
        if array.ndim != 1:
            raise ValueError(
                f"{argument} must hold one number for each group, not shape {array.shape}"
            )
        if array.size != count:
            raise ValueError(f"{argument} has {array.size} values for {count} groups")
        return read_only(array + np.zeros((), array.dtype))  # without negative zeros

    def amounts(self, value: PerGroup, argument: str, limit: float = MAX_SIZE) -> Floats:
        """Erlangs or servers for every group."""
        array = amounts(self.line_up(value, argument), argument, self.names, limit=limit)
        return self.one_each(array, argument)

    def after(self, traffic: PerGroup) -> tuple[Any, "Roster | None"]:
        """New `traffic`, and its groups: these again, those that it names, or None if unknown."""
        _require_few(traffic, "traffic")
        named_apart = self.rows is not None and self.rows.labels != self.names
        if named_apart and (by_row := self._by_row(traffic, "traffic")) is not None:
            return by_row, self
        labels, values = _unlabel(traffic, self.names)
        if labels is None:
            return traffic, self if _length(values) == len(self.names) else None
        return values, Roster(labels, _rows_of(traffic))

    def _by_row(self, value: Any, argument: str) -> Any:
        """The values of a Series that is a column of the groups' own frame, or else None.

        Row numbers may be names too, as when cells are called 2, 0 and 1. A Series without a name
        need not be from the frame at all, so it is refused where the two readings differ.
        """
        if (rows := _rows_of(value)) is None:
            return None
        ours, is_column = self.rows, value.name is not None
        by_name = _Rows(rows.title, self.names).places_in(rows)
        in_order = list(range(len(rows.labels)))
        if ours is None:
            by_row, bare = None, rows.numbered and rows.title is None
            unclear = is_column and bare and by_name not in (None, in_order)
        else:
            by_row, other = ours.places_in(rows), by_name or (in_order if rows.numbered else None)
            unclear = not is_column and None not in (by_row, other) and by_row != other
        if unclear:
            raise ValueError(
                f"{argument} is a Series whose index can be matched to the groups in two ways: "
                "give a list in the groups' order, or a dict by name"
            )
        return None if by_row is None else value.to_numpy()[by_row]


def traffic_and_roster(
    traffic: PerGroup, names: Iterable[object] | Roster | None
) -> tuple[Floats, Roster]:
    """The traffic, with `names` or else the traffic's own labels or else "Group 1" and so on."""
    _require_few(traffic, "traffic")
    labels, values = _unlabel(traffic)
    if isinstance(values, str | bytes | Set) or not _is_collection(values):
        raise TypeError(
            "traffic must be a sequence, mapping or Series with the erlangs of each group, "
            f"not {traffic!r:.60}"
        )
    count, rows = len(values), _rows_of(traffic)
    if count == 0:
        raise ValueError("traffic is empty: give at least one group")
    if isinstance(names, Roster):
        roster = names
    elif names is not None:
        roster = Roster(_names(names, count, traffic), rows or _rows_of(names))
    else:
        roster = Roster(labels or tuple(f"Group {i + 1}" for i in range(count)), rows)
    array = roster.amounts(values, "traffic")
    if not array.any():
        raise ValueError("traffic is 0 in every group: at least one group needs some")
    return array, roster


def read_only(array: np.ndarray) -> np.ndarray:
    array.flags.writeable = False
    return array


def plain_column(value: Any) -> Any:
    """A polars or pyarrow column as a list, and anything else as it is."""
    if hasattr(value, "to_pylist"):
        return value.to_pylist()
    return value.to_list() if hasattr(value, "to_list") and _rows_of(value) is None else value


def _is_collection(value: object) -> bool:
    return isinstance(value, Sized) and np.iterable(value)  # an array of no dimensions is not


def _length(value: Any) -> int:
    return len(value) if _is_collection(value) and not isinstance(value, str) else 0


def _require_few(value: object, argument: str) -> None:
    if (count := _length(value)) > MAX_GROUPS:
        raise ValueError(f"{argument} has {count:,} groups, past the limit of {MAX_GROUPS:,}")


def _rows_of(value: Any) -> _Rows | None:
    """The index of a Series, which is recognised without importing pandas."""
    if getattr(value, "ndim", 0) == 1 and hasattr(getattr(value, "index", None), "name"):
        return _Rows(value.index.name, tuple(map(str, value.index)))
    return None


def _unlabel(value: Any, names: Sequence[str] = ()) -> tuple[tuple[str, ...] | None, Any]:
    """The labels, if any, and the values.

    A Series' default index is no label, unless `names` are the same numbers: sorting a
    DataFrame's rows makes such names.
    """
    if isinstance(value, Mapping):
        return tuple(map(str, value)), list(value.values())
    if (rows := _rows_of(value)) is not None:
        bare = list(value.index) == list(range(len(value))) and set(rows.labels) != set(names)
        return None if bare else rows.labels, value.to_numpy()
    if hasattr(value, "columns"):
        raise TypeError(
            "this is a whole table: give one of its columns, or use read_problem(table)"
        )
    return None, plain_column(value)


def _names(names: Any, count: int, traffic: Any) -> tuple[str, ...]:
    if isinstance(names, str | bytes | Set) or not isinstance(names, Iterable):
        raise TypeError(f"names must be a sequence with one name for each group, not {names!r:.60}")
    _require_few(names, "names")
    labels = tuple(map(str, plain_column(names)))
    if len(labels) != count:
        raise ValueError(f"names has {len(labels)} values for {count} groups")
    rows, own = _rows_of(traffic), _rows_of(names)
    if rows is None or own is None or (places := rows.places_in(own)) is None:
        return labels
    pairs: list[tuple[_Rows, Any]] = [(rows, traffic), (own, names)]
    from_lists = any(index.numbered and series.name is None for index, series in pairs)
    return labels if from_lists else tuple(labels[i] for i in places)


def _by_name(
    labels: Sequence[str],
    values: Iterable[object],
    argument: str,
    names: Sequence[str],
    default: object,
) -> list[object]:
    given, known = dict(zip(labels, values, strict=True)), set(names)
    if len(given) < len(labels) or len(known) < len(names):
        raise ValueError(f"{argument} cannot be matched by name, as names repeat: give a list")
    for label in given:
        if label not in known:
            raise ValueError(f"{argument} names {label!r}, which is not one of the groups")
    if default is not None:
        return [given.get(name, default) for name in names]
    for name in names:
        if name not in given:
            raise ValueError(f"{argument} has no value for the group {name!r}")
    return [given[name] for name in names]
