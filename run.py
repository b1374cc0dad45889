"""Set up a private environment in .venv, then launch or test the project. It needs only Python.

python run.py              open the notebooks in JupyterLab
python run.py COMMAND ...  any command of erlang-widgets: lab, app, solve, exercises
python run.py test ...     run the tests and the notebooks; further arguments go to pytest
python run.py check        run ruff, mypy and import-linter
python run.py benchmark    measure speed and memory
python run.py refresh ...  store fresh outputs in the shipped notebooks
"""

import hashlib
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(PROGRAMS / "python")

# The arguments for Python in each step of a contributor's command.
TASKS = {
    "test": [["-m", "pytest", "--nbval", "--nbval-sanitize-with", "tests/nbval.cfg"]],
    "check": [
        ["-m", "ruff", "check"],
        ["-m", "ruff", "format", "--check"],
        ["-m", "mypy"],
        ["tools/check_imports.py"],
    ],
    "benchmark": [["-m", "tests.benchmarks"]],
    "refresh": [["tools/refresh_notebooks.py"]],
}


def install(extra: str) -> None:
    """Install the project with `extra`, unless that was done from this very pyproject.toml."""
    stamp = ENVIRONMENT / f"installed-{extra}"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing into {ENVIRONMENT}. The first time takes a few minutes.", file=sys.stderr)
    if not any(PROGRAMS.glob("pip*")):
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, "--editable", f".[{extra}]"], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed, for the reason above. Run this again to retry.")
    stamp.write_text(wanted)


def python(arguments: list[str], folder: Path | None = None) -> int:
    """Run the environment's Python, which gets Ctrl+C and any request to end."""
    path = os.pathsep.join([str(PROGRAMS), os.environ.get("PATH", "")])
    child = subprocess.Popen([PYTHON, *arguments], cwd=folder, env={**os.environ, "PATH": path})
    signal.signal(signal.SIGINT, lambda *_: None)  # the terminal sends it to the child as well
    signal.signal(signal.SIGTERM, lambda *_: child.terminate())
    return child.wait()


def main(arguments: list[str]) -> int:
    if arguments[:1] in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    if sys.version_info < (3, 11):  # noqa: UP036 (this file is run before anything is installed)
        sys.exit(f"erlang-widgets needs Python 3.11 or later, not {sys.version.split()[0]}.")
    if not arguments or arguments[0] not in TASKS:
        install("lab")
        return python(["-m", "erlang_widgets", *arguments])
    install("test")
    for step in TASKS[arguments[0]]:
        if status := python([*step, *arguments[1:]], ROOT):
            return status
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
