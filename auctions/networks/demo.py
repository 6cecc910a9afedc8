"""An invented PSS/E case of Guatemala, waiting for EOR's review."""

from datetime import timedelta
from typing import Any

from auctions.networks.calc.psse.areas import AREA_NUMBERS
from auctions.networks.imports import upload
from portal import clock
from portal.registry.models import Line, Node
from portal.text import Text

ORDER = 55
STEP = Text("A network to review", "Una red por revisar")

_NEW_BUSES = ["1999,'NUEVA-230',230,1,1", "1998,'NUEVA-69',69,1,1", "99001,'MEXICO-400',400,2,8"]


def seed(cast: Any) -> None:
    first = (clock.today() + timedelta(days=45)).replace(day=1)
    upload(_case(), f"GUA-{first:%Y-%m}-demo.raw", cast.eor, valid_from=first)


def _case() -> bytes:
    """Today's network, with a new substation, a line uprated, another out of service, and the tie to Mexico."""
    numbers = {area: number for number, area in AREA_NUMBERS.items()}
    nodes = {node.node: node for node in Node.objects.on(clock.today())}
    lines = Line.objects.on(clock.today()).order_by("from_node", "to_node", "circuit")
    own = [line for line in lines if "GUA" in (nodes[line.from_node].area, nodes[line.to_node].area)]
    used = [nodes[code] for code in sorted({code for line in own for code in (line.from_node, line.to_node)})]
    buses = [f'{node.node},"{node.name}",{node.kv},1,{numbers[node.area]}' for node in used]
    out = next((line for line in own[1:] if line.circuit == "2"), None)
    branches = [
        f"{line.from_node},{line.to_node},'{line.circuit}',{line.r_pu},{line.x_pu},0,"
        f"{(line.limit_kw or 0) / 1000 + 100 * (line is own[0])},0,0,0,0,0,0,{int(line is not out)}"
        for line in own
    ]
    branches += [f"{own[0].from_node},1999,'1',0.002,0.014,0,374", "1128,99001,'1',0.002,0.024,0,1500"]
    transformer = ["1999,1998,0,'T1',1,2,1,0,0,2,'NUEVA',1", "0.003,0.12,150", "1.025,0,0,150", "1,0"]
    sections = [
        [*buses, *_NEW_BUSES],
        ["99001,'1',1,8,1,30000"],
        [],
        ["99001,'1',30120"],
        branches,
        transformer,
        ["8,0,0,10,'MEXICO'"],
    ]
    records = [record for section in sections for record in (*section, "0")]
    return "\r\n".join(["0,100.0,33,0,1,60.0", "Istmo demo: invented data", "", *records, "Q", ""]).encode("cp1252")
