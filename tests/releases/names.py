"""The modules and public names of a source tree. Each release keeps its list, in `<version>.names`."""

import ast

from hatch_build import PACKAGES


def sources(root, folders=PACKAGES):
    """Each module's dotted path, with its file."""
    files = (file for folder in folders for file in sorted((root / folder).rglob("*.py")))
    return {".".join(file.relative_to(root).with_suffix("").parts).removesuffix(".__init__"): file for file in files}


def _defined(statements):
    for node in statements:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.With):
            yield from _defined(node.body)
        elif isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "__all__":
            yield from ast.literal_eval(node.value)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            names = (name for name in ast.walk(node.targets[0] if isinstance(node, ast.Assign) else node.target))
            yield from (name.id for name in names if isinstance(name, ast.Name) and isinstance(name.ctx, ast.Store))


def listed(root):
    """A line for each module: its path, and then the public names that it defines."""
    lines = []
    for module, file in sources(root).items():
        names = {name for name in _defined(ast.parse(file.read_bytes()).body) if not name.startswith("_")}
        lines.append(" ".join([module, *sorted(names)]) + "\n")
    return "".join(lines)
