"""A day as an analyst would type it.

Energy costs 50 USD/MWh at node 1124, in Guatemala, and 80 at node 28161, in El Salvador, where 100 MW are bought.
El Salvador may import 150 MW at 08:00, 40 at 09:00 and 75.5 at 10:00. Each MW that it cannot import costs 30 USD more:
nothing, 60 × 30 = 1,800 USD, and 24.5 × 30 = 735 USD.
"""

import pandas as pd

DAY = "2021-01-15"
BUYER = "2DDEMO01"
ROOM_MW = {8: 150, 9: 40, 10: 75.5}


def typed_day():
    blocks = [
        ("NORTH", "PLANT", 1124, "injection", 500, 50),
        ("SOUTH", "PLANT", 28161, "injection", 500, 80),
        ("LOAD", BUYER, 28161, "withdrawal", 100, 200),
    ]
    offers = [(period, 1, *block) for period in ROOM_MW for block in blocks]
    return {
        "nodes": pd.DataFrame({"node": [1124, 28161], "area": ["GUA", "ELS"]}),
        "lines": pd.DataFrame([{"from_node": 1124, "to_node": 28161, "circuit": 1, "r_pu": 0, "x_pu": 0.1}]),
        "limits": pd.DataFrame(
            {"constraint": "IMP_TOT_SAL", "period": [*ROOM_MW], "min_mw": 0, "max_mw": [*ROOM_MW.values()]}
        ),
        "offers": pd.DataFrame(offers, columns=["period", "block", "offer", "agent", "node", "side", "mw", "price"]),
    }


def saved(folder, settings=f"date = {DAY}"):
    folder.mkdir()
    (folder / "case.toml").write_text(settings)
    for name, frame in typed_day().items():
        frame.to_csv(folder / f"{name}.csv", index=False)
    return folder


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}
