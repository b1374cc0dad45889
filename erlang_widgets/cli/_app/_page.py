"""What a visit's kernel runs, in the app's private folder.

The work is stored after every change, under a name that the page keeps in its address. A visit
starts from the work that its address names and stores its own under a new name, so a reload loses
nothing and two tabs never write over each other.
"""

import os
import pickle
import re
import secrets
from pathlib import Path
from urllib.parse import parse_qs

from anywidget import AnyWidget
from IPython.display import display
from traitlets import Unicode

from ... import FrontierWidget
from ._command import START


class Keeper(AnyWidget):
    _esm = Path(__file__).with_name("keeper.js").read_text("utf-8")
    work = Unicode().tag(sync=True)


def show() -> None:
    folder, widget = Path.cwd(), FrontierWidget()
    asked = parse_qs(os.environ.get("QUERY_STRING", "")).get("work", [""])[0]
    if re.fullmatch(r"[0-9a-f]+", asked) and (earlier := folder / f"{asked}.work").exists():
        widget._restore(pickle.loads(earlier.read_bytes()))
    elif start := pickle.loads((folder / START).read_bytes()):
        widget._open(start, undoable=False)

    work = secrets.token_hex(6)

    def store() -> None:
        draft = folder / f"{work}.draft"  # so that a reload never finds half a file
        draft.write_bytes(pickle.dumps(widget._snapshot()))
        draft.replace(draft.with_suffix(".work"))

    store()
    widget._after_change.register_callback(store)
    display(Keeper(work=work), widget)
