"""Reports in EOR's layout, set line by line beside what was computed."""

from collections.abc import Collection, Iterator
from datetime import date

import numpy as np
import pandas as pd

from portal.problems import Problem, refuse_if_any
from portal.tables import bounds
from portal.tables.decode import content_of
from portal.tables.delimited import read_delimited
from portal.tables.faults import refuse, shown
from portal.tables.headers import Headers
from portal.tables.read import table_of
from portal.tables.read_log import note
from portal.tables.sheet import Sheet
from portal.tables.workbook_formats import is_book, open_book
from portal.text import Text
from reports.eor_packages.calc.letterhead import day_above
from reports.eor_packages.calc.tables import COMPARISON
from settlement.daily.calc import layouts

_LAYOUTS = {"TPNC": layouts.TPNC, "CMORC": layouts.CMORC, "RC": layouts.RENT}
_HEADERS = {concept: Headers(schema) for concept, schema in _LAYOUTS.items()}
_OWN_COLUMNS = 3
"""A sheet is a report only if it has at least the three columns that all reports have: agent, period and amount."""
_LINE = ["agent", "period", "concept"]
_PASSES = (
    ["place", "contract", "amount_cents"],
    ["place", "amount_cents"],
    ["place", "contract", "kw"],
    ["place", "contract"],
    ["place", "kw"],
    ["place"],
    ["amount_cents"],
)
"""What a computed line and a reported one must share to be paired, from the most to the least.

Several lines can share every identifying column, so the closest are paired first.
"""

_NO_REPORT = Text(
    "The file has no table with the headers of EOR's TPNC, CMORC or congestion rent report.",
    "El archivo no tiene una tabla con los encabezados del reporte de TPNC, CMORC o renta de congestión del EOR.",
)
_AS_SENT = Text(
    "Give the report with EOR's headers, among them «Agente», «Periodo» and that of the amount.",
    "Indique el reporte con los encabezados del EOR, entre ellos «Agente», «Periodo» y el del monto.",
)
_OTHER_DAY = Text(
    "The report is of {report:%d/%m/%Y}, and the package of {package:%d/%m/%Y}.",
    "El reporte es del {report:%d/%m/%Y}, y el paquete del {package:%d/%m/%Y}.",
)
_UNREAD = Text("The sheet was not read: it is no report.", "La hoja no se leyó: no es un reporte.")
_SAME_DAY = Text("Give both for the same day.", "Indique ambos para el mismo día.")


def read_report(content: bytes, name: str, day: date) -> dict[str, list[pd.DataFrame]]:
    """The lines of each concept that a file reports, told apart by their headers. Other sheets are named as unread."""
    tables: dict[str, list[pd.DataFrame]] = {}
    problems: list[Problem] = []
    for file, sheet in _sheets(content_of(content, name, bounds.FORM_BYTES), name):
        found = {concept: headers.find(sheet) for concept, headers in _HEADERS.items()}
        concept = max(found, key=lambda each: (_has_amount(each, sheet, found[each][0]), found[each][1]))
        header, score = found[concept]
        if score < _OWN_COLUMNS or not _has_amount(concept, sheet, header):
            if len(sheet):
                note(Problem(_UNREAD, _AS_SENT, file))
            continue
        if (stated := day_above(sheet, header)) not in (None, day):
            problems.append(Problem(_OTHER_DAY.format(report=stated, package=day), _SAME_DAY, file))
        rows, faults = table_of(_LAYOUTS[concept], sheet, file, in_part=True)
        problems += faults
        lines = _comparable(rows.assign(concept=concept, kw=_energy(concept, rows)))
        tables.setdefault(concept, []).append(lines.assign(report=file, report_row=rows.index))
    refuse_if_any(problems)
    if not tables:
        refuse(_NO_REPORT, _AS_SENT, name)
    return tables


