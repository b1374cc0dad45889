"""Pickles name the module that held a class when they were made. These names still lead to it."""

import sys

from .. import _basics, _erlang

for _old, _new in {"_erlang": _erlang, "_simulation": _erlang, "_types": _basics}.items():
    sys.modules[f"{__package__}.{_old}"] = _new
