"""Groups, periods and events to a Problem, and the saved plan."""

from ._plan import (
    WHOLE_COLUMN as WHOLE_COLUMN,
    SavedPlan as SavedPlan,
    require_known_version as require_known_version,
)
from ._totals import groups_of as groups_of
from ._write import frontier_csv as frontier_csv, plan_csv as plan_csv
