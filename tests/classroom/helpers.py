import nbformat

from erlang_widgets._shipped import EXERCISES, shipped_folder


def master(name):
    return nbformat.read(shipped_folder() / EXERCISES / f"{name}.ipynb", 4)


def role(cell):
    return cell.metadata.get("nbgrader", {})


def sign(notebook, student):
    """Type a student's ID into the sheet."""
    (cell,) = [cell for cell in notebook.cells if 'student=""' in cell.source]
    cell.source = cell.source.replace('student=""', f'student="{student}"')
    return notebook
