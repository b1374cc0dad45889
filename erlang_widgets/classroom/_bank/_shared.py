"""What several sheets say or compute."""

import numpy as np
from numpy.typing import ArrayLike

from ..._basics import Floats
from ...core import erlang_b_derivatives

THREE_DIGITS = 0.006  # a relative tolerance that any value rounded to three digits meets

ROUNDED_DOWN = "You rounded the servers down, which misses the target. Always round them up."
NO_TRAFFIC_FACTOR = "You left out the traffic. B′ counts blocking, and −a·B′ counts erlangs."


def gain(traffic: ArrayLike, servers: ArrayLike) -> Floats:
    return -np.asarray(traffic, float) * erlang_b_derivatives(traffic, servers).d_servers
