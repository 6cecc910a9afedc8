"""`istmo.package` and `istmo.check_package`: a day's predispatch in the layout that EOR publishes (PUB004)."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import pandas as pd

from istmo.cases import FilePath, path_of
from istmo.results import Calculation, all_unread
from portal.exact import usd
from portal.progress import Progress, share_of, silent
from portal.tables import bounds
from portal.tables.day import INPUTS
from portal.tables.decode import content_of
from portal.tables.folder import read_day_case
from portal.text import Text
from reports.eor_packages.calc import check
from reports.eor_packages.calc.check import Findings, Given
from reports.eor_packages.calc.tables import COMPARISON, DIFFERENCES, OUTCOMES
from settlement.charges.calc.tables import CHARGES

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


class PackageComparison(Calculation):
    """The charges that follow from a package, beside those in EOR's reports."""

    charges: pd.DataFrame
    comparison: pd.DataFrame
    differences: int
    """How many lines differ."""
    summary: list[str]
    """The totals, and the first lines that differ."""


def package(case: FilePath, *, language: str = "en", progress: Progress = silent) -> Calculation:
    """Clear the day in a folder and lay it out as EOR's package, as `istmo package` does.

    The result has no tables, and one zip in `files`. Raises `BadInput` or `RunFailed`.
    """
    from auctions.predispatch.calc.run import predispatch
    from reports.eor_packages.calc.writer import write_package
    from settlement.daily.calc.reports import ReportedDay

    with all_unread() as reading:
        cleared = predispatch(read_day_case(path_of(case)), share_of(progress, 0, 0.3))
    day = ReportedDay(
        cleared.admitted.date, lambda schema: getattr(cleared.admitted if schema in INPUTS else cleared, schema.name)
    )
    name, content = write_package(day, progress=share_of(progress, 0.3, 1))
    return Calculation({name: content}, (), reading.unread, (), language)


def check_package(
    package: FilePath,
    agent: str = "",
    *,
    reports: FilePath | Iterable[FilePath] = (),
    rights: FilePath | None = None,
    language: str = "en",
    progress: Progress = silent,
) -> PackageComparison:
    """Compute TPNC, CMORC and rent from EOR's package and compare them with its reports, as `istmo package-check` does.

    With no `agent`, it is every agent's. Rent needs the table of `rights`. Raises `BadInput`.
    """
    paths = [reports] if isinstance(reports, str) or not isinstance(reports, Iterable) else reports
    archive, reported = _given(path_of(package), bounds.PACKAGE_BYTES), [_given(path_of(path)) for path in paths]
    held = _given(path_of(rights)) if rights else None
    with all_unread() as reading:
        findings = check.check_package(archive, agent.strip(), reported, held, progress)
    compared = PackageComparison(findings.files(), (CHARGES, COMPARISON), reading.unread, findings.warnings, language)
    compared.differences = findings.differences
    compared.summary = [line.in_language(language) for line in _summary(findings)]
    return compared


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
