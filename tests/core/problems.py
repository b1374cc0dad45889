"""Seeded random problems."""

import numpy as np

from erlang_widgets.core import Problem


def log_uniform(rng, low, high, size=None):
    return np.exp(rng.uniform(np.log(low), np.log(high), size))


def ordinary_problem(seed, *, constrained=False):
    """2 to 30 groups, five orders of magnitude of traffic, and κ from 0.1 to 3 times its sum."""
    rng = np.random.default_rng(seed)
    count, least = rng.integers(2, 31), log_uniform(rng, 1e-3, 1)
    traffic = log_uniform(rng, least, least * 1e5, count)
    traffic[:2] = least, least * 1e5
    rng.shuffle(traffic)
    kappa = traffic.sum() * log_uniform(rng, 0.1, 3)
    if not constrained:
        return Problem(traffic, kappa)
    shares = rng.dirichlet(np.sqrt(traffic / traffic.max()) + 0.1) * (rng.random(count) < 0.4)
    weights = log_uniform(rng, 0.1, 10, count)
    return Problem(traffic, kappa, weights=weights, min_servers=0.6 * kappa * shares)


def awkward_problem(seed, *, integer):
    """Anywhere in the stated range, with a liking for ties, zeros and tight minimums."""
    rng = np.random.default_rng(seed)
    count = rng.choice([1, 2, 2, 3, 3, 4, 6, 12, 30])
    largest = 1e4 if integer and rng.random() < 0.95 else 1e7
    traffic = log_uniform(rng, *np.sort(log_uniform(rng, 1e-6, largest, 2)), count)
    match rng.integers(8):
        case 0:
            traffic = rng.choice(traffic[:3], count)
        case 1:
            traffic = rng.choice(traffic[:2], count) * (1 - 2e-16 * rng.integers(0, 5, count))
        case 2:
            traffic = traffic[0] * (1 - log_uniform(rng, 1e-15, 1e-2) * rng.random(count))
        case 3:
            traffic[1:] *= rng.random(count - 1) < 0.6
        case 4:
            traffic = np.ceil(traffic)
    match rng.integers(6):
        case 0:
            kappa = log_uniform(rng, 1e-9, 1e7)
        case 1:
            kappa = traffic.sum() * log_uniform(rng, 1e-3, 100)
        case 2:
            kappa = traffic.sum() + rng.uniform(0, 4) * np.sqrt(traffic).sum()
        case _:
            kappa = traffic.sum() * log_uniform(rng, 0.1, 3)
    kappa = min(kappa, 1e7 * np.count_nonzero(traffic))
    kappa = np.ceil(kappa) if integer else kappa
    spread = rng.choice([2, 10, 1e6])
    weights = log_uniform(rng, 1 / spread, spread, count) if rng.random() < 0.4 else None
    if weights is not None and rng.random() < 0.3:
        weights = np.ceil(weights)
    minimums = None
    if rng.random() < 0.4:
        share = rng.choice([1, 1 - 1e-12, 1 - 1e-6, rng.random(), rng.random(), rng.random()])
        minimums = share * kappa * rng.dirichlet(np.ones(count))
        minimums *= rng.random(count) < rng.choice([0.5, 1])
        minimums = np.minimum(np.floor(minimums) if integer else minimums, 1e7)
    return Problem(traffic, kappa, integer=integer, weights=weights, min_servers=minimums)
