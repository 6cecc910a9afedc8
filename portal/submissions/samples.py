"""The files that would have been sent to make up a case. The demo and the benchmarks upload them."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from portal.market import AREAS
from portal.submissions.calc.declarations import declaration_tables
from portal.submissions.calc.matching import PARTIES, Declaration, bidder
from portal.submissions.checks import limits_of
from portal.submissions.models import GRID, SubmissionKind
from portal.tables import day
from portal.tables.case import DayCase
from portal.tables.directions import DIRECTIONS, responsibility
from portal.tables.layouts.declaration_write import write_declaration_file
from portal.tables.layouts.declarations import Layout
from portal.tables.write import to_csv

TABLES = {
    SubmissionKind.OFFERS: day.OFFERS,
    SubmissionKind.NATIONAL: day.NATIONAL,
    SubmissionKind.OUTAGES: day.OUTAGES,
    SubmissionKind.LIMITS: day.LIMITS,
}
_BLOCK = ["period", "side", "block", "kw", "price_cents"]


def declaration_file(case: DayCase, agents: Collection[str], layout: Layout = "table") -> bytes:
    tables = declaration_tables(declarations_of(case, agents))
    return write_declaration_file(layout, *tables, date=case.date, form="csv")


def declarations_of(case: DayCase, agents: Collection[str]) -> list[Declaration]:
    """The agents' sides of the case's declared contracts."""
    energies = _lists(case.declarations, ["period", "declared_kw", "required_kw"])
    blocks = _lists(case.offers[case.offers["contract"] != ""], [*_BLOCK, "agent"])
    return [
        Declaration(code, party, terms, energies[code], _own(blocks.get(code, []), terms, party))
        for terms in case.contracts.to_dict("records")
        for party in PARTIES
        if terms[party] in agents and (code := terms["contract"]) in energies
    ]


def _own(blocks: list[list], terms: dict, party: str) -> list[list]:
    def owner(side: str, agent: str) -> str:
        return bidder(side, terms, [agent])

    return [block for *block, agent in blocks if owner(block[1], agent) == party]


def _lists(frame: pd.DataFrame, fields: list[str]) -> dict[str, list[list]]:
    values = frame[fields].to_numpy()
    return {str(code): values[rows].tolist() for code, rows in frame.groupby("contract").indices.items()}


def offers_file(case: DayCase, agents: Collection[str]) -> bytes:
    return to_csv(day.OFFERS, offers_of(case, agents))


def offers_of(case: DayCase, agents: Collection[str]) -> pd.DataFrame:
    return case.offers[(case.offers["contract"] == "") & case.offers["agent"].isin(agents)]


def operator_files(case: DayCase, area: str) -> dict[SubmissionKind, bytes]:
    """What an area's OS/OM files. With a blank area, the limits that only EOR can."""
    return {kind: to_csv(TABLES[kind], rows_by_filer(case, kind)[area]) for kind in GRID}


def rows_by_filer(case: DayCase, kind: SubmissionKind) -> dict[str, pd.DataFrame]:
    """The national schedules, outages or limits, by the area whose OS/OM files them. EOR's are under a blank."""
    rows, areas = getattr(case, kind), dict(zip(case.nodes["node"].tolist(), case.nodes["area"].tolist(), strict=True))
    if kind == SubmissionKind.LIMITS:
        filers = [_filer(row) for row in rows.to_dict("records")]
    else:
        filers = [areas[node] for node in rows["node" if kind == SubmissionKind.NATIONAL else "from_node"].tolist()]
    return {area: rows[np.array(filers, str) == area] for area in (*AREAS, "")}


def _filer(limit: dict) -> str:
    said = [responsibility(limit, direction) for direction in DIRECTIONS]
    able = [a for a in AREAS if limit["constraint"] in limits_of(a) and all(way.area in ("", a) for way in said)]
    return able[0] if able and not any(way.exempt for way in said) else ""
