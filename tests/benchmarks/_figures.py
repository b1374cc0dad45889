"""A measured figure and its target."""

from typing import NamedTuple


class Figure(NamedTuple):
    label: str
    value: float
    target: float | None = None
    at_least: bool = False

    @property
    def met(self):
        if self.target is None:
            return True
        return self.value >= self.target if self.at_least else self.value <= self.target

    def __str__(self):
        line = f"{self.label:<72}{self.value:>9.3g}"
        if self.target is None:
            return line
        bound = f"{'at least' if self.at_least else 'at most'} {self.target:g}"
        return f"{line}  {bound:<15}{'ok' if self.met else 'MISSED'}"
