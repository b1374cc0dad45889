"""`python -m tests.core.sweep COUNT` checks COUNT awkward problems each, real and whole."""

import sys
import warnings

import numpy as np

from tests.core.checks import check_everything
from tests.core.problems import awkward_problem

if __name__ == "__main__":
    warnings.simplefilter("error")
    count, failures = int(sys.argv[1]) if sys.argv[1:] else 5000, 0
    for seed in range(count):
        for integer in (False, True):
            try:
                check_everything(
                    awkward_problem(seed, integer=integer), np.random.default_rng(seed)
                )
            except Exception as error:
                failures += 1
                print(f"awkward_problem({seed}, integer={integer}): {error!r:.200}", flush=True)
    print(f"{failures} of {2 * count:,} problems failed")
    sys.exit(failures > 0)
