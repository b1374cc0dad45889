collect_ignore_glob = ["*.py"]  # `python -m tests.benchmarks` runs these
