"""What DominanceWidget says about the chosen split, and about the cap."""

import math

from ..._basics import amount, percent
from .._base import State
from .._stepper import group_labels
from ._cloud import Split


def written(split: Split) -> str:
    return " + ".join(map(str, split))


def chosen(state: State) -> str:
    cloud, row = state["cloud"], state["row"]
    groups = zip(group_labels(state), cloud.log_blocking[row], strict=True)
    blocking = ", ".join(f"{label} {percent(log_b)}" for label, log_b in groups)
    worse, better = len(state["dominates"]), len(state["dominated_by"])
    verdict = f"is dominated by {better:,}" if better else "none dominates it: it is a Pareto point"
    return (
        f"The split {_objectives(state, row)} ({blocking}). Of the {len(cloud.splits) - 1:,} "
        f"other splits, it dominates {worse:,}, and {verdict}."
    )


def under_cap(state: State) -> str:
    cap = percent(math.log(state["max_blocking"]))
    if state["best"] is None:
        return f"No split keeps every group's blocking within {cap}."
    return f"The best split under a cap of {cap} is marked: {_objectives(state, state['best'])}."


def brief(state: State) -> str:
    return (
        f"{written(state['servers'])}, of {len(state['cloud'].splits):,} splits: dominates "
        f"{len(state['dominates']):,}, dominated by {len(state['dominated_by']):,}"
    )


def _objectives(state: State, row: int) -> str:
    cloud = state["cloud"]
    return (
        f"{written(cloud.splits[row])} loses {amount(cloud.log_lost[row])} Erl, with a worst "
        f"blocking of {percent(cloud.log_worst[row])}"
    )
