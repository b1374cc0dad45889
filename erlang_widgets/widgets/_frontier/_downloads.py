"""The files that the page offers, each made when it is asked for."""

from pathlib import PurePath

from ..._present import plan_report
from ...tables import frontier_csv, plan_csv
from .._base import State
from ._state import noun_of

_MOST_CELLS = 5_000_000  # groups × points in the frontier's file


def download(state: State, what: str) -> tuple[str, bytes]:
    """The name and the content of the "report", the "plan" or the "frontier"."""
    plan, source, solved = state["selection"], state["source"], state["solved"]
    stem = PurePath(source.name).stem.removesuffix("plan").rstrip("-") if source else ""
    name = f"{stem}-{what}".lstrip("-")
    if what == "report":
        today = solved.today if solved.members else None
        page = plan_report(
            plan,
            source,
            title=source and source.name,
            noun=noun_of(state),
            today=today,
            members=solved.members or None,
        )
        return f"{name}.html", page.encode()
    if what == "plan":
        return f"{name}.csv", plan_csv(plan, noun=noun_of(state)).encode()
    if (cells := len(solved.frontier) * len(state["names"])) > _MOST_CELLS:
        raise ValueError(
            f"The frontier has {cells:,} numbers, and a file from the page can hold "
            f"{_MOST_CELLS:,}. Save the plans that you need one at a time"
        )
    return f"{name}.csv", frontier_csv(solved.frontier).encode()
