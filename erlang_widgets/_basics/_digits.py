"""Numbers in digits for people to read, including numbers too small for a float."""

import math
from decimal import Decimal

from ._checks import WIDE_DECIMALS

_LOG_SMALLEST_NORMAL = -708.0
_ROWS_SHOWN = 30


def from_log(log_value: float) -> float | Decimal:
    """exp(`log_value`), as a Decimal where a float would underflow."""
    if log_value > _LOG_SMALLEST_NORMAL or log_value == -math.inf:
        return math.exp(log_value)
    return Decimal(log_value).exp(WIDE_DECIMALS)


def number(value: float | Decimal, digits: int = 4) -> str:
    """`value` to `digits` significant digits, with an exponent only if it is tiny or huge."""
    if value and not 1e-4 <= abs(float(value)) < 1e15:
        mantissa, exponent = f"{value:.{max(digits - 2, 1)}e}".split("e")
        return f"{mantissa.rstrip('0').rstrip('.')}e{int(exponent)}"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(float(value))))) if value else 0
    text = f"{value + 0:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def signed(servers: float) -> str:
    """A change of servers, with its sign, to two decimals at most."""
    text = f"{servers:+,.2f}".rstrip("0").rstrip(".")
    return "0" if text[1:] == "0" else text


def amount(log_value: float, digits: int = 4) -> str:
    """The number whose log is `log_value`."""
    return number(from_log(log_value), digits)


def percent(log_fraction: float, digits: int = 4) -> str:
    """A fraction as a percentage, or below one in a million as a fraction with an exponent."""
    if -math.inf < log_fraction < math.log(1e-6):
        return amount(log_fraction, digits)
    return f"{number(100 * math.exp(log_fraction), digits)}%"


def shown_rows(count: int, most: int = _ROWS_SHOWN) -> list[int | None]:
    """The rows to print of `count`, with None where some are left out."""
    if count <= most:
        return list(range(count))
    return [*range(most // 2), None, *range(count - most // 2, count)]
