"""Limits in words, for the bidder whom one of them stopped."""

import re

from auctions.rights.calc.results import LOSSES
from portal.market import AREA_NAMES, BORDERS, TOTALS
from portal.text import Text

DIRECTIONS = {"NS": Text("north to south", "de norte a sur"), "SN": Text("south to north", "de sur a norte")}
_USES = {
    "IMPORT": Text("Import limit of {area}, {way}", "Límite de importación de {area}, {way}"),
    "EXPORT": Text("Export limit of {area}, {way}", "Límite de exportación de {area}, {way}"),
    "WHEELING": Text("Wheeling limit of {area}, {way}", "Límite de porteo de {area}, {way}"),
}
_BORDER = Text("Border {north}–{south}", "Frontera {north}–{south}")
_TOTAL = Text("Total import or export of {area}", "Importación o exportación total de {area}")
_IMPORT = Text("Total import of {area}", "Importación total de {area}")
_EXPORT = Text("Total export of {area}", "Exportación total de {area}")
_LOSSES = Text("Covering of losses", "Cobertura de pérdidas")


def limit_name(code: str, test: str = "") -> Text:
    """A limit's code in words. `test` is the flow that reached it, which tells a total's import from its export."""
    if code in BORDERS:
        return _BORDER.format(north=AREA_NAMES[BORDERS[code][0]], south=AREA_NAMES[BORDERS[code][1]])
    if code in TOTALS:
        exporting = code.startswith("EXP") == (test == "positive")
        return (_TOTAL if test in ("", "net") else _EXPORT if exporting else _IMPORT).format(
            area=AREA_NAMES[TOTALS[code]]
        )
    if own := re.fullmatch(f"({'|'.join(_USES)})_(NS|SN)_({'|'.join(AREA_NAMES)})", code):
        return _USES[own[1]].format(area=AREA_NAMES[own[3]], way=DIRECTIONS[own[2]])
    return _LOSSES if code == LOSSES else Text("Line {code}", "Línea {code}").format(code=code)


def route_name(border: str, direction: str) -> Text:
    sender, receiver = BORDERS[border] if direction == "NS" else BORDERS[border][::-1]
    return Text("{a} → {b}", "{a} → {b}").format(a=AREA_NAMES[sender], b=AREA_NAMES[receiver])
