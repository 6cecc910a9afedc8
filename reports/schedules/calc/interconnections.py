"""What each line across an area's borders carries, each border in all, and the area's net position."""

from collections.abc import Sequence

import pandas as pd

from auctions.networks.calc.network import line_names
from reports.schedules.calc.tables import BORDER, INTERCONNECTIONS, LINE, NET


def interconnections(
    area: str, areas: pd.Series, lines: pd.DataFrame, flows: pd.DataFrame, periods: Sequence[int]
) -> pd.DataFrame:
    """The `INTERCONNECTIONS` table. `areas` is by node. A line that is out has no flow, and carries zero here."""
    start, end = (lines[node].map(areas) for node in ("from_node", "to_node"))
    ties = pd.DataFrame(
        {
            "line": line_names(lines),
            "neighbour": end.where(start == area, start),
            "sign": (start == area).astype(int) - (end == area).astype(int),
        }
    )
    ties = ties[ties["sign"] != 0].merge(pd.DataFrame({"period": periods}), how="cross")
    ties = ties.merge(flows, how="left", on=["period", "line"])
    for name, flow in (("export_kw", "flow_kw"), ("national_kw", "national_flow_kw")):
        ties[name] = ties["sign"] * ties[flow].fillna(0).astype("int64")
    levels: tuple[tuple[str, list[str]], ...] = ((NET, []), (BORDER, ["neighbour"]), (LINE, ["neighbour", "line"]))
    return INTERCONNECTIONS.frame(
        row | {"level": level}
        for level, by in levels
        for row in ties.groupby([*by, "period"])[["export_kw", "national_kw"]].sum().reset_index().to_dict("records")
    )
