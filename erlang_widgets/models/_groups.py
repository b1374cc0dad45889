"""A model among a problem's groups: lining its argument up with them, and following them."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .._basics import Floats, Roster
from ._base import Model, Names
from ._curves import Curves
from ._spec import Spec


def spec_of(model: Model | type[Model]) -> Spec:
    return model._spec


def argument_of(model: Model) -> Any:
    """The argument as the model's class takes it: floats or timedeltas, in tuples if many."""
    return model._argument if model._spec.argument else None


def is_per_group(model: Model) -> bool:
    return model._group_axes > 0


def lined_up(model: Model, roster: Roster) -> Model:
    """`model` with any per-group argument in the order of `roster`."""
    model = model._lined_up(roster)
    spec, shape, groups = model._spec, model._value.shape, len(roster.names)
    if model._group_axes > 1:
        raise ValueError(
            f"{spec.argument} must be one for all groups or one for each, not shape {shape}"
        )
    if is_per_group(model) and shape[0] != groups:
        things = "rows" if spec.axes else "values"
        raise ValueError(f"{spec.argument} has {shape[0]} {things} for {groups} groups")
    return model


def rearranged(model: Model, rearrange: Callable[[Floats], Floats]) -> Model:
    """`model` for other groups. `rearrange` maps an array with a row for each group."""
    return model._with(rearrange(model._value)) if is_per_group(model) else model


def pooled(model: Model, members: Sequence[int], traffic: Floats, arrivals: Floats) -> Model:
    """`model` once the groups `members` have merged, in the place of the first."""
    own = model._value.shape[model._group_axes :]
    values, inside = np.array(np.broadcast_to(model._value, (traffic.size, *own))), list(members)
    if not traffic[inside].any():
        traffic = arrivals = np.ones(traffic.size)
    values[inside[0]] = model._pooled(values[inside], traffic[inside], arrivals[inside])
    values = np.delete(values, inside[1:], axis=0)
    still_shared = not is_per_group(model) and (values == model._value).all()
    return model if still_shared else model._with(values)


def curves_of(model: Model, traffic: Floats, holding: Floats | None, names: Names) -> Curves:
    """The groups' curves, under a model that is lined up. `holding` is in seconds."""
    return model._curves(traffic, holding, names)
