"""Traffic models. Under each, blocking is the share of a group's fresh demand that is not served.

`__all__` is public; the rest is for sibling packages.
"""

from ._base import (
    Model as Model,
    Spec as Spec,
    argument_of as argument_of,
    curves_of as curves_of,
    is_per_group as is_per_group,
    lined_up as lined_up,
    occupancy as occupancy,
    pooled as pooled,
    rearranged as rearranged,
    spec_of as spec_of,
)
from ._curves import Curves as Curves
from ._erlang_b import ErlangB

__all__ = ["ErlangB"]

KINDS: dict[str, type[Model]] = {spec_of(kind).key: kind for kind in (ErlangB,)}
