"""What pages and API routes share: finding the outcome that a request names, and sending its files."""

from datetime import date

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404

from portal.accounts.models import User
from portal.archives import zipped
from portal.days import embargo
from portal.tables.folder import day_case_files
from portal.tables.write import to_csv, to_xlsx
from portal.text import Text
from portal.web.downloads import attachment
from portal.web.language import language
from reports.scenarios.models import Scenario
from reports.scenarios.outcome import ScenarioResults
from settlement.ledger.calc.entries import Account
from settlement.statements.daily_reports import ALL, daily_report

NO_EFFECT = Text("Scenario with no commercial effect: {name}", "Escenario sin efectos comerciales: {name}")
DAY_FILES = {
    "results.zip": Text("Results (ZIP)", "Resultados (ZIP)"),
    "case.zip": Text("Case (ZIP)", "Caso (ZIP)"),
    "reports.xlsx": Text("Daily reports (Excel)", "Reportes diarios (Excel)"),
}


def outcome_or_404(user: User, pk: int, day: date | None = None, account: str = "") -> ScenarioResults:
    scenario = get_object_or_404(Scenario.objects.visible_to(user).counted(), pk=pk)
    one_day = get_object_or_404(scenario.days.select_related("run", "job"), date=day) if day else None
    if not account:
        return ScenarioResults(scenario, one_day)
    outcome = ScenarioResults(scenario, one_day, Account.parse(account))
    if not account.isprintable() or not ScenarioResults(scenario, None, outcome.account).effects.exists():
        raise Http404
    return outcome


def comparison_file(outcome: ScenarioResults, extension: str) -> HttpResponse:
    """Every table as a workbook, or the first as CSV."""
    sheets = [(listing.schema, listing.frame) for listing in outcome.listings()]
    letterhead = [NO_EFFECT.format(name=outcome.scenario.name), *([outcome.account.name] if outcome.account else ())]
    content = to_xlsx(sheets, language(), letterhead) if extension == "xlsx" else to_csv(*sheets[0])
    return attachment(content, f"{_stem(outcome)}.{extension}")


def day_file(outcome: ScenarioResults, name: str, user: User) -> HttpResponse:
    """One of `DAY_FILES`."""
    day = outcome.day
    if not (day and day.results and name in DAY_FILES):
        raise Http404
    if name == "reports.xlsx":
        content = daily_report(day.run, ALL, "xlsx", user, day.table, NO_EFFECT.format(name=outcome.scenario.name).es)
    else:
        embargo.require_lifted(day.date, user)
        content = zipped(day_case_files(day.case())) if name == "case.zip" else day.results.read()
    return attachment(content, f"{_stem(outcome)}-{name}")


def _stem(outcome: ScenarioResults) -> str:
    return f"scenario-{outcome.scenario.pk}" + (f"-{outcome.day.date:%Y%m%d}" if outcome.day else "")
