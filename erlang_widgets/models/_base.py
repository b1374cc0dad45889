"""What every traffic model shares: its argument, its public methods, and its curves."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from datetime import timedelta
from typing import Any, ClassVar, NamedTuple, Self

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

Names = Sequence[str] | None


class Spec(NamedTuple):
    """What commands, tables and pages need to know of a kind of model."""

    key: str  # as typed in a command or a saved plan
    title: str
    assumes: str  # a sentence for a report
    argument: str | None = None
    argument_label: str = ""
    timed: bool = False  # the argument is a length of time, so the model needs a holding time
    axes: int = 0  # of one group's argument
    fractional: bool = False  # whether servers may be real numbers
    serves_all: bool = False  # the demand that it counts as blocked is served, but late
    unserved: str = "turned away"  # as in "12 calls a day are …"
    blocking: str = "blocking"  # as in "the worst …"


class Model:
    """How a group's blocking, the share of its fresh demand that is not served, falls with servers.

    A model's argument is one value for all groups, or one for each: a sequence in their order, or
    a mapping by name. Models are immutable, and equal if their arguments are.

    A subclass gives `_spec` and `_log_blocking`, and overrides any other hook that does not fit.
    Hooks take the traffic `a` > 0, whole servers `x` and the parameter `p`, with one row each.
    `p` is the argument, in mean holding times if it is a length of time. Blocking must be convex
    in `x` from `_least` upwards.
    """

    _spec: ClassVar[Spec]

    def __init__(self, argument: Any = None) -> None:
        self._labelled: Any = None  # an argument by name, until a Problem lines it up
        names = None
        if isinstance(argument, Mapping):
            self._labelled, names = dict(argument), list(map(str, argument))
            argument = list(argument.values())
        elif getattr(argument, "ndim", 0) == 1 and hasattr(argument, "index"):
            self._labelled = argument.copy()
        value = self._read(plain_column(argument), names) if self._spec.argument else np.zeros(())
        self._value: Floats = read_only(np.array(np.round(value, 6) if self._spec.timed else value))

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
            own = self._measures(a[busy], x[busy], curves.parameter[busy], holding[busy])
        for name, (values, without_traffic) in own.items():
            found[name] = np.full(a.size, without_traffic)
            found[name][busy] = values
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

    def _measures(
        self, a: Floats, x: Floats, p: Floats, holding: Floats
    ) -> dict[str, tuple[Floats, float]]:
        """Each customary figure, and its value without traffic. `holding` is in seconds."""
        return {}

    def _pooled(self, values: Floats, traffic: Floats, arrivals: Floats) -> Floats:
        """The argument of groups that merge, from theirs in rows. Some of them have traffic."""
        return np.average(values, axis=0, weights=arrivals)

    # What the hooks are not concerned with.

    def _argument(self) -> Any:
        """The argument as plain values: one, or a tuple with one for each group."""
        plain: Callable[[float], Any] = float
        if self._spec.timed:
            plain = lambda length: timedelta(seconds=length)  # noqa: E731
        return _nested(self._value.tolist(), plain)

    def _with(self, value: Floats) -> Self:
        """This kind of model, with an argument that has been checked."""
        model = object.__new__(type(self))
        model._labelled = None
        model._value = read_only(np.array(np.round(value, 6) if self._spec.timed else value))
        return model

    def _servers(self, servers: ArrayLike) -> Floats:
        x = amounts(servers, "servers")
        if not self._spec.fractional:
            checks.require(x == np.rint(x), x, "servers", f"must be whole under {self._spec.title}")
        return x

    def _broadcast(
        self, traffic: ArrayLike, holding_time: Any, **other: Floats
    ) -> tuple[Curves, Floats, Floats, tuple[int, ...]]:
        """A curve for each element of the arguments, `other` and the holding times flat."""
        spec, (values,) = self._spec, other.values()
        require_holding(self, holding_time)
        holding = np.ones(()) if holding_time is None else seconds(holding_time, "holding_time")
        a, own = amounts(traffic, "traffic"), self._value.shape[self._value.ndim - spec.axes :]
        shapes = {
            "traffic": a.shape,
            next(iter(other)): values.shape,
            "holding_time": holding.shape,
        }
        shapes[str(spec.argument)] = self._value.shape[: self._value.ndim - spec.axes]
        try:
            shape = np.broadcast_shapes(*shapes.values())
        except ValueError:
            listed = " and ".join(f"{name} of shape {s}" for name, s in shapes.items() if s)
            raise ValueError(f"lengths differ: {listed} do not broadcast together") from None
        a, values, holding = (np.broadcast_to(v, shape).ravel() for v in (a, values, holding))
        p = np.broadcast_to(self._value, shape + own).reshape(-1, *own)
        p = p / holding if spec.timed else p
        self._check(a.reshape(shape), p.reshape(shape + own), None)
        return Curves(self, a, p), values, holding, shape

    def __eq__(self, other: object) -> bool:
        return self._key == other._key if isinstance(other, Model) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key)

    @property
    def _key(self) -> tuple[Any, ...]:
        labels = None if self._labelled is None else tuple(map(str, self._labelled.keys()))
        return type(self), labels, self._value.shape, self._value.tobytes()

    def __reduce__(self) -> tuple[Any, ...]:
        if self._spec.argument is None:
            return type(self), ()
        return type(self), (self._argument() if self._labelled is None else self._labelled,)

    def __repr__(self) -> str:
        def shown(value: Any) -> str:
            if isinstance(value, tuple):
                return f"[{', '.join(map(shown, value[:6]))}{', ...' * (len(value) > 6)}]"
            if isinstance(value, timedelta):
                return repr(duration_text(value, 12))
            return repr(value).removesuffix(".0")

        return f"{type(self).__name__}({shown(self._argument()) if self._spec.argument else ''})"


def spec_of(model: Model | type[Model]) -> Spec:
    return model._spec


def argument_of(model: Model) -> Any:
    """The argument as the model's class takes it: floats or timedeltas, in tuples if many."""
    return model._argument() if model._spec.argument else None


