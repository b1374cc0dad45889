"""Run the benchmarks, and print each figure beside its target. The status is 1 after a miss."""

import argparse
import os
import sys

# Before NumPy loads: idle BLAS threads spin, which would count as CPU time.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[variable] = "1"


def main():
    from . import _solver, kernel, slider
    from ._figures import Figure

    names = ("frontier", "whole", "update", "scaling", "erlang")
    benchmarks = {name: getattr(_solver, name) for name in names}
    if sys.platform == "linux":
        benchmarks["kernel"] = kernel.measure
    benchmarks["slider"] = slider.measure

    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(benchmarks)} (default: all)")
    chosen = parser.parse_args().names or list(benchmarks)
    if unknown := [name for name in chosen if name not in benchmarks]:
        parser.error(f"no benchmark {unknown[0]!r}: choose from {', '.join(benchmarks)}")

    missed = False
    for name in chosen:
        for row in benchmarks[name]():
            figure = Figure(*row)
            print(figure, flush=True)
            missed |= not figure.met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
