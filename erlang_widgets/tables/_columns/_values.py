"""The cells of a table's columns as amounts, with their units and one decimal mark."""

import math
from collections.abc import Mapping

from .._errors import TableError, quoted
from .._files import Row
from ._headers import clock_format, stated_unit, states_other_than_erlangs
from ._layout import Table
from ._numbers import MARK_NAMES, Number, implied_mark, parse_number, plausible_mark
from ._units import ERLANG_WORDS, SECONDS, clock_fields, holding_unit, period

_COUNTS = ("servers", "minimum", "kappa")
_EXAMPLES = {"rate": ("per hour", "h"), "holding": ("(s)", "s")}
_IF_EMPTY = {"minimum": "write 0 for no minimum", "weight": "write 1 for the usual weight"}


class Values:
    """Reads cells. `units` holds the seconds in the caller's unit for "rate" and "holding"."""

    def __init__(
        self,
        table: Table,
        units: Mapping[str, float | None],
        decimal: str | None,
        separator: str | None,
        saved: bool,
    ) -> None:
        self._saved = saved
        self._table = table
        self._roles = [role for role in table.columns if role != "name"]
        self._units = {role: self._unit(role, units[role]) for role in units if role in self._roles}
        self._decimal, self._reason = decimal, f"decimal={decimal!r}"
        if decimal is None:
            self._decimal, self._reason = self._find_decimal(separator)
        for role in {"traffic", "carried"}.intersection(self._roles):
            if states_other_than_erlangs(table.titles[table.columns[role]]):
                raise TableError(
                    f"{table.title(role)} is not in erlangs: convert it, and head it '{role} (Erl)'"
                )

    def is_blank(self, row: Row, role: str) -> bool:
        return row.cell(self._table.columns[role]) in ("", "-", "–")

    def amount(self, row: Row, role: str) -> float:
        """The cell's number as written, whatever its unit."""
        return self._read(row, role)[0]

    def traffic(self, row: Row) -> float:
        """The erlangs that the row's arrival rate and holding time make."""
        rate, rate_unit = self._read(row, "rate")
        fields = clock_fields(str(row.cell(self._table.columns["holding"])))
        if fields is None:
            holding, unit = self._read(row, "holding")
        else:
            holding, unit = self._clock_seconds(row, fields), 1.0
        if rate_unit is None or unit is None:
            units = {"rate": rate_unit, "holding": unit}
            raise self._unknown_units(row, [role for role in units if units[role] is None])
        return rate * holding * unit / rate_unit

    def _read(self, row: Row, role: str) -> tuple[float, float | None]:
        """The cell's number, and the seconds in its unit of time."""
        cell = row.cell(self._table.columns[role])
        if cell == "":
            remedy = _IF_EMPTY.get(role, "fill it in, or delete the row")
            raise self._table.error(row, role, f"the value is missing: {remedy}")
        number = parse_number(cell)
        unit = self._units.get(role)
        if number is not None and number.unit and role in _EXAMPLES:
            unit = (period if role == "rate" else holding_unit)(number.unit)
            number = None if unit is None else number
        elif number is not None and number.unit:
            in_erlangs = role in ("traffic", "carried") and number.unit.lower() in ERLANG_WORDS
            number = number if in_erlangs else None
        elif role == "holding" and clock_format(self._table.titles[self._table.columns[role]]):
            message = f"{quoted(cell)} is not a duration as in the header: write one like 0:03:20"
            raise self._table.error(row, role, message)
        if number is None:
            message = f"{quoted(cell)} is not a number: write just the number, or delete the row"
            raise self._table.error(row, role, message)
        value = self._choose(number, row, role)
        if not 0 <= value < math.inf:
            message = f"{quoted(cell)} is not possible here: write a finite number, 0 or more"
            raise self._table.error(row, role, message)
        return value + 0.0, unit  # no negative zero

    def _choose(self, number: Number, row: Row, role: str) -> float:
        if self._decimal in number.readings:
            return number.readings[self._decimal]
        if self._decimal is None and not number.ambiguous:
            return next(iter(number.readings.values()))
        cell = quoted(row.cell(self._table.columns[role]))
        if self._decimal is None:
            small, large = sorted(number.readings.values())
            message = (
                f"{cell} could be {large:.15g} or {small:.15g}: write it as {large:.15g} or as "
                f"{small:.4f}, or give the decimal mark with decimal='.' or decimal=','"
            )
        else:
            message = (
                f"{cell} does not fit the decimal {MARK_NAMES[self._decimal]} of {self._reason}: "
                "use one decimal mark throughout"
            )
        raise self._table.error(row, role, message)

    def _find_decimal(self, separator: str | None) -> tuple[str | None, str]:
        """The table's decimal mark if anything settles it, and what does."""
        table = self._table
        doubtful = ""
        for row in table.rows:
            for role in self._roles:
                cell = row.cell(table.columns[role])
                if isinstance(cell, str) and not cell.isdigit() and (number := parse_number(cell)):
                    if len(number.readings) == 1:
                        return next(iter(number.readings)), f"{quoted(cell)} in row {row.number}"
                    if number.ambiguous:
                        doubtful = doubtful or cell
        if not doubtful:
            return None, ""
        load, servers = table.columns.get("traffic"), table.columns.get("servers")
        load = table.columns.get("carried", load)
        plausible = plausible_mark((row.cell(load), row.cell(servers)) for row in table.rows)
        if separator == "," and "." in doubtful:
            disputed = plausible == "," and not self._saved
            return None if disputed else ".", "a comma-separated file"
        if plausible:
            return plausible, table.title("servers")
        for role in self._roles:
            cells = (row.cell(table.columns[role]) for row in table.rows)
            mark = implied_mark(cells, counts=role in _COUNTS)
            # Someone may well type 1.250 for 1.25, unless semicolons show another convention.
            if mark == "." or (mark and (role in _COUNTS or separator == ";")):
                return mark, table.title(role)
        return None, ""

    def _unit(self, role: str, given: float | None) -> float | None:
        stated = stated_unit(self._table.titles[self._table.columns[role]], role)
        if None not in (given, stated) and given != stated:
            raise TableError(
                f"{self._table.title(role)} states another unit than the one given: "
                f"correct the header, or leave out {role}_unit="
            )
        return given or stated

    def _clock_seconds(self, row: Row, fields: list[float]) -> float:
        column = self._table.columns["holding"]
        unit, title = self._units["holding"], self._table.titles[column]
        in_minutes = unit == SECONDS["min"]
        if len(fields) == 2:
            if in_minutes:
                return 60 * fields[0] + fields[1]
            if unit == SECONDS["h"] and not str(clock_format(title)).endswith("ss"):
                return 3600 * fields[0] + 60 * fields[1]
        # A spreadsheet turns a typed 25:30 into 25:30:00, which is sixty times as long.
        elif not (in_minutes and clock_format(title) and fields[0] and not fields[2]):
            return 3600 * fields[0] + 60 * fields[1] + fields[2]
        raise self._table.error(
            row,
            "holding",
            f"{quoted(row.cell(column))} could start with hours or with minutes: write h:mm:ss, "
            "or end the header with '(mm:ss)' or '(h:mm)', or give holding_unit='mm:ss'",
        )

    def _unknown_units(self, row: Row, roles: list[str]) -> TableError:
        table = self._table
        columns = " and ".join(table.title(role) for role in roles)
        usual = {"rate": "arrivals", "holding": "holding time"}
        headers = " and ".join(f"'{usual[role]} {_EXAMPLES[role][0]}'" for role in roles)
        keywords = " and ".join(f"{role}_unit={_EXAMPLES[role][1]!r}" for role in roles)
        periods = "; a rate may also be per '15 min' or '365 days'" if "rate" in roles else ""
        return TableError(
            f"{table.row_label(row)}, {columns}: the unit of time is unknown: write it in the "
            f"header, as in {headers}, or give {keywords} (s, min, h, day or week{periods})"
        )
