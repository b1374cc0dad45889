"""Array work in bounded memory, and the broadcasting of the public Erlang functions."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ._types import Floats

# A float for scalar input and an array otherwise. A union would make every caller narrow it.
Values = Any

_CHUNK = 8192


def slices(count: int, size: int) -> Iterator[slice]:
    """`range(count)` in pieces of `size`."""
    return (slice(first, first + size) for first in range(0, count, size))


def elementwise(
    function: Callable[[Floats, Floats], Floats | tuple[Floats, ...]],
    *,
    outputs: int = 1,
    **arguments: Floats,
) -> Values:
    """Apply `function` to flat chunks of two broadcast `arguments`, as a ufunc would."""
    try:
        first, second = np.broadcast_arrays(*arguments.values())
    except ValueError:
        shapes = " and ".join(f"{name} of shape {a.shape}" for name, a in arguments.items())
        raise ValueError(f"lengths differ: {shapes} do not broadcast together") from None
    result = np.empty((outputs, first.size))
    # A slice of `.flat` copies one chunk only, where `ravel` could copy the whole broadcast.
    ones, others = (a.ravel() if a.flags.c_contiguous else a.flat for a in (first, second))
    with np.errstate(under="ignore"):
        for chunk in slices(first.size, _CHUNK):
            result[:, chunk] = function(ones[chunk], others[chunk])
    shaped = [row.reshape(first.shape) if first.ndim else float(row[0]) for row in result]
    return shaped[0] if outputs == 1 else shaped
