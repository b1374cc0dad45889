"""ln B and its derivatives in the servers, at a cost that does not grow with the servers.

With traffic a and servers x, put t = ln(1 + z) in the paper's (3) and integrate by parts:

    1/B = 1 + x·J,        J = ∫₀^∞ exp(x·t − a·(eᵗ − 1)) dt.

Keeping the 1 outside the integral leaves 1 − B accurate when B is nearly 1. The integrand is
log-concave, so one fixed rule on the window around its peak gives J, and its first two moments
give the derivatives. Inputs are float arrays of one shape with a > 0 and x ≥ 0, unchecked.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._basics import Floats, Ints, slices
from ._quadrature import Rule, gauss_legendre

_DEPTH = 36.0  # the window ends where the integrand is below e⁻³⁶ of its peak
_BLOCK = 512  # values integrated together: their nodes stay in the processor's cache
_NARROW_RULE = gauss_legendre(44)
# Light traffic gives a long plateau that ends in a cliff, so the panels shrink towards the cliff.
_WIDE_RULE = gauss_legendre(32, (0.0, 0.55, 0.85, 1.0))
_WIDE = 6.0
_TINY_TRAFFIC = 1e-18  # below this, B is proportional to aˣ to the last bit
_OVERLOAD = 10.0  # (a − x)/√a beyond which the continued fraction takes over
_FRACTION_TERMS = 16
_ARTANH = [1 / k for k in range(3, 55, 2)]  # (artanh v − v)/v³ in powers of v², for |v| ≤ ½


class LogTerms(NamedTuple):
    """What Newton's method needs of one group, all finite where B underflows."""

    log_b: Floats
    mean: Floats  # −(ln B)′
    variance: Floats  # −(ln B)″
    log_gain: Floats  # ln(−a·B′): the log of the traffic that a server more saves
    gain_decay: Floats  # −(log_gain)′, which is −B″/B′


def log_b(traffic: Floats, servers: Floats) -> Floats:
    """ln B alone."""
    (a, shift), x = _lifted(traffic.ravel()), servers.ravel()
    peak, _, _, _, sums = _integrate(a, x)
    log_blocking = 0.0 - peak - np.log1p(x * sums[0] + np.expm1(-peak)) - x * shift
    return log_blocking.reshape(traffic.shape)


def log_terms(traffic: Floats, servers: Floats) -> LogTerms:
    """ln B, the marginal gain, and their slopes."""
    (a, shift), x = _lifted(traffic.ravel()), servers.ravel()
    peak, mode, left, width, (area, first, second) = _integrate(a, x)
    centre = first / area
    mu = mode - left + width * centre  # mean and variance of t under J's integrand
    sigma2 = width * width * (second / area - centre * centre)

    excess = x * area + np.expm1(-peak)
    log_blocking = 0.0 - peak - np.log1p(excess)
    q = area / (1.0 + excess)  # B·J
    served = x * q  # 1 − B
    mean = q + served * mu
    variance = np.exp(log_blocking) * mu * (q + mean) - q * q + served * sigma2
    log_blocking -= x * shift
    mean += shift
    log_gain = log_blocking + np.log(a * mean) - shift
    gain_decay = mean - variance / mean

    deep = _overloaded(a, x)
    if deep.size:
        _, slope, curvature = _idle_fraction(a[deep], x[deep])
        log_gain[deep] = np.log1p(-slope)
        gain_decay[deep] = curvature / (1.0 - slope)
    terms = (log_blocking, mean, variance, log_gain, gain_decay)
    return LogTerms(*(term.reshape(traffic.shape) for term in terms))


def idle_servers(traffic: Floats, servers: Floats, log_blocking: Floats) -> Floats:
    """x − a·(1 − B), the mean number of idle servers, in whichever form cancels least."""
    a, x, log = traffic.ravel(), servers.ravel(), log_blocking.ravel()
    idle = np.where(log > -0.7, x + a * np.expm1(log), (x - a) + a * np.exp(log))
    deep = _overloaded(a, x)
    if deep.size:
        idle[deep] = _idle_fraction(a[deep], x[deep])[0]
    return idle.reshape(traffic.shape)


