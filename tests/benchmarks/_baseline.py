"""The frontier as a capable SciPy user would compute it."""

import numpy as np
from scipy.optimize import minimize
from scipy.optimize.elementwise import find_root
from scipy.special import gammaincc, gammaln

STEP = 1e-5


def gamma_formula(a, x):
    """B = aˣe⁻ᵃ/Γ(x + 1, a)."""
    return np.exp(x * np.log(a) - a - gammaln(x + 1)) / gammaincc(x + 1, a)


def slsqp_frontier(a, kappa, caps):
    """The servers at each of `caps`, which fall from β* to β**."""
    found = find_root(
        lambda x, a, cap: gamma_formula(a, x) - cap, (0.0, kappa), args=(a, caps[:, None])
    )

    def loss(x):
        return a @ gamma_formula(a, x)

    def gradient(x):
        above, below = gamma_formula(a, x + np.array([[STEP], [-STEP]]))
        return a * (above - below) / (2 * STEP)

    total = {"type": "eq", "fun": lambda x: x.sum() - kappa, "jac": np.ones_like}
    x, rows = a / a.sum() * kappa, []
    for floors in found.x:
        x = minimize(
            loss,
            np.maximum(x, floors),
            jac=gradient,
            method="SLSQP",
            bounds=[(floor, None) for floor in floors],
            constraints=total,
            options={"ftol": 1e-12, "maxiter": 500},
        ).x
        rows.append(x)
    return np.array(rows)
