"""Our own predispatch, as a package in EOR's layout."""

import pandas as pd

from auctions.predispatch.calc.tables import AWARDS, COMMITMENTS, PRICES
from portal.archives import zipped
from portal.market import AREA_NAMES
from portal.progress import Progress, silent
from portal.tables import day as inputs
from portal.tables.excel import ExcelWriter
from portal.tables.schema import Schema
from portal.text import Text
from reports.eor_packages.calc import layout
from settlement.charges.calc.amounts import price_at
from settlement.daily.calc.reports import ReportedDay

_WRITING = Text("Writing {area}", "Escribiendo {area}")
_ORIGIN = "Calculado por Istmo. No es una publicación del Ente Operador Regional."
_OFFER = ["period", "offer"]
_BLOCKS = [column.field for column in layout.OFFERED]
_PARTIES = (("seller", "injection_node", "buyer"), ("buyer", "withdrawal_node", "seller"))


def write_package(day: ReportedDay, version: int = 1, progress: Progress = silent) -> tuple[str, bytes]:
    """A day's predispatch as a PUB004 package: its file name and its content.

    The day's tables are those of the case as admitted, and of its results.
    """
    offers, prices = _offers(day), day.table(PRICES)
    free = offers[offers["contract"] == ""]
    tables = {
        layout.TOP.name: free.assign(point=day.point(free["agent"], free["node"]), required_kw=0, declared_kw=0),
        layout.TCP.name: _contract_rows(day, offers[offers["contract"] != ""]),
    }
    nodes = day.table(inputs.NODES)
    # With these prices too, an area's workbook is enough to check its own agents.
    ends = {n for s in (inputs.CONTRACTS, inputs.RIGHTS) for _, end, _ in _PARTIES for n in day.table(s)[end]}
    archives = {}
    for number, (area, name) in enumerate(AREA_NAMES.items()):
        progress(number / len(AREA_NAMES), _WRITING.format(area=name))
        own = set(nodes.loc[nodes["area"] == area, "node"])
        writer = ExcelWriter("es")
        for schema in layout.SHEETS:
            if schema is layout.PEXANTE:
                rows = prices[prices["node"].isin(own | ends)]
            else:
                rows = tables[schema.name][tables[schema.name]["node"].isin(own)]
                rows = rows.assign(price_cents=price_at(prices, rows, "node"))
            lines = (_ORIGIN, f"OS/OM: {name.es}", f"F. Predespacho: {day.date:%d/%m/%Y}", f"Versión {version}")
            _add_sheet(writer, schema, rows, lines)
        stem = layout.stem(day.date, area)
        archives[f"{stem}.zip"] = zipped({f"{stem}-{version:06d}.xlsx": writer.close()})
    return f"{layout.stem(day.date)}.zip", zipped(archives)


def _add_sheet(writer: ExcelWriter, schema: Schema, rows: pd.DataFrame, letterhead: tuple[str, ...]) -> None:
    sheet = writer.add_sheet(schema.name)
    sheet.set_column(0, 0, 2)
    sheet.write_string(1, 1, schema.title.es.upper(), writer.bold)
    for row, line in enumerate(letterhead, 2):
        sheet.write_string(row, 1, line)
    writer.write_rows(sheet, schema.columns, rows, layout.HEADER_ROW - 1, left=1)


