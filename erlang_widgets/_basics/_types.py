"""Array types, and the solvers' one exception."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Indices = NDArray[np.intp]  # 32 bits in a browser
Bools = NDArray[np.bool_]


class ConvergenceError(RuntimeError):
    """An iteration did not reach its tolerance, so there is no answer to trust."""
