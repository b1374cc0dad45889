"""B itself from the incomplete gamma function, several times quicker than the integral.

    B = p/Q(x + 1, a),        p = aˣe⁻ᵃ/x!

As usually written this loses digits in p, whose log is a small difference of large terms, and is
0/0 in overload. Here p comes from Stirling's series with the difference taken exactly, and
overload has a continued fraction. It gives neither derivatives nor the digits of 1 − B.
"""

import numpy as np

from .._basics import Floats
from . import _integral

_OVERLOAD = 4.0  # (a − x)/√a beyond which the continued fraction takes over
_FRACTION_TERMS = 32
_LONG_SERIES = 1e5  # above this traffic SciPy cuts its series for Q short, beyond 4 √a to spare
_STIRLING_FROM = 16.0
_STIRLING = (1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188)


def blocking(traffic: Floats, x: Floats) -> Floats:
    """B for flat, unchecked arrays."""
    a = traffic if traffic.all() else np.where(traffic > 0, traffic, 1.0)
    shortfall, band = a - x, _OVERLOAD * np.sqrt(a)
    overloaded = shortfall > band
    vast = (a > _LONG_SERIES) & (shortfall < -band)
    ordinary, few = ~(overloaded | vast), x < _STIRLING_FROM
    result = np.empty_like(a)
    for method, where in (
        (_with_few_servers, ordinary & few),
        (_with_many_servers, ordinary & ~few),
        (_in_overload, overloaded),
        (_by_integral, vast),
    ):
        if (part := np.flatnonzero(where)).size:
            result[part] = method(a[part], x[part])
    result[x == 0] = 1.0
    return np.minimum(result, traffic > 0)


def log_poisson(a: Floats, x: Floats) -> Floats:
    """ln p, for unchecked arrays of one shape with a > 0 and real x ≥ 0."""
    from scipy.special import gammaln

    log_p = x * np.log(a) - a - gammaln(x + 1.0)
    cancels = (x >= _STIRLING_FROM) & (x < 3.0 * a) & (a < 3.0 * x)
    if cancels.any():
        a, x = a[cancels], x[cancels]
        log_p[cancels] = -_stirling_exponent(a, x) - 0.5 * np.log(2.0 * np.pi * x)
    return log_p


def _with_few_servers(a: Floats, x: Floats) -> Floats:
    from scipy.special import gamma, gammaincc

    return a**x / (np.exp(a) * gamma(x + 1.0) * gammaincc(x + 1.0, a))


def _with_many_servers(a: Floats, x: Floats) -> Floats:
    from scipy.special import gammaincc

    a = np.maximum(a, 1e-100)  # B is 0 in floats either way, and x/a cannot overflow
    return np.exp(-_stirling_exponent(a, x)) / (np.sqrt(2.0 * np.pi * x) * gammaincc(x + 1.0, a))


def _stirling_exponent(a: Floats, x: Floats) -> Floats:
    """−ln(p·√(2πx))."""
    surplus = x - a
    deviance = _integral.deviance(a, x, surplus, np.log1p(surplus / a))
    return deviance + _integral.polynomial(_STIRLING, 1.0 / (x * x)) / x


def _in_overload(a: Floats, x: Floats) -> Floats:
    """a·B = a − x + T₁, where Tₖ = k(x + 1 − k) / (a − x + 2k + Tₖ₊₁)."""
    shortfall, tail = a - x, np.zeros_like(a)
    for k in range(_FRACTION_TERMS, 0, -1):
        tail = k * (x - (k - 1)) / (shortfall + 2 * k + tail)
    return (shortfall + tail) / a


def _by_integral(a: Floats, x: Floats) -> Floats:
    return np.exp(_integral.log_b(a, x))
