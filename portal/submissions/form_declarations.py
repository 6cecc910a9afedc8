"""Declarations made in the portal. Each is written as a file and sent like any other, so it too has an original."""

from datetime import date, timedelta

from portal.accounts.models import Role, User
from portal.problems import Refused
from portal.registry.models import Contract
from portal.submissions import current_files
from portal.submissions.calc.declarations import declaration_tables
from portal.submissions.calc.matching import Declaration
from portal.submissions.intake import submit
from portal.submissions.models import Declared, Submission, SubmissionKind
from portal.tables.layouts.declaration_write import write_declaration_file
from portal.text import Text

_NOTHING = Text(
    "There is no declaration of {day:%d/%m/%Y} whose contracts are still valid.",
    "No hay una declaración del {day:%d/%m/%Y} con contratos aún vigentes.",
)


def standing_declarations(user: User, day: date) -> list[Declaration]:
    """The declarations that now count for an agent, or for the agents that an OS/OM has declared for.

    Those whose contract is no longer registered on the same terms are left out.
    """
    if user.role == Role.AGENT:
        agents = {user.organisation.code}
    else:
        agents = {agent for file in _own_files(user, day) for agent in file.agents}
    return _valid_on(day, current_files.counted_declarations(day, agents))


def copy_day_before(user: User, day: date, retry_key: str = "") -> Submission:
    """Declare for a day the same as for the day before.

    An agent repeats all that counted for it. An OS/OM repeats its own file, and then what it typed.
    """
    before = day - timedelta(days=1)
    whole, typed = standing_declarations(user, before), {}
    if user.role != Role.AGENT:
        files = _own_files(user, before)
        whole = _sent([file.pk for file in files if not file.contract], before)
        typed = {(file.agents[0], file.contract): _sent([file.pk], before) for file in files if file.contract}
    whole = _valid_on(day, whole)
    typed = {only: said for only, said in typed.items() if said == _valid_on(day, said) and (said or whole)}
    receipts = [_send(user, day, whole, retry_key)] if whole else []
    receipts += [_send(user, day, said, retry_key and f"{retry_key}:{only}", only) for only, said in typed.items()]
    if not receipts:
        raise Refused(_NOTHING.format(day=before))
    return next((receipt for receipt in receipts if receipt.state != Submission.State.ACCEPTED), receipts[0])


def redeclare(user: User, day: date, contract: str, statements: list[Declaration], agent: str = "") -> Submission:
    """Replace one agent's declaration of one contract, and touch nothing else. With no declarations, withdraw it."""
    agents = [agent] if agent else sorted({declaration.agent for declaration in statements})
    agents = agents or sorted({s.agent for s in standing_declarations(user, day) if s.contract == contract})
    receipts = [
        _send(
            user, day, [declaration for declaration in statements if declaration.agent == code], only=(code, contract)
        )
        for code in agents or [user.organisation.code]
    ]
    return receipts[-1]


def _own_files(user: User, day: date) -> list[current_files.SentFile]:
    return [
        file
        for file in current_files.standing(day, SubmissionKind.DECLARATIONS)
        if file.organisation == user.organisation.pk
    ]


def _sent(receipts: list[int], day: date) -> list[Declaration]:
    return _valid_on(day, current_files.as_declarations(Declared.objects.filter(submission__in=receipts)))


def _valid_on(day: date, declarations: list[Declaration]) -> list[Declaration]:
    contracts = Contract.objects.on(day).filter(contract__in=[declaration.contract for declaration in declarations])
    registered = {contract.contract: contract.values for contract in contracts}
    return [s for s in declarations if s.holds_under(registered)]


def _send(
    user: User, day: date, declarations: list[Declaration], retry_key: str = "", only: tuple[str, str] | None = None
) -> Submission:
    content = write_declaration_file("table", *declaration_tables(declarations), date=day, form="csv")
    return submit(user, day, SubmissionKind.DECLARATIONS, content, f"portal-{day}.csv", retry_key, only)
