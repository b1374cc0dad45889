"""A plan for a terminal: every group, and then how it compares with the other splits."""

from .._basics import digits
from .._present import text_table
from ..core import Allocation


def report(plan: Allocation) -> str:
    problem = plan.problem
    kind = "whole servers" if problem.integer else "servers"
    title = f"A plan for {digits.number(problem.kappa, 10)} {kind}\n"
    splits = {
        "this plan": plan,
        "most efficient": problem.max_efficiency(),
        "fairest": problem.max_equity(),
    }
    if problem.current_servers is not None:
        splits[f"today ({digits.number(problem.current_servers.sum(), 7)} servers)"] = (
            problem.evaluate(problem.current_servers)
        )
    return "\n".join([_table(title, _groups(plan)), _table("", _comparison(splits))])


def _groups(plan: Allocation) -> dict[str, list[str]]:
    problem = plan.problem
    decimals = 0 if problem.integer else 3
    columns = {
        "group": list(problem.names),
        "traffic (Erl)": [digits.number(traffic, 6) for traffic in problem.traffic],
        "servers": [f"{servers:,.{decimals}f}" for servers in plan.servers],
        "blocking": list(map(digits.percent, plan.log_blocking)),
    }
    if problem.current_servers is not None and plan.moves is not None:
        columns["servers today"] = [digits.number(x, 7) for x in problem.current_servers]
        columns["move"] = list(map(digits.signed, plan.moves))
    return columns


def _comparison(splits: dict[str, Allocation]) -> dict[str, list[str]]:
    results = list(splits.values())
    losses = [digits.amount(split.log_loss) for split in results]
    columns = {"split": list(splits), "lost traffic (Erl)": losses}
    if results[0].problem.weights is not None:
        columns["lost traffic (Erl)"] = [digits.number(split.lost_traffic) for split in results]
        columns["weighted loss"] = losses
    columns["worst blocking"] = [digits.percent(split.log_worst_blocking) for split in results]
    return columns


def _table(title: str, columns: dict[str, list[str]]) -> str:
    return text_table(title, [list(columns), *zip(*columns.values(), strict=True)])
