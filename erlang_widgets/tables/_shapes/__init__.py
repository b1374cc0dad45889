"""Groups, periods and events to a Problem, and the saved plan."""

from ._plan import WHOLE_COLUMN as WHOLE_COLUMN
from ._plan import SavedPlan as SavedPlan
from ._plan import require_known_version as require_known_version
from ._totals import groups_of as groups_of
from ._write import frontier_csv as frontier_csv
from ._write import plan_csv as plan_csv
