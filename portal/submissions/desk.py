"""The reminders on an agent's or an OS/OM's desk about contracts whose two declarations do not yet agree."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date

from portal.submissions import current_files
from portal.submissions.calc.matching import PARTIES
from portal.submissions.replacements import some_of
from portal.text import Text

_LISTED = 20
_DIFFERS = Text(
    "Contract {contract} differs from the other party's declaration for {day:%d/%m/%Y}",
    "El contrato {contract} difiere de la declaración de la otra parte para el {day:%d/%m/%Y}",
)
_SEVERAL_DIFFER = Text(
    "These contracts differ from the other party's declaration for {day:%d/%m/%Y}: {contracts}",
    "Estos contratos difieren de la declaración de la otra parte para el {day:%d/%m/%Y}: {contracts}",
)
_OWN = Text(
    "In force and not yet declared on your side for {day:%d/%m/%Y}: {contracts}",
    "Contratos vigentes aún sin declarar por su parte para el {day:%d/%m/%Y}: {contracts}",
)
_THEIRS = Text(
    "The other party has not yet declared for {day:%d/%m/%Y}: {contracts}",
    "La otra parte aún no ha declarado para el {day:%d/%m/%Y}: {contracts}",
)


def open_contracts(day: date, agents: Collection[str]) -> list[Text]:
    """Messages on the agents' contracts that differ, or that a party has not declared. Declaring zero is declaring."""
    missing: dict[Text, list[str]] = defaultdict(list, {_SEVERAL_DIFFER: []})
    for pair in current_files.matches(day, agents):
        if pair.state == "different":
            missing[_SEVERAL_DIFFER].append(pair.contract)
        elif silent := [pair.terms[party] for party in PARTIES if getattr(pair, party) is None]:
            missing[_OWN if any(agent in agents for agent in silent) else _THEIRS].append(pair.contract)
    lines = []
    if len(missing[_SEVERAL_DIFFER]) == 1:
        lines.append(_DIFFERS.format(contract=missing.pop(_SEVERAL_DIFFER)[0], day=day))
    listed = {text: some_of(codes, _LISTED) for text, codes in missing.items() if codes}
    return lines + [text.format(day=day, contracts=codes) for text, codes in listed.items()]
