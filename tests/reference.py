"""The Erlang function in 40 digits, from the paper's integral (3) and nothing of the package."""

from typing import NamedTuple

import mpmath as mp


class Exact(NamedTuple):
    log_b: mp.mpf
    value: mp.mpf
    d_servers: mp.mpf
    d2_servers: mp.mpf
    d_traffic: mp.mpf
    carried: mp.mpf


def exact(traffic, servers):
    with mp.workdps(45):
        a, x = mp.mpf(float(traffic)), mp.mpf(float(servers))
        mode = max(0, mp.log((x + 1) / a))

        def exponent(t):
            return (x + 1) * t - a * mp.expm1(t)

        peak = exponent(mode)
        scale = 1 / (mp.sqrt(max(a, x + 1)) + max(0, a - x - 1))
        cuts = [mode]
        for sign in (1, -1):
            for k in range(40):
                cut = max(0, mode + sign * scale * 2**k)
                cuts.append(cut)
                if cut == 0 or exponent(cut) < peak - 110:
                    break
        cuts = sorted(set(cuts))
        weights = {}

        def moment(power):
            def integrand(t):
                if t not in weights:
                    weights[t] = mp.exp(exponent(t) - peak) / scale
                return weights[t] * ((t - mode) / scale) ** power

            return mp.quad(integrand, cuts, method="gauss-legendre") * scale ** (power + 1)

        area, first, second = moment(0), moment(1), moment(2)
        mean, variance = mode + first / area, second / area - (first / area) ** 2
        log_b = -peak - mp.log(a * area) if x else mp.mpf(0)
        b = mp.exp(log_b)
        d_traffic = (x / a - 1 + b) * b
        return Exact(log_b, b, -b * mean, b * (mean**2 - variance), d_traffic, -a * mp.expm1(log_b))


def recursion(traffic, servers):
    """B for 0 to `servers` whole servers by Erlang's recursion, in the arithmetic of `traffic`."""
    values = [traffic / traffic]
    for n in range(1, servers + 1):
        values.append(traffic * values[-1] / (n + traffic * values[-1]))
    return values
