import sys

PROGRAM = [sys.executable, "-m", "erlang_widgets"]
