"""Which column plays which role, from a header and the caller's keywords."""

from collections.abc import Mapping, Sequence

from .._errors import TableError, listed, quoted
from .._files import Row
from ._headers import recognise, words

# The header or the position, from 1, that the caller gave for a role.
Named = Mapping[str, str | int]

# The ways to state traffic, best first.
SOURCES = (("traffic",), ("rate", "holding"), ("carried", "servers"))
_TRAFFIC_ROLES = ("traffic", "rate", "holding", "carried")
_DESCRIPTIONS = {
    "traffic": "offered traffic",
    "rate": "arrival rate",
    "holding": "holding time",
    "carried": "carried load",
    "servers": "current servers",
    "weight": "weights",
    "minimum": "minimum servers",
    "kappa": "κ",
}
_USUAL_HEADERS = {"rate": "calls per hour", "holding": "holding time (s)", "servers": "servers"}


def titles_of(row: Row) -> list[str]:
    cells = map(row.cell, range(len(row.cells)))
    return [cell if isinstance(cell, str) else f"{cell:.15g}" for cell in cells]


def header_score(row: Row, named: Named) -> int:
    """How many roles the row names as a header, or 0 if none of them is about traffic."""
    titles = [title for title in titles_of(row) if title]
    roles = {recognise(title[:200]).role for title in titles}
    roles |= {role for role, wanted in named.items() if _titled(titles, wanted)}
    return len(roles - {None}) if roles.intersection(_TRAFFIC_ROLES) else 0


def assign(titles: Sequence[str], named: Named) -> dict[str, int]:
    """The column of each role that will be read, with one complete source of traffic."""
    columns = {role: _find(titles, role, wanted) for role, wanted in named.items()}
    if len(set(columns.values())) < len(columns):
        raise TableError("one column is named for two roles: give each role a column of its own")
    found: dict[str, list[tuple[int, int]]] = {}
    for column, title in enumerate(titles):
        role, rank = recognise(title[:200])
        if role is not None and role not in named and column not in columns.values():
            found.setdefault(role, []).append((rank, column))
    source = _source(titles, set(named), {*named, *found})
    for role, candidates in found.items():
        if role in _TRAFFIC_ROLES and role not in source:
            continue
        best = [column for rank, column in candidates if rank == max(candidates)[0]]
        if len(best) > 1 and role != "name":
            rivals = listed([f"{column + 1} ({quoted(titles[column])})" for column in best])
            choice = "" if role == "kappa" else f", or choose with {role}_column={best[0] + 1}"
            raise TableError(
                f"the columns {rivals} could each hold the {_DESCRIPTIONS[role]}: "
                f"rename or remove all but one{choice}"
            )
        columns[role] = best[0]
    return columns


def _source(titles: Sequence[str], named: set[str], present: set[str]) -> tuple[str, ...]:
    asked = [source for source in SOURCES if named.intersection(source, _TRAFFIC_ROLES)]
    if len(asked) > 1:
        raise TableError(
            "the traffic is named in more than one way: name offered traffic, "
            "or a rate and a holding time, or carried load"
        )
    for source in asked or SOURCES:
        if present.issuperset(source):
            return source
    for source in asked or SOURCES:
        if given := present.intersection(source, _TRAFFIC_ROLES):
            (have,), (lack,) = given, set(source) - present
            raise TableError(
                f"the table gives the {_DESCRIPTIONS[have]} but no {_DESCRIPTIONS[lack]}"
                f"{_found(titles)}: head that column {_USUAL_HEADERS[lack]!r}, "
                f"or name it with {lack}_column=HEADER"
            )
    raise no_traffic(titles)


def no_traffic(titles: Sequence[str]) -> TableError:
    return TableError(
        f"no column is known to hold traffic{_found(titles)}: with a row for each group, head a "
        "column 'traffic (Erl)', or two 'calls per hour' and 'holding time (s)', or two 'carried "
        "load' and 'servers'; or name them with traffic_column=HEADER, or rate_column=HEADER and "
        "holding_column=HEADER, or carried_column=HEADER and servers_column=HEADER"
    )


def _found(titles: Sequence[str]) -> str:
    shown = [quoted(title) for title in titles if title]
    return f" (the columns are {listed(shown)})" if shown else ""


def _titled(titles: Sequence[str], wanted: str | int) -> list[int]:
    """The columns with this header, exactly or else apart from case and punctuation."""
    if not isinstance(wanted, str):
        return []
    exact = [column for column, title in enumerate(titles) if title == wanted.strip()]
    key = words(wanted).replace(" ", "")
    return exact or [
        column
        for column, title in enumerate(titles)
        if key and words(title).replace(" ", "") == key
    ]


def _find(titles: Sequence[str], role: str, wanted: str | int) -> int:
    matches = _titled(titles, wanted)
    if len(matches) > 1:
        raise TableError(
            f"several columns are headed {quoted(wanted)}: rename one, "
            f"or give its position, as in {role}_column={matches[0] + 1}"
        )
    positions = [column for column in range(len(titles)) if str(column + 1) == str(wanted)]
    if not matches and not positions:
        raise TableError(
            f"{role}_column={wanted!r} is not in the table{_found(titles)}: "
            f"give a header, or a position from 1 to {len(titles)}"
        )
    return (matches or positions)[0]
