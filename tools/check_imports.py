"""Run import-linter, with a contract that a package's `__init__.py` is the only way into it."""

import sys
from pathlib import Path

from grimp import ImportGraph
from importlinter import Contract, ContractCheck, output


class Doors(Contract):
    """A module may import only the children of the packages that contain it."""

    def check(self, graph: ImportGraph, verbose: bool) -> ContractCheck:
        trespasses = [
            f"{importer} -> {imported}"
            for importer in sorted(graph.modules)
            for imported in sorted(graph.find_modules_directly_imported_by(importer))
            if not f"{importer}.".startswith(imported.rpartition(".")[0] + ".") and "." in imported
        ]
        return ContractCheck(kept=not trespasses, metadata={"trespasses": trespasses})

    def render_broken_contract(self, check: ContractCheck) -> None:
        for trespass in check.metadata["trespasses"]:
            output.print_error(trespass)


if __name__ == "__main__":
    from importlinter.cli import lint_imports

    sys.path.insert(0, str(Path(__file__).resolve().parent.parent))
    sys.exit(lint_imports(no_cache=True))
