"""Tell rows of totals from groups. It takes both a label and the right numbers."""

import math
import re
from decimal import Decimal

from .._columns import Table, Values, words
from .._files import Row

_TOTAL = (
    r"(?:sub ?|grand )?totals?|sums?|overall|totale|totaal|totalt|totaux|totales|suma|summa|soma"
    r"|somme|(?:gesamt|zwischen)?summe|(?:ins)?gesamt|gesamtergebnis|razem|celkem|toplam"
    r"|итого|всего|合计|总计|合計|σ"
    r"|all(?: (?:groups|cells|sites|wards|routes|trunks|regions|specialties))?$"
)
_LABEL = re.compile(rf"\b(?:{_TOTAL})\b")
_SURE = re.compile(r"(?:sub ?|grand )?totals?|sum|summe|gesamt")
_MEAN_LABEL = re.compile(r"average|mean|avg")
_ADDITIVE = ("traffic", "carried", "rate", "servers")


class _Sum:
    """A running sum of each additive column."""

    def __init__(self) -> None:
        self.rows = 0
        self.values: dict[str, float] = dict.fromkeys(_ADDITIVE, 0.0)

    def add(self, amounts: dict[str, float]) -> None:
        self.rows += 1
        for role, amount in amounts.items():
            self.values[role] += amount

    def matches(self, amounts: dict[str, float], *, rounded: bool) -> list[bool]:
        """Whether each amount is this sum, but for the rounding of the numbers shown."""
        matches = []
        for role, amount in amounts.items():
            exact = self.values[role]
            step = _last_digit(amount)
            slack = min(step * (self.rows + 1) / 2, exact / 100) if rounded or step < 1 else 0
            matches.append(self.rows > 0 and abs(amount - exact) <= slack + 1e-9 * exact)
        return matches


def groups_of(table: Table, values: Values, certain: set[int]) -> list[Row]:
    """The rows that are groups. Those whose numbers are in `certain` are known to be."""
    roles = [role for role in _ADDITIVE if role in table.columns]
    labels = {
        row.number: label
        for row in table.rows
        if row.number not in certain and (label := _label(table, row)) is not None
    }
    if not labels or len(table.rows) == 1:
        return table.rows

    def amounts(row: Row) -> dict[str, float]:
        return {role: values.amount(row, role) for role in roles if not values.is_blank(row, role)}

    # A total may stand above or below what it adds up: a section, or the whole table.
    unlabelled, following = _Sum(), {}
    section = _Sum()
    for row in table.rows:
        if row.number in labels:
            section = following[row.number] = _Sum()
        else:
            numbers = amounts(row)
            section.add(numbers)
            unlabelled.add(numbers)

    groups, above, section = [], _Sum(), _Sum()
    for row in table.rows:
        if row.number in labels:
            sums = [section, above, unlabelled, following[row.number]]
            if _is_summary(table, row, labels, amounts(row), sums):
                section = _Sum()
                continue
        groups.append(row)
        numbers = amounts(row)
        above.add(numbers)
        section.add(numbers)
    return groups


def _label(table: Table, row: Row) -> str | None:
    """The words that may mark the row as a summary. A missing name counts as one."""
    name = table.columns.get("name")
    unnamed = name is not None and row.cell(name) == ""
    for column in (name, 0):
        cell = row.cell(column)
        if isinstance(cell, str) and not cell[:1].isdigit():
            label = words(cell)
            if _LABEL.search(label) or _MEAN_LABEL.fullmatch(label):
                return label
    return "" if unnamed else None


def _is_summary(
    table: Table, row: Row, labels: dict[int, str], amounts: dict[str, float], sums: list[_Sum]
) -> bool:
    label = labels[row.number]
    bare = _LABEL.fullmatch(label) is not None
    if not amounts:
        return bare and row is table.rows[-1]  # a formula that was never calculated
    if _MEAN_LABEL.fullmatch(label):
        return any(
            total.rows > 1
            and all(
                abs(amount - total.values[role] / total.rows) <= _last_digit(amount) / 2
                for role, amount in amounts.items()
            )
            for total in sums
        )
    # "Total Oil" may well have the same numbers as the one group before it, but among other
    # totals "North total" is the subtotal of a section of one.
    subtotal = "subtotal" in label or (label.endswith(" total") and len(labels) > 1)
    sums = [total for total in sums if total.rows > (0 if bare or subtotal else 1)]
    if any(all(total.matches(amounts, rounded=bare)) for total in sums):
        return True
    for total in sums:
        matches = total.matches(amounts, rounded=bare)
        near = [math.isclose(amounts[role], total.values[role], rel_tol=0.1) for role in amounts]
        # Somme and Soma are places too, but "Total" is hardly ever a group.
        if (total.rows > 1 and (all(near) or (bare and any(matches)))) or _SURE.fullmatch(label):
            role = list(amounts)[matches.index(False)]
            raise table.error(
                row,
                role,
                f"this looks like a total, but the groups add up to {total.values[role]:.10g}, not "
                f"{amounts[role]:.10g}: delete the row, or rename it if it is a group",
            )
    return False


def _last_digit(amount: float) -> float:
    """The value of the last decimal place in use, such as 0.01 for 7.25, and at most 1."""
    return 10.0 ** min(0, int(Decimal(repr(amount)).normalize().as_tuple().exponent))
