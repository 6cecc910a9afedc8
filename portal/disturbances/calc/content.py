"""What a report says, in the draft or as it was sent, and what it still lacks."""

from dataclasses import asdict, dataclass, field
from datetime import datetime
from typing import Any

from portal.disturbances.calc import energy
from portal.disturbances.calc.sections import ANNEXES, DIAGRAMS, NOTICE, SECTIONS, sections_of
from portal.disturbances.calc.sheets import LOW_FREQUENCY, SHEETS, Row
from portal.text import Text

_SHEET = Text("Sheet: {title}", "Planilla: {title}")
ITEMS = (
    {section.key: section.title for section in SECTIONS}
    | DIAGRAMS
    | {name: _SHEET.format(title=schema.title) for name, schema in SHEETS.items()}
)
"""Everything of which a report may say that there is no information."""


@dataclass(frozen=True)
class Content:
    """Everything that one version of a disturbance report says: its prose, sheets and attachments."""

    title: str
    area: str
    began: datetime
    """In market time, with no zone."""
    total_demand_kw: int | None = None
    sections: dict[str, str] = field(default_factory=dict)
    no_information: list[str] = field(default_factory=list)
    sheets: dict[str, list[Row]] = field(default_factory=dict)
    """Each row has the `area` that contributed it."""
    attachments: list[dict[str, Any]] = field(default_factory=list)
    """Each has an `id`, a `name`, a `kind`, and a `part` that is one of `DIAGRAMS` or blank."""

    def as_json(self) -> dict[str, Any]:
        return asdict(self) | {"began": self.began.isoformat()}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Content":
        fields: dict[str, Any] = data | {"began": datetime.fromisoformat(data["began"])}
        return cls(**fields)

    def rows(self, sheet: str) -> list[Row]:
        return self.sheets.get(sheet, [])

    def files(self, part: str) -> list[dict[str, Any]]:
        return [file for file in self.attachments if file["part"] == part]

    @property
    def unsupplied(self) -> list[energy.Unsupplied]:
        return energy.by_substation(self.rows("cuts"), self.rows("relays"), self.began)

    def has(self, item: str) -> bool:
        """Whether a section, sheet or diagram has anything in it."""
        return bool(self.sections.get(item) or self.rows(item) or self.files("" if item == ANNEXES else item))

    def gaps(self, kind: str) -> list[str]:
        """What keeps a report of this kind from being sent.

        These are the items that are neither given nor declared to have no information (annex B, note 1).
        """
        needed = []
        for section in sections_of(kind):
            needed.append(section.key)
            if section.diagram and self.has(section.key):
                needed.append(section.diagram)
            if kind != NOTICE:
                needed += section.sheets
        by_relays = any(row["cause"] == LOW_FREQUENCY for row in self.rows("cuts"))
        excused = {*self.no_information, *(() if by_relays else ("relays",))}
        return [item for item in needed if not self.has(item) and item not in excused]
