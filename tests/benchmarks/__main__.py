"""Run the benchmarks, and print each figure beside its target. The status is 1 after a miss.

A benchmark is a module of this folder whose `measure()` yields figures.
"""

import argparse
import os
import pkgutil
import sys
from importlib import import_module
from pathlib import Path

# Before NumPy loads: idle BLAS threads spin, which would count as CPU time.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[variable] = "1"


def main():
    from ._figures import Figure

    modules = [module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)])]
    benchmarks = [name for name in modules if not name.startswith(("_", "conftest"))]

    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(benchmarks)} (default: all)")
    chosen = parser.parse_args().names or benchmarks
    if unknown := [name for name in chosen if name not in benchmarks]:
        parser.error(f"no benchmark {unknown[0]!r}: choose from {', '.join(benchmarks)}")

    missed = False
    for name in chosen:
        for row in import_module(f".{name}", __package__).measure():
            figure = Figure(*row)
            print(figure, flush=True)
            missed |= not figure.met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
