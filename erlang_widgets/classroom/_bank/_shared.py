"""What several sheets say or compute."""

import numpy as np
from numpy.typing import ArrayLike

from ..._basics import Floats
from ...core import carried_traffic, erlang_b, erlang_b_derivatives, log_erlang_b, lost_traffic
from .._bans import Ban

THREE_DIGITS = 0.006  # a relative tolerance that any value rounded to three digits meets

ROUNDED_DOWN = "You rounded the servers down, which misses the target. Always round them up."
NO_TRAFFIC_FACTOR = "You left out the traffic. B′ counts blocking, and −a·B′ counts erlangs."
SWAPPED = "The traffic and the servers are swapped. The traffic comes first, as in B(a, x)."

NO_LIBRARY = Ban("everything in `ew`.")
# They evaluate B for given traffic and servers, and so solve no problem for a student.
FORMULAS = (erlang_b, log_erlang_b, lost_traffic, carried_traffic, erlang_b_derivatives)


def gain(traffic: ArrayLike, servers: ArrayLike) -> Floats:
    return -np.asarray(traffic, float) * erlang_b_derivatives(traffic, servers).d_servers
