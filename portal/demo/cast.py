"""The invented organisations, users and registries that the demo, and many tests, start from."""

from dataclasses import dataclass
from datetime import date, timedelta

from django.contrib.auth.hashers import make_password

from portal.accounts.models import Organisation, Role, User
from portal.market import AREA_NAMES, AREAS
from portal.registry import models as registry
from portal.registry.changes import put
from portal.sample import AGENTS, sample_contracts, sample_lines, sample_nodes, sample_rights
from portal.sample.participants import NEWER_CALL, OLDER_CALL

PASSWORD = "demo"
FIRST_DAY = date(2018, 12, 1)
GUARANTEE_CENTS = 2_000_000_00

ACCOUNTS = {
    "agente": ("Agente vendedor", "1GDEMO01"),
    "comprador": ("Agente comprador", "2DDEMO01"),
    "osom": ("Operador nacional", "OSOM-ELS"),
    **{f"osom-{area.lower()}": ("Operador nacional", f"OSOM-{area}") for area in AREAS if area != "ELS"},
    "eor": ("Operador regional", "EOR"),
    "crie": ("Regulador", "CRIE"),
}
"""Each user's name and organisation."""
USERNAMES = {code: username for username, (_, code) in ACCOUNTS.items()}
"""The user of each organisation that has one."""


@dataclass(frozen=True)
class Cast:
    """The demo's users, by the part that each plays."""

    agent: User
    """1GDEMO01, which sells in Guatemala."""
    buyer: User
    """2DDEMO01, which buys from it in El Salvador."""
    osom: User
    """El Salvador's."""
    eor: User
    crie: User
    operators: dict[str, User]
    """Each area's OS/OM."""


def accounts() -> dict[str, User]:
    return {user.username: user for user in User.objects.filter(username__in=ACCOUNTS).select_related("organisation")}


def cast() -> Cast:
    users = accounts()
    operators = {user.area: user for user in users.values() if user.role == Role.OSOM}
    return Cast(users["agente"], users["comprador"], users["osom"], users["eor"], users["crie"], operators)


def create_accounts(*, is_demo: bool = True) -> Cast:
    organisations = [
        Organisation(code="EOR", name="Operador regional ficticio", role=Role.EOR),
        Organisation(code="CRIE", name="Regulador ficticio", role=Role.CRIE),
        *(
            Organisation(code=f"OSOM-{area}", name=f"OS/OM ficticio de {name.es}", role=Role.OSOM, area=area)
            for area, name in AREA_NAMES.items()
        ),
        *(Organisation(code=agent.code, name=agent.name, role=Role.AGENT, area=agent.area) for agent in AGENTS),
    ]
    by_code = {row.code: row for row in Organisation.objects.bulk_create(organisations)}
    shared = {"password": make_password(PASSWORD), "is_administrator": True, "is_demo": is_demo}
    User.objects.bulk_create(
        User(username=username, name=name, organisation=by_code[code], **shared)
        for username, (name, code) in ACCOUNTS.items()
    )
    return cast()


def fill_registries(user: User) -> None:
    """The sample network and its participants, on which `portal.sample.invented_day` trades."""
    contracts, areas = sample_contracts(), {agent.code: AREAS.index(agent.area) + 1 for agent in AGENTS}
    ends = {
        *zip(contracts["seller"], contracts["injection_node"], strict=True),
        *zip(contracts["buyer"], contracts["withdrawal_node"], strict=True),
    }
    points = [(f"{areas[agent]}_{node}_{k:03d}", agent, node) for k, (agent, node) in enumerate(sorted(ends), 1)]
    guarantees = [(agent.code, GUARANTEE_CENTS) for agent in AGENTS]
    put(registry.Agent, registry.Agent.schema.frame(agent[:3] for agent in AGENTS), FIRST_DAY, None, user)
    put(registry.Node, sample_nodes(), FIRST_DAY, None, user)
    put(registry.Line, sample_lines(), FIRST_DAY, None, user)
    put(registry.MeteringPoint, registry.MeteringPoint.schema.frame(points), FIRST_DAY, None, user)
    put(registry.Right, sample_rights(OLDER_CALL), FIRST_DAY, NEWER_CALL - timedelta(days=1), user)
    put(registry.Right, sample_rights(NEWER_CALL), NEWER_CALL, None, user)
    put(registry.Contract, contracts, FIRST_DAY, None, user)
    put(registry.Guarantee, registry.Guarantee.schema.frame(guarantees), FIRST_DAY, None, user)
