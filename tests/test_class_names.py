"""One name, one meaning: a public class is defined once in the source."""

import ast
from collections import defaultdict

from tests.catalogs import ROOT
from tests.releases.names import sources

OF_DJANGO = {
    *("View", "GenericAPIView", "FormView", "TemplateView", "Form", "FilterSet", "Table", "QuerySet"),
    *("CharField", "DateField", "DecimalField", "Migration", "BaseCommand"),
}
"""A page, a route, a form, a field or a listing is named for the thing that it shows, and is not another thing."""
ALLOWED = {
    "Correction": "Two models, whose names are their tables': of the CARN, and of a meter's readings.",
    "Line": "Two models: a line of the network, and a line of the ledger.",
    "OfParty": "Two abstract models: of a party to a filing, and of a party to a payment.",
    "Terms": "A model of the terms of payment, and the terms of a call.",
    "Study": "Two models: of a maintenance request's cuts, and of the regional network.",
    "Network": "`istmo.Network` is the public face of the calculations' own.",
    "Run": "The base of `istmo.Day` and `istmo.Auction` is the public face of a stored run.",
}


def classes():
    """Each class by its dotted path, with its bases: ours by their paths, and a library's by their names."""
    modules = sources(ROOT)
    for module, path in modules.items():
        known = {}
        for node in ast.parse(path.read_text(encoding="utf-8")).body:
            if isinstance(node, ast.ImportFrom) and node.module in modules:
                known |= {alias.asname or alias.name: f"{node.module}.{alias.name}" for alias in node.names}
            elif isinstance(node, ast.ClassDef):
                bases = (ast.unparse(base).partition("[")[0].partition(".") for base in node.bases)
                paths = {known[one] + dot + rest if one in known else rest or one for one, dot, rest in bases}
                known[node.name] = f"{module}.{node.name}"
                yield known[node.name], paths


def test_no_two_public_classes_share_a_name():
    bases_of, shown = dict(classes()), {*OF_DJANGO, "portal.web.pages.Guarded"}
    while more := {path for path, bases in bases_of.items() if bases & shown} - shown:
        shown |= more
    homes = defaultdict(list)
    for module, _, name in (path.rpartition(".") for path in bases_of if path not in shown):
        homes[name].append(module)
    twice = {name: modules for name, modules in homes.items() if len(modules) > 1 and not name.startswith("_")}
    assert {name: modules for name, modules in twice.items() if name not in ALLOWED} == {}
    assert ALLOWED.keys() - twice.keys() == set()
