"""Compute TPNC, CMORC and rent from EOR's predispatch package (PUB004), and compare them with EOR's reports.

Prints the totals and the lines that differ. Exits 1 if any does.
"""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from portal.exact import usd
from portal.progress import terminal_progress
from portal.tables import bounds
from portal.tables.decode import content_of
from portal.tables.folder import write_folder
from portal.text import Text
from reports.eor_packages.calc.check import Findings, Given, check_package
from reports.eor_packages.calc.tables import DIFFERENCES, OUTCOMES

_LINES_SHOWN = 20
_HEADING = Text("{day}, {agent}; a charge is positive", "{day:%d/%m/%Y}, {agent}; un cargo es positivo")
_EVERYBODY = Text("all agents", "todos los agentes")
_COMPUTED = Text("{concept}: {computed} USD in {lines} lines", "{concept}: {computed} USD en {lines} líneas")
_REPORTED = Text("{total}; reported {reported}", "{total}; reportado {reported}")
_LINE = Text(
    "  {agent}, period {period}, {concept}, {place}: computed {computed}, reported {reported}. {outcome}.",
    "  {agent}, periodo {period}, {concept}, {place}: calculado {computed}, reportado {reported}. {outcome}.",
)
_AGREE = Text("All {compared} lines compared agree.", "Las {compared} líneas comparadas coinciden.")
_DIFFER = Text("{count} of the {compared} lines compared differ.", "Difieren {count} de {compared} líneas comparadas.")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "package", type=Path, metavar="PACKAGE", help="PUB004-PRE-YYYYMMDD.zip, or one area's archive or workbook"
    )
    parser.add_argument("--agent", default="", metavar="CODE", help="default: every agent")
    parser.add_argument(
        "--report",
        type=Path,
        nargs="+",
        action="extend",
        default=[],
        metavar="FILE",
        help="TPNC, CMORC or rent reports in EOR's layout, as CSV or Excel",
    )
    parser.add_argument("--rights", type=Path, metavar="FILE", help="a table of rights, to compute their rent")
    parser.add_argument("--out", type=Path, metavar="DIR", help="a folder for charges.csv and comparison.csv")


def run(options: Namespace) -> int:
    package, reports = _given(options.package, bounds.PACKAGE_BYTES), [_given(path) for path in options.report]
    rights = _given(options.rights) if options.rights else None
    with terminal_progress(options.lang) as progress:
        findings = check_package(package, options.agent.strip(), reports, rights, progress)
    if options.out:
        write_folder(options.out, findings.files())
    for warning in findings.warnings:
        print(warning.in_language(options.lang), file=sys.stderr)
    for line in _summary(findings):
        print(line.in_language(options.lang))
    return 1 if findings.differences else 0


def _given(path: Path, limit: int = bounds.FORM_BYTES) -> Given:
    return Given(content_of(path, path.name, limit), path.name)


def _summary(findings: Findings) -> Iterator[Text]:
    yield _HEADING.format(day=findings.date, agent=findings.agent or _EVERYBODY)
    for total in findings.totals():
        line, reported = _COMPUTED.format(computed=usd(total["computed_cents"]), **total), total["reported_cents"]
        yield line if reported is None else _REPORTED.format(total=line, reported=usd(reported))
    differing = findings.comparison[findings.comparison["outcome"].isin(DIFFERENCES)]
    for row in differing.head(_LINES_SHOWN).to_dict("records"):
        computed, reported = ("—" if pd.isna(row[k]) else usd(row[k]) for k in ("amount_cents", "reported_cents"))
        yield _LINE.format(**row | {"outcome": OUTCOMES[row["outcome"]], "computed": computed, "reported": reported})
    if findings.compared:
        yield (_DIFFER if findings.differences else _AGREE).format(
            count=findings.differences, compared=findings.compared
        )
