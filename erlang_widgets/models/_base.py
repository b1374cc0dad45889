"""What every traffic model shares: its argument, its public methods, and the hooks behind them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import timedelta
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from .._basics import (
    Floats,
    Roster,
    Values,
    amounts,
    checks,
    duration_text,
    plain_column,
    probabilities,
    read_only,
    seconds,
)
from ._curves import Curves, Saving
from ._spec import MEASURES, Spec

Names = Sequence[str] | None


class Model:
    """How a group's blocking, the share of its fresh demand that is not served, falls with servers.

    A model's argument is one value for all groups, or one for each: a sequence in their order, or
    a mapping or Series by name. Models are immutable, and equal if their arguments are.

    A subclass gives `_spec` and `_log_blocking`, and overrides any other hook that does not fit.
    Hooks take the traffic `a` > 0, whole servers `x` and the parameter `p`, with one row each.
    `p` is the argument, in mean holding times if it is a length of time. Blocking must be convex
    in `x` from `_least` upwards.
    """

    _spec: ClassVar[Spec]
    _value: Floats
    _places: Any = None  # each name's row in `_value`, until a Problem lines the groups up

    def __init__(self, argument: Any = None) -> None:
        self._places, rows = _unlabelled(argument, self._spec)
        self._keep(self._read(rows, self._names) if self._spec.argument else np.zeros(()))

    def blocking(self, traffic: ArrayLike, servers: ArrayLike, holding_time: Any = None) -> Values:
        """The share of fresh demand that `servers` do not serve. Arguments broadcast."""
        with np.errstate(under="ignore"):
            return _plain(np.exp(self.log_blocking(traffic, servers, holding_time)))

    def log_blocking(
        self, traffic: ArrayLike, servers: ArrayLike, holding_time: Any = None
    ) -> Values:
        """The natural log of `blocking`, finite where that is too small for a float."""
        curves, x, _, shape = self._broadcast(traffic, holding_time, servers=self._servers(servers))
        return _plain(curves.log_blocking(curves.groups, x).reshape(shape))

    def servers_needed(
        self, traffic: ArrayLike, blocking: ArrayLike, holding_time: Any = None
    ) -> Values:
        """The fewest whole servers whose blocking is at most `blocking`, to within rounding."""
        caps = probabilities(blocking, "blocking")
        curves, caps, _, shape = self._broadcast(traffic, holding_time, blocking=caps)
        return _plain(curves.servers_for(np.log(caps)).astype(np.int64).reshape(shape))

    def measures(
        self, traffic: ArrayLike, servers: ArrayLike, holding_time: Any = None
    ) -> dict[str, Values]:
        """By name: `blocking`, `occupancy`, and the figures that are customary with this model."""
        x = self._servers(servers)
        curves, x, holding, shape = self._broadcast(traffic, holding_time, servers=x)
        a, log_b = curves.traffic, curves.log_blocking(curves.groups, x)
        busy = a > 0
        with np.errstate(under="ignore"):
            found = {"blocking": np.exp(log_b), "occupancy": occupancy(self, a, x, log_b)}
            own = self._measures(a[busy], x[busy], curves.parameter[busy], log_b[busy])
            for name, values in own.items():
                found[name] = np.full(a.size, MEASURES[name].without_traffic)
                found[name][busy] = values
                if MEASURES[name].kind == "duration":
                    found[name] *= holding
        return {name: _plain(values.reshape(shape)) for name, values in found.items()}

    # The hooks.

    def _read(self, argument: Any, names: Names) -> Floats:
        """The argument, checked. A length of time comes back in seconds."""
        if self._spec.timed:
            return seconds(argument, str(self._spec.argument), names, zero=True)
        return amounts(argument, str(self._spec.argument), names)

    def _check(self, traffic: Floats, p: Floats, names: Names) -> None:
        """Raise if the parameter does not suit the traffic, which may be 0 here."""

    def _least(self, a: Floats, p: Floats) -> Floats:
        """The fewest servers that a plan may give."""
        return np.zeros_like(a)

    def _log_blocking(self, a: Floats, x: Floats, p: Floats) -> Floats:
        """The log of the blocking, at any `x` from 0 upwards."""
        raise NotImplementedError

    def _saving(self, a: Floats, x: Floats, p: Floats, log_b: Floats) -> Saving | None:
        """What one server more saves, if the model knows better than a difference of blockings."""
        return None

    def _measures(self, a: Floats, x: Floats, p: Floats, log_b: Floats) -> dict[str, Floats]:
        """The customary figures, by their names in `MEASURES`. Durations are in holding times."""
        return {}

    def _pooled(self, values: Floats, traffic: Floats, arrivals: Floats) -> Floats:
        """The argument of groups that merge, from theirs in rows."""
        return mean(values, arrivals)

    # The argument.

    def _keep(self, value: Floats) -> None:
        kept = np.round(value, 6) if self._spec.timed else value  # as a timedelta would
        self._value = read_only(np.array(kept + 0.0))

    def _with(self, value: Floats) -> Self:
        """This kind of model, with an argument that has been checked."""
        model = object.__new__(type(self))
        model._keep(value)
        return model

    @property
    def _names(self) -> Names:
        return None if self._places is None else tuple(map(str, self._places.keys()))

    @property
    def _group_axes(self) -> int:
        return self._value.ndim - self._spec.axes

    @property
    def _argument(self) -> Any:
        """As plain values: one, or a tuple or dict with one for each group."""
        values = _nested(self._value.tolist(), self._spec.timed)
        if self._places is None:
            return values
        if isinstance(self._places, dict):
            return dict(zip(self._places, values, strict=True))
        return self._places.map(values.__getitem__)

    def _lined_up(self, roster: Roster) -> Self:
        if self._places is None:
            return self
        rows = roster.line_up(self._places, str(self._spec.argument))
        return self._with(self._value[np.asarray(rows, dtype=np.intp)])

    # The other arguments.

    def _servers(self, servers: ArrayLike) -> Floats:
        x = amounts(servers, "servers")
        if not self._spec.fractional:
            checks.require(x == np.rint(x), x, "servers", f"must be whole under {self._spec.title}")
        return x

    def _curves(self, a: Floats, holding: Floats | None, names: Names = None) -> Curves:
        """A curve for each element of `a`, which has the full shape. `holding` is in seconds."""
        spec, own = self._spec, self._value.shape[self._group_axes :]
        p = np.broadcast_to(self._value, a.shape + own)
        if spec.timed:
            if holding is None:
                raise ValueError(
                    f"{spec.title} needs holding_time, the mean length of a call or a stay, "
                    f'to compare {spec.argument} with: give one such as holding_time="3 min"'
                )
            p = np.asarray(p / holding)
        self._check(a, p, names)
        return Curves(self, a.ravel(), p.reshape(a.size, *own))

    def _broadcast(
        self, traffic: Any, holding_time: Any, **other: Floats
    ) -> tuple[Curves, Floats, Floats, tuple[int, ...]]:
        """A curve for each element of the arguments, `other` and the holding times flat."""
        ((name, values),) = other.items()
        holding = np.ones(()) if holding_time is None else seconds(holding_time, "holding_time")
        a, model = amounts(traffic, "traffic"), self
        if _is_series(traffic):
            labels = tuple(map(str, traffic.index))
            model = self._lined_up(Roster(labels).with_rows(traffic.index.name, labels))
        shapes = {"traffic": a.shape, name: values.shape, "holding_time": holding.shape}
        shapes[str(self._spec.argument)] = model._value.shape[: model._group_axes]
        try:
            shape = np.broadcast_shapes(*shapes.values())
        except ValueError:
            listed = " and ".join(f"{name} of shape {s}" for name, s in shapes.items() if s)
            raise ValueError(f"lengths differ: {listed} do not broadcast together") from None
        a, values, holding = (np.broadcast_to(v, shape) for v in (a, values, holding))
        curves = model._curves(a, None if holding_time is None else holding, model._names)
        return curves, values.ravel(), holding.ravel(), shape

    def __eq__(self, other: object) -> bool:
        return self._key == other._key if isinstance(other, Model) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key)

    @property
    def _key(self) -> tuple[Any, ...]:
        names, value = self._names, self._value
        if names is not None:
            names, value = tuple(sorted(names)), value[np.argsort(names, kind="stable")]
        return type(self), names, value.shape, value.tobytes()

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._argument,) if self._spec.argument else ()

    def __repr__(self) -> str:
        values = _nested(self._value.tolist(), self._spec.timed)
        return f"{type(self).__name__}({_shown(values, self._names) * bool(self._spec.argument)})"


def occupancy(model: Model, traffic: Floats, servers: Floats, log_b: Floats) -> Floats:
    """The share of the servers' time that is busy, which is 0 where there are none."""
    carried = traffic if model._spec.serves_all else 0.0 - traffic * np.expm1(log_b)
    return np.minimum(carried / np.where(servers > 0, servers, np.inf), 1.0)