def compare(
    charges: pd.DataFrame, reported: list[pd.DataFrame], concepts: Collection[str], rights: pd.Series
) -> pd.DataFrame:
    """Pair the computed lines with the reported ones, and say how each pair differs: the table `COMPARISON`.

    `concepts` are those of which a report was given, and `rights` those whose rent was computed.
    """
    ours = _comparable(charges).reset_index(drop=True)
    theirs = pd.concat([part for part in reported if len(part)] or [ours[:0].assign(report="", report_row=0)])
    theirs = theirs.reset_index(drop=True).astype({"report_row": "Int64"})
    twin = _pairs(ours, theirs)
    alone = theirs.index.difference(twin[twin >= 0])
    mine = ours.reindex([*ours.index, *[-1] * len(alone)]).reset_index(drop=True)
    other = theirs.reindex([*twin, *alone]).reset_index(drop=True)
    rows = mine[[*_LINE, "place", "contract"]].combine_first(other[[*_LINE, "place", "contract"]])
    rows = rows.assign(**mine[["amount_cents", "kw", "price_cents"]], report=other["report"].fillna(""))
    rows = rows.assign(reported_cents=other["amount_cents"], reported_kw=other["kw"], report_row=other["report_row"])
    difference = other["amount_cents"].fillna(0) - mine["amount_cents"].fillna(0)
    no_terms = mine["amount_cents"].isna() & (rows["concept"] == "RC") & ~rows["place"].isin(rights)
    unchecked = ~rows["concept"].isin(list(concepts)) | no_terms
    tests = {
        "unchecked": unchecked,
        "same": difference == 0,
        "missing": other["amount_cents"].isna(),
        "extra": mine["amount_cents"].isna(),
        "price": mine["price_cents"] != other["price_cents"],
        "energy": mine["kw"] != other["kw"],
    }
    outcome = np.select([test.fillna(False).to_numpy(bool) for test in tests.values()], list(tests), "amount")
    rows = rows.assign(reported_price_cents=other["price_cents"], difference_cents=difference.mask(unchecked))
    rows = rows.assign(outcome=outcome).astype({column.field: column.dtype for column in COMPARISON.columns})
    return rows.sort_values([*_LINE, "place"], kind="stable")[COMPARISON.fields].reset_index(drop=True)


def _sheets(content: bytes, name: str) -> Iterator[tuple[str, Sheet]]:
    if not is_book(content):
        yield name, read_delimited(content, name, lambda cells: max(each.score(cells) for each in _HEADERS.values()))
        return
    book = open_book(content, name)
    for title in book.sheet_names:
        if title not in book.hidden:
            yield f"{name} [{shown(title)}]", book.sheet(title)


def _has_amount(concept: str, sheet: Sheet, header: int) -> bool:
    return len(sheet) > 0 and _LAYOUTS[concept]["amount_usd"] in map(_HEADERS[concept].column, sheet.cells(header))


def _energy(concept: str, rows: pd.DataFrame) -> pd.Series:
    """The energy on which each line of a report was priced.

    A rent report does not say whether that is the right's MW or the declared energy, so the one that fits its amount is
    taken.
    """
    if concept != "RC":
        return rows["uncommitted_kw" if concept == "TPNC" else "declared_final_kw"]
    spread = (rows["injection_price_cents"] - rows["withdrawal_price_cents"]).astype("Float64") / 1000
    by_right, by_energy = ((rows[kw] * spread - rows["amount_cents"]).abs() for kw in ("right_kw", "declared_final_kw"))
    return rows["declared_final_kw"].where((by_energy < by_right).fillna(rows["right_kw"].isna()), rows["right_kw"])


def _comparable(rows: pd.DataFrame) -> pd.DataFrame:
    """Our charges and each of EOR's reports, in the same few columns."""

    def column(name: str, dtype: str) -> pd.Series:
        return (
            rows[name].astype(dtype) if name in rows else pd.Series("" if dtype == "str" else None, rows.index, dtype)
        )

    source, sink = column("injection_node", "str"), column("withdrawal_node", "str")
    path = (source + " → " + sink).where((source != "") & (sink != ""), "")
    spread = column("withdrawal_price_cents", "Int64") - column("injection_price_cents", "Int64")
    traded = rows["concept"] == "TPNC"
    return rows[_LINE].assign(
        place=column("point", "str").where(traded, column("right", "str").where(rows["concept"] == "RC", path)),
        contract=column("contract", "str").str[: bounds.CELL_CHARACTERS],
        kw=column("kw", "Int64").abs(),
        price_cents=column("price_cents", "Int64").where(traded, spread),
        amount_cents=column("amount_cents", "Int64"),
    )


def _pairs(ours: pd.DataFrame, theirs: pd.DataFrame) -> np.ndarray:
    """For each of our lines, the position of the report's, or −1. A line that names no place fits any."""
    twin = np.full(len(ours), -1)
    for extra in (*_PASSES, []):
        key, free = [*_LINE, *extra], theirs[~theirs.index.isin(twin)]
        if free.empty or (twin >= 0).all():
            break
        sides = [
            side.assign(turn=side.groupby(key, dropna=False).cumcount(), position=side.index)[
                [*key, "turn", "position"]
            ]
            for side in (
                ours[twin < 0].sort_values("amount_cents", key=abs, ascending=False, kind="stable"),
                (free if extra else free[free["place"] == ""]).sort_values("amount_cents", key=abs, ascending=False),
            )
        ]
        paired = sides[0].merge(sides[1], on=[*key, "turn"])
        twin[paired["position_x"].to_numpy(int)] = paired["position_y"].to_numpy(int)
    return twin
