"""Per-group arguments, given as sequences, mappings or Series, turned into checked arrays."""

from collections.abc import Iterable, Mapping, Sequence, Set, Sized
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._checks import MAX_GROUPS, MAX_SIZE, amounts
from ._types import Floats

PerGroup = ArrayLike | Mapping[Any, float]


def traffic_and_names(
    traffic: PerGroup, names: Iterable[object] | None
) -> tuple[Floats, tuple[str, ...]]:
    """The traffic, and `names` or else the traffic's own labels or else "Group 1" and so on."""
    _require_few(traffic, "traffic")
    labels, values = _unlabel(traffic)
    if isinstance(values, str | bytes | Set) or not _is_collection(values):
        raise TypeError(
            "traffic must be a sequence, mapping or Series with the erlangs of each group, "
            f"not {traffic!r:.60}"
        )
    count = len(values)
    if count == 0:
        raise ValueError("traffic is empty: give at least one group")
    if names is not None:
        labels = _names(names, count)
    elif labels is None:
        labels = tuple(f"Group {i + 1}" for i in range(count))
    array = per_group(values, "traffic", labels)
    if not array.any():
        raise ValueError("traffic is 0 in every group: at least one group needs some")
    return array, labels


def per_group(
    value: PerGroup,
    argument: str,
    names: Sequence[str],
    *,
    positive: bool = False,
    limit: float = MAX_SIZE,
    default: float | None = None,
) -> Floats:
    """A read-only array in the order of `names`.

    Labelled values are matched by name. Where there is a `default`, it stands for the names left
    out, and one number may stand for every group.
    """
    _require_few(value, argument)
    labels, values = _unlabel(value, names)
    if labels is not None and labels != tuple(names):
        values = _by_name(labels, values, argument, names, default)
    array = amounts(values, argument, names, positive=positive, limit=limit)
    if array.ndim == 0 and default is not None:
        array = np.full(len(names), array)
    if array.ndim != 1:
        raise ValueError(f"{argument} must hold one number for each group, not shape {array.shape}")
    if array.size != len(names):
        raise ValueError(f"{argument} has {array.size} values for {len(names)} groups")
    return read_only(array + 0.0)  # a copy, without negative zeros


def next_names(traffic: PerGroup, names: tuple[str, ...]) -> tuple[str, ...] | None:
    """The labels of new `traffic`, or else the old `names` while there is a value for each."""
    _require_few(traffic, "traffic")
    labels = _unlabel(traffic, names)[0]
    return names if labels is None and _length(traffic) == len(names) else labels


def follow_names(
    values: Floats, argument: str, old: Sequence[str], new: Sequence[str]
) -> Floats | list[float]:
    """`values` of the groups `old`, for the groups `new`: by name, if any name is in both."""
    if old == new or (wanted := set(new)).isdisjoint(old):
        return values
    kept = [i for i, name in enumerate(old) if name in wanted]
    return _by_name([old[i] for i in kept], values[kept], argument, new, None)


def read_only(array: np.ndarray) -> np.ndarray:
    array.flags.writeable = False
    return array


def _is_collection(value: object) -> bool:
    return isinstance(value, Sized) and np.iterable(value)  # an array of no dimensions is not


def _length(value: Any) -> int:
    return len(value) if _is_collection(value) else 0


def _require_few(value: object, argument: str) -> None:
    if (count := _length(value)) > MAX_GROUPS:
        raise ValueError(f"{argument} has {count:,} groups, past the limit of {MAX_GROUPS:,}")


def _unlabel(value: Any, names: Sequence[str] = ()) -> tuple[tuple[str, ...] | None, Any]:
    """The labels, if any, and the values.

    A Series' default index is no label, unless `names` are the same numbers: sorting a
    DataFrame's rows makes such names.
    """
    if isinstance(value, Mapping):
        return tuple(map(str, value)), list(value.values())
    if hasattr(value, "to_numpy") and hasattr(value, "index"):  # a Series, without importing pandas
        labels = tuple(map(str, value.index))
        numbered = list(value.index) == list(range(len(value))) and set(labels) != set(names)
        return None if numbered else labels, value.to_numpy()
    return None, value


def _names(names: Iterable[object], count: int) -> tuple[str, ...]:
    if isinstance(names, str | bytes | Set) or not isinstance(names, Iterable):
        raise TypeError(f"names must be a sequence with one name for each group, not {names!r:.60}")
    _require_few(names, "names")
    labels = tuple(map(str, names))
    if len(labels) != count:
        raise ValueError(f"names has {len(labels)} values for {count} groups")
    return labels


def _by_name(
    labels: Sequence[str],
    values: Iterable[float],
    argument: str,
    names: Sequence[str],
    default: float | None,
) -> list[float]:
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
