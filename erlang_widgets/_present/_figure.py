"""A matplotlib figure that a notebook can show before pyplot has been imported."""

import io

from matplotlib.figure import Figure


class NotebookFigure(Figure):
    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        self.savefig(buffer, format="png", metadata={"Software": None})
        return buffer.getvalue()

    def __repr__(self) -> str:
        # The same as pyplot's figures, whose text a stored notebook may be compared with.
        return super().__repr__().replace(type(self).__name__, "Figure", 1)