def is_per_group(model: Model) -> bool:
    return model._value.ndim > model._spec.axes


def lined_up(model: Model, roster: Roster) -> Model:
    """`model` with any per-group argument in the order of `roster`."""
    argument = str(model._spec.argument)
    if model._labelled is not None:
        model = model._with(model._read(roster.line_up(model._labelled, argument), roster.names))
    if is_per_group(model):
        if model._value.ndim > model._spec.axes + 1:
            raise ValueError(
                f"{argument} must be one for all groups or one for each, "
                f"not shape {model._value.shape}"
            )
        if len(model._value) != len(roster.names):
            count = len(model._value)
            raise ValueError(f"{argument} has {count} values for {len(roster.names)} groups")
    return model


def rearranged(model: Model, rearrange: Callable[[Floats], Floats]) -> Model:
    """`model` for other groups. `rearrange` maps an array with a row for each group."""
    return model._with(rearrange(model._value)) if is_per_group(model) else model


def pooled(model: Model, members: Sequence[int], traffic: Floats, arrivals: Floats) -> Model:
    """`model` once the groups `members` have merged, in the place of the first."""
    own = model._value.shape[model._value.ndim - model._spec.axes :]
    values, inside = np.array(np.broadcast_to(model._value, (traffic.size, *own))), list(members)
    if traffic[inside].any():
        merged = model._pooled(values[inside], traffic[inside], arrivals[inside])
        if not np.allclose(values[inside], merged, rtol=1e-14, atol=0):
            values[inside[0]] = merged
    values = np.delete(values, inside[1:], axis=0)
    return (
        model if not is_per_group(model) and (values == model._value).all() else model._with(values)
    )


def curves_of(model: Model, traffic: Floats, holding: Floats | None, names: Names) -> Curves:
    """The groups' curves, under a model that is lined up. `holding` is in seconds."""
    require_holding(model, holding)
    own = model._value.shape[model._value.ndim - model._spec.axes :]
    p = np.broadcast_to(model._value, (traffic.size, *own))
    if model._spec.timed and holding is not None:
        p = p / holding
    model._check(traffic, p, names)
    return Curves(model, traffic, p)


def occupancy(model: Model, traffic: Floats, servers: Floats, log_b: Floats) -> Floats:
    """The share of the servers' time that is busy, which is 0 where there are none."""
    carried = traffic if model._spec.serves_all else 0.0 - traffic * np.expm1(log_b)
    return np.minimum(carried / np.where(servers > 0, servers, np.inf), 1.0)


def require_holding(model: Model, holding_time: object) -> None:
    if model._spec.timed and holding_time is None:
        raise ValueError(
            f"{model._spec.title} needs holding_time, the mean length of a call or a stay, "
            f'to compare {model._spec.argument} with: give one such as holding_time="3 min"'
        )


def _nested(value: Any, plain: Callable[[float], Any]) -> Any:
    return tuple(_nested(v, plain) for v in value) if isinstance(value, list) else plain(value)


def _plain(values: np.ndarray) -> Values:
    return values.item() if values.ndim == 0 else values
