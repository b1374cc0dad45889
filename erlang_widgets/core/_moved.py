"""A pickle names the module that held each class or function. Released names still lead there."""

import sys

from .. import _basics, _erlang

sys.modules[f"{__package__}._types"] = _basics
for _old in ("_erlang", "_inverses", "_simulation"):
    sys.modules[f"{__package__}.{_old}"] = _erlang
