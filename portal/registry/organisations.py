"""Creates an organisation for each agent of the registry, and keeps its name and area up to date."""

from collections.abc import Collection
from operator import attrgetter

from portal import clock
from portal.accounts.models import Organisation, Role
from portal.registry.batch import Batch, grouped
from portal.registry.models import Agent
from portal.text import Text

_RESERVED = Text(
    "The code {code} belongs to an organisation that is not an agent.",
    "El código {code} pertenece a una organización que no es un agente.",
)
_OTHER_CODE = Text("Choose another code.", "Elija otro código.")


def check_agents(batch: Batch) -> None:
    """Flag the agents whose code already belongs to EOR, CRIE or an OS/OM."""
    reserved = set(Organisation.objects.exclude(role=Role.AGENT).values_list("code", flat=True))
    for row in batch.rows:
        if row.agent in reserved:
            batch.flag(row, "agent", _RESERVED, _OTHER_CODE)


def follow(codes: Collection[str]) -> None:
    """Create or update the organisations of these agents.

    Each takes the name and area of its agent's latest version to have begun, or else of its first.
    """
    known = {row.code: row for row in Organisation.objects.filter(role=Role.AGENT)}
    today, new, changed = clock.today(), [], []
    for code, versions in grouped(Agent.objects.current().having("agent", codes), attrgetter("agent")).items():
        agent = next((row for row in reversed(versions) if row.valid_from <= today), versions[0])
        if code not in known:
            new.append(Organisation(code=code, name=agent.name, area=agent.area, role=Role.AGENT))
        elif (known[code].name, known[code].area) != (agent.name, agent.area):
            known[code].name, known[code].area = agent.name, agent.area
            changed.append(known[code])
    Organisation.objects.bulk_create(new)
    Organisation.objects.bulk_update(changed, ["name", "area"], batch_size=200)
