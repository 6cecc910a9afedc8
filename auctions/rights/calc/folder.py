"""An auction case as a folder of files."""

from collections.abc import Collection, Mapping
from dataclasses import fields
from pathlib import Path

import pandas as pd

from auctions.rights.calc.case import AuctionCase, Terms
from auctions.rights.calc.inputs import BIDS, INPUTS, MAX_BIDS, SALE, SETTINGS
from portal.problems import BadInput, Problem, refuse_if_any
from portal.rulesets import rule_set
from portal.tables.consistency import Checked, day_problems
from portal.tables.day import LINES, NODES
from portal.tables.folder import case_settings, read_sound_tables
from portal.tables.settings import SETTINGS_FILE, to_toml
from portal.tables.write import to_csv
from portal.text import Text

_TOO_MANY = Text("There are {count} bids; the most is {most}.", "Hay {count} solicitudes; el máximo es {most}.")
_MERGE = Text("Merge bids of the same path and price.", "Una las solicitudes de igual trayecto y precio.")
_NO_RIGHT = Text("An offer to sell names no right.", "Una oferta de venta no indica su derecho.")
_NAME_RIGHT = Text("Write the code of the right on offer.", "Escriba el código del derecho que se ofrece.")
_NEEDLESS_RIGHT = Text("A purchase names a right.", "Una solicitud de compra indica un derecho.")
_CLEAR_RIGHT = Text("Leave the cell blank, or make it a sale.", "Deje la celda vacía o cámbiela a venta.")
_TWO_HISTORIES = Text("{other} gives past prices too.", "{other} también contiene precios históricos.")
_KEEP_ONE = Text("Keep either the hourly or the monthly ones.", "Conserve los horarios o los mensuales.")


def read_auction_case(folder: Path) -> AuctionCase:
    """An auction case, checked within and across its tables. Raises `BadInput` with every problem found."""
    tables, faulty = read_sound_tables(folder, INPUTS)
    problems = [problem for found in faulty.values() for problem in found] + auction_problems(tables, faulty.keys())
    try:
        terms = _terms(folder)
    except BadInput as error:
        raise BadInput([*error.problems, *problems]) from None
    refuse_if_any(problems)
    return AuctionCase(terms, **tables)


def _terms(folder: Path) -> Terms:
    given = case_settings(folder, SETTINGS)
    given["rules"] = rule_set(given["called_on"], given["rules"].lower(), SETTINGS_FILE)
    return Terms(**{field.name: given[field.name] for field in fields(Terms)})


def auction_problems(tables: Mapping[str, pd.DataFrame], incomplete: Collection[str] = ()) -> list[Problem]:
    """Every inconsistency among an auction's tables.

    An `incomplete` table lost rows when it was read, so no code is called unknown for being absent from it.
    """
    problems = day_problems({schema.name: tables[schema.name] for schema in (NODES, LINES)}, incomplete=incomplete)
    nodes = Checked(tables["nodes"], "nodes")
    bids, existing = Checked(tables["bids"], "bids"), Checked(tables["existing_rights"], "existing_rights")
    if "nodes" not in incomplete:
        for table in (bids, existing):
            check_paths(table, nodes.frame["node"], nodes.file)
    check_bids(bids)
    hourly, monthly = (Checked(tables[name], name) for name in ("price_history", "monthly_prices"))
    if len(hourly.frame) and len(monthly.frame):
        monthly.faults.add(None, "", _TWO_HISTORIES, _KEEP_ONE, other=hourly.file)
    return problems + bids.problems() + existing.problems() + monthly.problems()


def check_paths(rights: Checked, nodes: pd.Series, source: str | Text) -> None:
    for column in ("injection_node", "withdrawal_node"):
        rights.refer(column, nodes, source)  # type: ignore[arg-type]


def check_bids(bids: Checked) -> None:
    selling, named = bids.frame["kind"] == SALE, bids.frame["right"] != ""
    bids.flag(selling & ~named, "right", _NO_RIGHT, _NAME_RIGHT)
    bids.flag(~selling & named, "right", _NEEDLESS_RIGHT, _CLEAR_RIGHT)
    if len(bids.frame) > MAX_BIDS:
        bids.faults.add(None, "", _TOO_MANY, _MERGE, count=len(bids.frame), most=MAX_BIDS)


def auction_case_files(case: AuctionCase) -> dict[str, bytes]:
    """The files of a case folder that `read_auction_case` reads back as the same case."""
    terms = case.terms
    settings = vars(terms) | {"first_month": f"{terms.first_month:%Y-%m}", "rules": terms.rules.name}
    tables = {schema: getattr(case, schema.name) for schema in INPUTS}
    return {SETTINGS_FILE: to_toml(settings)} | {
        f"{schema.name}.csv": to_csv(schema, frame) for schema, frame in tables.items() if len(frame) or schema is BIDS
    }
