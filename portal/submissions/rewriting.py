"""Declarations made in the portal. Each is written as a file and sent like any other, so it too has an original."""

from datetime import date, timedelta

from portal.accounts.models import Role, User
from portal.problems import Refused
from portal.registry.models import Contract
from portal.submissions import counting
from portal.submissions.declarations import declaration_tables
from portal.submissions.matching import Statement
from portal.submissions.models import Declared, Kind, Submission
from portal.submissions.receiving import submit
from portal.tables.layouts.declaration_write import write_declaration_file
from portal.text import Text

_NOTHING = Text(
    "There is no declaration of {day:%d/%m/%Y} whose contracts are still valid.",
    "No hay una declaración del {day:%d/%m/%Y} con contratos aún vigentes.",
)


def standing_statements(user: User, day: date) -> list[Statement]:
    """What counts for an agent, or what an OS/OM last sent, less any contract that is no longer registered."""
    if user.role == Role.AGENT:
        code = user.organisation.code
        rows = Declared.objects.filter(submission=counting.files_by_agent(day, Kind.DECLARATIONS).get(code), agent=code)
    else:
        own = [file for file in counting.last_files(day, Kind.DECLARATIONS) if file.organisation == user.organisation]
        rows = Declared.objects.filter(submission__in=own)
    return _valid_on(day, counting.as_statements(rows))


def copy_day_before(user: User, day: date, retry_key: str = "") -> Submission:
    before = day - timedelta(days=1)
    if not (statements := _valid_on(day, standing_statements(user, before))):
        raise Refused(_NOTHING.format(day=before))
    return _send(user, day, statements, retry_key)


def redeclare(user: User, day: date, contract: str, statements: list[Statement]) -> Submission:
    """Replace one contract in what stands, and keep the others."""
    others = [statement for statement in standing_statements(user, day) if statement.contract != contract]
    return _send(user, day, others + statements)


def _valid_on(day: date, statements: list[Statement]) -> list[Statement]:
    contracts = Contract.objects.on(day).filter(contract__in=[statement.contract for statement in statements])
    registered = {contract.contract: contract.values for contract in contracts}
    return [s for s in statements if s.holds_under(registered)]


def _send(user: User, day: date, statements: list[Statement], retry_key: str = "") -> Submission:
    content = write_declaration_file("table", *declaration_tables(statements), date=day, form="csv")
    return submit(user, day, Kind.DECLARATIONS, content, f"portal-{day}.csv", retry_key)
