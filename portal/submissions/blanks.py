"""Templates to download, started with what the sender already has."""

from datetime import date
from typing import Any

from portal.accounts.models import Role, User
from portal.market import PERIODS, TRANSFER_LIMITS
from portal.registry.models import Contract, agents_of
from portal.submissions import checks
from portal.submissions.calc.declarations import declaration_tables
from portal.submissions.calc.matching import PARTIES, Declaration
from portal.submissions.form_declarations import standing_declarations
from portal.submissions.models import SubmissionKind
from portal.tables import day as schemas
from portal.tables.layouts.declaration_write import write_declaration_file
from portal.tables.layouts.limits import write_limits_file
from portal.tables.layouts.outages import write_outages_file
from portal.tables.write import template, to_csv

FORMS: dict[str, tuple[str, ...]] = dict.fromkeys(SubmissionKind, ("xlsx", "csv")) | {
    SubmissionKind.DECLARATIONS: ("xlsx", "xml", "csv")
}
_LAYOUTS: dict[str, Any] = {"xlsx": "workbook", "xml": "xml", "csv": "table"}


def blank_file(user: User, day: date, kind: str, form: Any, language: str) -> bytes:
    """A template of one kind of file, in the format `form`. Declarations and limits come with the user's rows begun."""
    operator = user.organisation.code
    if kind == SubmissionKind.DECLARATIONS:
        tables = declaration_tables(_starting_declarations(user, day))
        return write_declaration_file(
            _LAYOUTS[form], *tables, operator=operator, date=day, language=language, form=form
        )
    if kind == SubmissionKind.LIMITS:
        names = checks.limits_of(user.area) if user.area else TRANSFER_LIMITS
        grid = schemas.LIMITS.frame((name, period, 0, 0) for name in names for period in PERIODS)
        grid = grid.assign(min_kw=None, max_kw=None, exempt=None)
        return write_limits_file(grid, language) if form == "xlsx" else to_csv(schemas.LIMITS, grid, language)
    if kind == SubmissionKind.OUTAGES and form == "xlsx":
        return write_outages_file(None, operator, day, language)
    by_kind: dict[str, Any] = {
        SubmissionKind.OFFERS: checks.OFFERS,
        SubmissionKind.NATIONAL: schemas.NATIONAL,
        SubmissionKind.OUTAGES: schemas.OUTAGES,
    }
    return template(by_kind[kind], language, form=form)


def _starting_declarations(user: User, day: date) -> list[Declaration]:
    """The declarations that count now, and each of the user's other registered contracts at zero."""
    agents, zeros = agents_of(user), [(period, 0, 0) for period in PERIODS]
    standing = standing_declarations(user, day)
    if standing and user.role == Role.OSOM:
        return standing  # More rows would replace the files of agents that declare for themselves.
    return standing + [
        Declaration(contract.contract, party, contract.values, zeros)
        for contract in Contract.objects.on(day).visible_to(user).exclude(contract__in=[s.contract for s in standing])
        for party in PARTIES
        if getattr(contract, party) in agents
    ]
