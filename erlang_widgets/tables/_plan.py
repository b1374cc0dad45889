"""The name by which the page knows a saved plan."""

from ._shapes import WHOLE_COLUMN as WHOLE_COLUMN