def _offers(day: ReportedDay) -> pd.DataFrame:
    """The offers as a package lists them, five blocks to a row. An offer's first row has all that was scheduled."""
    blocks = day.table(inputs.OFFERS).sort_values([*_OFFER, "block"])
    awards = day.table(AWARDS)[[*_OFFER, "block", "kw"]].rename(columns={"kw": "scheduled_kw"})
    blocks = blocks.merge(awards, how="left").fillna({"scheduled_kw": 0})
    groups = blocks.groupby(_OFFER)
    part, place = divmod(groups.cumcount(), len(layout.BLOCKS))
    scheduled = groups["scheduled_kw"].transform("sum").where(part == 0, 0).astype("int64")
    blocks = blocks.assign(part=part, scheduled_kw=scheduled)
    rows = blocks.loc[place == 0, [*_OFFER, "part", "agent", "node", "side", "contract", "scheduled_kw"]]
    for number in layout.BLOCKS:
        block = blocks.loc[place == number - 1, [*_OFFER, "part", "price_cents", "kw"]]
        names = {"price_cents": f"block_{number}_price_cents", "kw": f"block_{number}_kw"}
        rows = rows.merge(block.rename(columns=names), how="left")
    rows = rows.astype(dict.fromkeys(_BLOCKS, "Int64"))
    return rows.assign(transaction=rows["side"].map({"injection": "i", "withdrawal": "r"}))


def _contract_rows(day: ReportedDay, offers: pd.DataFrame) -> pd.DataFrame:
    """The sheet TCP.

    For each party, a row for each flexibility offer, and one for the rest of what it injects or withdraws.
    """
    terms = day.table(COMMITMENTS).merge(day.table(inputs.CONTRACTS), on="contract")
    firm, key = terms["type"] == "CF", ["period", "contract"]
    cut = (terms["required_final_kw"] < terms["required_initial_kw"]).map({True: "S", False: "N"})
    terms = terms.assign(
        reduced=cut.where(firm, "NA"),
        contract_type=terms["type"],
        charge_payer=terms["charge_payer"].map({"seller": "i", "buyer": "r"}),
        declared_kw=terms["declared_final_kw"].where(firm, terms["declared_initial_kw"]),
        seller_point=day.point(terms["seller"], terms["injection_node"]),
        buyer_point=day.point(terms["buyer"], terms["withdrawal_node"]),
    )
    bids = offers.loc[offers["side"] == "transmission", [*key, *_BLOCKS]].drop_duplicates(key)
    flexible = offers[offers["side"] != "transmission"].merge(terms[[*key, "injection_node", "withdrawal_node"]])
    one_node = flexible["injection_node"] == flexible["withdrawal_node"]
    by_buyer = (flexible["node"] == flexible["withdrawal_node"]).mask(one_node, flexible["side"] == "withdrawal")
    parts = []
    for party, end, other in _PARTIES:
        sells = party == "seller"
        side = terms.assign(agent=terms[party], node=terms[end], point=terms[f"{party}_point"])
        side = side.assign(counterparty=terms[other], counterparty_point=terms[f"{other}_point"])
        side = side.assign(required_kw=0 if sells else terms["required_final_kw"])
        own = flexible.loc[by_buyer.astype(bool) != sells, [*key, "transaction", "scheduled_kw", *_BLOCKS]]
        along = own["scheduled_kw"].where((own["transaction"] == "i") == sells, -own["scheduled_kw"])
        flexed = side[key].merge(own[key].assign(kw=along).groupby(key, as_index=False).sum(), how="left")["kw"]
        rest = terms["injected_kw" if sells else "withdrawn_kw"] - flexed.fillna(0).astype("int64")
        names = ("CF O.I. Flexibilidad", "CNFFF Inyección") if sells else ("CF Ret. Requerido", "CNFFF Retiro")
        base = side.assign(transaction="i" if sells else "r", scheduled_kw=rest)
        base = base.assign(offer_type=firm.map({True: names[0], False: names[1]}))
        # A firm seller injects only through its offer, whose row is then its only one.
        parts.append(base[~(firm & flexed.notna() & (rest == 0))].merge(bids, how="left") if sells else base)
        own = side.merge(own, on=key)
        kinds = own["transaction"].map({"i": " O.I. Flexibilidad", "r": " O.R. Flexibilidad"}).astype("str")
        parts.append(own.assign(offer_type=own["type"] + kinds))
    rows = pd.concat(parts, ignore_index=True).astype(dict.fromkeys(_BLOCKS, "Int64"))
    return rows.sort_values(key, kind="stable")