def mean(rows: Floats, weights: Floats) -> Floats:
    """The weighted mean of `rows`, which is exact where they are equal."""
    return rows[0] + np.average(rows - rows[0], axis=0, weights=weights)


def _is_series(value: Any) -> bool:
    return getattr(value, "ndim", 0) == 1 and hasattr(value, "index")


def _unlabelled(argument: Any, spec: Spec) -> tuple[Any, Any]:
    """If `argument` is by name, the same with row numbers for its values; and the values."""
    if spec.axes and hasattr(argument, "index") and hasattr(argument, "columns"):
        argument = argument.apply(tuple, axis=1)  # a DataFrame with a row for each group
    if isinstance(argument, Mapping):
        places, rows = {name: i for i, name in enumerate(argument)}, list(argument.values())
    elif _is_series(argument):
        rows = argument.tolist()
        if spec.axes and not any(map(np.iterable, rows)):
            return None, rows  # one row, by period
        places = type(argument)(range(len(rows)), index=argument.index, name=argument.name)
    else:
        return None, plain_column(argument)
    for name, row in zip(places.keys(), rows, strict=True):
        if (np.iterable(row) and not isinstance(row, str)) != bool(spec.axes):
            each = "a list of numbers" if spec.axes else "one value"
            raise TypeError(
                f"{spec.argument} by name must give each group {each}, but {name!r} has {row!r:.60}"
            )
    return places, rows


def _nested(value: Any, timed: bool) -> Any:
    if isinstance(value, list):
        return tuple(_nested(v, timed) for v in value)
    return timedelta(seconds=value) if timed else value


def _shown(value: Any, names: Names = None) -> str:
    if isinstance(value, timedelta):
        return repr(duration_text(value, 12))
    if not isinstance(value, tuple):
        return repr(value).removesuffix(".0")
    items = [f"{f'{names[i]!r}: ' if names else ''}{_shown(v)}" for i, v in enumerate(value[:6])]
    return ("{%s}" if names else "[%s]") % ", ".join(items + ["..."] * (len(value) > 6))


def _plain(values: np.ndarray) -> Values:
    return values.item() if values.ndim == 0 else values