def deviance(a: Floats, x: Floats, surplus: Floats, log_ratio: Floats) -> Floats:
    """x·`log_ratio` − `surplus`, which are ln(x/a) and x − a; by a series where the two cancel."""
    result = x * log_ratio - surplus
    close = np.flatnonzero(np.abs(surplus) > 64.0)
    if close.size:
        close = close[x[close] < 3.0 * a[close]]
        v = surplus[close] / (x[close] + a[close])
        tail = polynomial(_ARTANH, v * v)
        result[close] = v * (surplus[close] + 2.0 * x[close] * v * v * tail)
    return result


def polynomial(coefficients: Sequence[float], z: Floats) -> Floats:
    """Horner's rule in place, with the constant term first."""
    total = np.full_like(z, coefficients[-1])
    for coefficient in coefficients[-2::-1]:
        total *= z
        total += coefficient
    return total


def _lifted(a: Floats) -> tuple[Floats, Floats]:
    """The traffic raised to `_TINY_TRAFFIC`, which bounds the window, and the log of the raise."""
    lifted = np.maximum(a, _TINY_TRAFFIC)
    return lifted, np.log(lifted) - np.log(a)


def _integrate(a: Floats, x: Floats) -> tuple[Floats, Floats, Floats, Floats, Floats]:
    """Integrate over t = mode − left + width·u for u in [0, 1], with e^peak factored out.

    Returns peak, mode, left, width and the integrals of 1, u and u² under the integrand.
    """
    top = np.maximum(a, x)
    surplus = top - a
    mode = np.log1p(surplus / a)
    peak = deviance(a, x, surplus, mode)

    # About the mode the exponent is x·s − top·(eˢ − 1). Both bounds err on the wide side.
    ratio = _DEPTH / top
    left = np.minimum(mode, 0.5 * (ratio + np.sqrt(ratio * (ratio + 8.0))))
    fill = x / top
    right = 2.0 * ratio / (1.0 - fill + np.sqrt((1.0 - fill) ** 2 + 2.0 * ratio))
    right = np.log1p(ratio + fill * right)
    right = np.log1p(ratio + fill * right)
    width = left + right

    wide = width > _WIDE
    if wide.any():
        sums = np.empty((3, a.size))
        for rule, part in ((_NARROW_RULE, ~wide), (_WIDE_RULE, wide)):
            sums[:, part] = _sum_nodes(rule, x[part], top[part], left[part], width[part])
    else:
        sums = _sum_nodes(_NARROW_RULE, x, top, left, width)
    return peak, mode, left, width, sums * width


def _sum_nodes(rule: Rule, x: Floats, top: Floats, left: Floats, width: Floats) -> Floats:
    sums = np.empty((3, x.size))
    placement = np.array([width, -left])
    for block in slices(x.size, _BLOCK):
        s = rule.nodes @ placement[:, block]
        growth = np.expm1(s)
        growth *= top[block]
        s *= x[block]
        s -= growth
        sums[:, block] = rule.moments @ np.exp(s, out=s)
    return sums


def _overloaded(a: Floats, x: Floats) -> Ints:
    return np.flatnonzero(a - x > _OVERLOAD * np.sqrt(a))


def _idle_fraction(a: Floats, x: Floats) -> tuple[Floats, Floats, Floats]:
    """The idle servers T₁ = a·B − (a − x), and two derivatives in x, for deep overload.

    There the integral's B″ is a difference of nearly equal moments. The continued fraction
    Tₖ = k(x + 1 − k) / (a − x + 2k + Tₖ₊₁), differentiated term by term, has no such loss.
    """
    shortfall = a - x
    value = slope = curvature = np.zeros_like(a)
    for k in range(_FRACTION_TERMS, 0, -1):
        below, fall = shortfall + 2 * k + value, 1.0 - slope
        value = k * (x - (k - 1)) / below
        slope = (k + value * fall) / below
        curvature = (2.0 * slope * fall - value * curvature) / below
    return value, slope, curvature
