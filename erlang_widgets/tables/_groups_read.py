"""A table to a Problem."""

import math
import re
import unicodedata
from functools import partial
from typing import Any

from .._basics import MAX_GROUPS, MAX_SIZE
from ..core import Problem, offered_traffic
from ._columns import Table, Values, best_header_score, find_table, given_unit, looks_numeric
from ._errors import MissingKappaError, TableError, listed
from ._files import Judge, Row, read_grid, too_many_groups
from ._shapes import SavedPlan, groups_of, require_known_version

_TERMINAL_CODES = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0b-\x1f\x7f\ufeff]")


def read_groups(
    source: Any, kappa: float | None, integer: bool | None, options: dict[str, Any], any_kappa: bool
) -> tuple[Problem, Table, bool, bool]:
    named = {k.removesuffix("_column"): v for k, v in options.items() if k.endswith("_column")}
    rate_unit, holding_unit, sheet, decimal, encoding = map(
        options.get, ("rate_unit", "holding_unit", "sheet", "decimal", "encoding")
    )
    units = {
        "rate": given_unit("rate_unit", rate_unit),
        "holding": given_unit("holding_unit", holding_unit),
    }
    if decimal not in (None, ".", ","):
        raise TableError(f"decimal={decimal!r} is not a decimal mark: give '.' or ','")

    judge = Judge(partial(best_header_score, named=named), looks_numeric)
    grid = read_grid(source, sheet, encoding, judge)
    require_known_version(grid.rows)
    table = find_table(grid, named)
    plan = SavedPlan(table)
    values = Values(table, units, decimal, grid.separator, plan.found)
    if "carried" in table.columns:
        _require_idle_servers(table, values)
    rows = groups_of(table, values, plan.saved_rows())
    if len(rows) > MAX_GROUPS:
        raise too_many_groups()

    records = [_record(table, values, row) for row in rows]
    if "carried" in table.columns:
        _infer_offered(table, rows, records)
    for row, record in zip(rows, records, strict=True):
        _require_possible(table, row, record)

    def column(role: str) -> list[float] | None:
        return [record[role] for record in records] if role in table.columns else None

    names = [_name(table, plan, row) for row in rows] if "name" in table.columns else None
    if integer is None:
        integer = plan.integer(rows)
    has_kappa = True
    try:
        total = _kappa(table, rows, records) if kappa is None else kappa
    except MissingKappaError:
        if not any_kappa:
            raise
        has_kappa = False
        total = sum(math.ceil(max(r["traffic"], r.get("minimum", 0))) for r in records)
    try:
        return (
            Problem(
                [record["traffic"] for record in records],
                total,
                names=names,
                integer=integer,
                weights=column("weight"),
                min_servers=column("minimum"),
                current_servers=column("servers"),
            ),
            table,
            has_kappa,
            plan.found,
        )
    except ValueError as error:
        message = str(error)
        if kappa is None and re.match(r"kappa|min_servers add", message):
            message = message.replace("kappa=", "κ = ").replace("kappa", "κ")
            message += "; this κ comes from the table, and kappa=NUMBER replaces it"
        raise TableError(_in_table_terms(message, table, rows)) from None


def _record(table: Table, values: Values, row: Row) -> dict[str, float]:
    """The row's numbers by role. κ need not be in every row."""
    record = {"traffic": values.traffic(row)} if "rate" in table.columns else {}
    for role, column in table.columns.items():
        if role not in ("name", "rate", "holding") and (role != "kappa" or row.cell(column) != ""):
            record[role] = values.amount(row, role)
    return record


def _require_idle_servers(table: Table, values: Values) -> None:
    """Offered traffic can be inferred only where the servers were not all busy all the time."""
    full = []
    for row in table.rows:
        if not (values.is_blank(row, "carried") or values.is_blank(row, "servers")):
            carried = values.amount(row, "carried")
            if carried > 0 and carried >= values.amount(row, "servers"):
                full.append(table.row_label(row))
    if full:
        raise TableError(
            f"{listed(full)}: the carried load in {table.title('carried')} is not below the "
            f"servers in {table.title('servers')}, which no finite offered traffic explains: "
            "correct or delete each such row, or give offered traffic instead"
        )


def _infer_offered(table: Table, rows: list[Row], records: list[dict[str, float]]) -> None:
    carried, servers = ([record[role] for record in records] for role in ("carried", "servers"))
    try:
        offered = offered_traffic(carried, servers)
    except ValueError as error:
        raise TableError(_in_table_terms(str(error), table, rows)) from None
    for record, traffic in zip(records, offered, strict=True):
        record["traffic"] = float(traffic)


def _require_possible(table: Table, row: Row, record: dict[str, float]) -> None:
    if record["traffic"] > MAX_SIZE:
        role = next(role for role in ("traffic", "rate", "carried") if role in table.columns)
        raise table.error(
            row,
            role,
            f"{record['traffic']:.6g} Erl of offered traffic is past the limit of "
            f"{MAX_SIZE:,.0f} in a group: check the value and its unit",
        )


def _name(table: Table, plan: SavedPlan, row: Row) -> str:
    cell = row.cell(table.columns["name"])
    text = cell if isinstance(cell, str) else f"{cell:.15g}"
    if plan.found:
        return plan.restore_name(row, text)
    if not text:
        raise table.error(row, "name", "the name is missing: name the group, or delete the row")
    return unicodedata.normalize("NFC", _TERMINAL_CODES.sub("", text)).replace("\xa0", " ").strip()


def _kappa(table: Table, rows: list[Row], records: list[dict[str, float]]) -> float:
    stated = [(row, r["kappa"]) for row, r in zip(rows, records, strict=True) if "kappa" in r]
    for row, kappa in stated:
        first_row, first = stated[0]
        if kappa != first:
            message = (
                f"κ is {kappa:.15g} here but {first:.15g} in row {first_row.number}: "
                "write the same κ in every row"
            )
            raise table.error(row, "kappa", message)
    if stated:
        return stated[0][1]
    if "servers" in table.columns and any(record["servers"] for record in records):
        return math.fsum(record["servers"] for record in records)
    raise MissingKappaError(
        "the table does not say how many servers there are to split: add a 'servers' column "
        "with today's servers, or give the total with kappa=NUMBER",
        keyword="kappa",
        question="How many servers are there to split?",
    )


def _in_table_terms(message: str, table: Table, rows: list[Row]) -> str:
    """An error about `weights[2]` as one about a row and a column."""
    roles = {"weights": "weight", "min_servers": "minimum", "current_servers": "servers"}
    match = re.match(r"(\w+)\[(\d+)\](?: \(.*\))? (?=must|is|of)", message)
    role = roles.get(match[1], match[1]) if match else None
    if match is None or role not in table.columns:
        return re.sub(r"^min_servers", "the minimum servers", message)
    rule = f"the value {message[match.end() :]}: correct it, or delete the row"
    return str(table.error(rows[int(match[2])], role, rule))
