"""Settlement from commitments, awards and prices that were cleared elsewhere. It needs no network."""

from pathlib import Path

import pandas as pd

from auctions.predispatch.calc.tables import AWARDS, COMMITMENTS, PRICES
from portal.problems import Problem, refuse_if_any
from portal.tables.case import DayCase
from portal.tables.consistency import Checked
from portal.tables.faults import Faults
from portal.tables.folder import read_day_case_with, write_folder
from portal.tables.read_log import recording
from portal.text import Text
from settlement.charges.calc.charges import settle
from settlement.charges.calc.tables import CHARGES
from settlement.daily.calc.record import result_files

_NO_BLOCK = Text(
    "Offer {offer} has no block {block} in period {period}.",
    "La oferta {offer} no tiene bloque {block} en el periodo {period}.",
)
_ADD_BLOCK = Text(
    "Correct the row, or add the block to the offers.", "Corrija la fila o agregue el bloque a las ofertas."
)
_OVER_BLOCK = Text("The award is larger than the block that was offered.", "Lo asignado supera al bloque ofertado.")
_RAISED = Text("The final energy is above the initial.", "La energía final supera a la inicial.")
_NEGATIVE = Text("The energy is negative.", "La energía es negativa.")
_CHECK_ENERGY = Text("Check both figures.", "Revise ambas cifras.")
_WRITE_SIZE = Text("Write it without a sign.", "Escríbala sin signo.")
_NO_PRICE = Text(
    "Node {node} has no price in period {period}, and the {concept} of {reference} needs one.",
    "El nodo {node} no tiene precio en el periodo {period}, y {concept} de {reference} lo necesita.",
)
_ADD_PRICE = Text("Add that price, or correct the node's code.", "Agregue ese precio o corrija el código del nodo.")
_NOT_SETTLED = Text(
    "Period {period} has no prices, so it was not settled.",
    "El periodo {period} no tiene precios, por lo que no se concilió.",
)
_NOTHING = Text(
    "The case has no commitments or awards to settle. To clear a day from its offers, use istmo day.",
    "El caso no tiene compromisos ni asignaciones que conciliar. Para despachar un día con sus ofertas, use istmo day.",
)


def settle_folder(case_folder: Path, out_folder: Path) -> tuple[pd.DataFrame, list[Text]]:
    """Settle a case folder, as `istmo settle` does.

    Writes `charges.csv` and `run.json`, and returns the charges with any warnings.
    """
    charges, warnings, files = settle_given(case_folder)
    write_folder(out_folder, files)
    return charges, warnings


def settle_given(case_folder: Path) -> tuple[pd.DataFrame, list[Text], dict[str, bytes]]:
    """A case folder's charges, warnings and result files. A period with no prices is left out, with a warning."""
    with recording() as reading:
        case, tables = read_day_case_with(case_folder, (COMMITMENTS, AWARDS, PRICES), network=False)
    commitments, awards, prices = tables["commitments"], tables["awards"], tables["prices"]
    refuse_if_any([*_commitment_problems(case, commitments), *_award_problems(case, awards)])
    charges, unpriced = settle(case, commitments, awards, prices)
    missing = Faults(prices.attrs.get("file", "prices.csv"))
    for gap in unpriced.drop_duplicates(["period", "node"]).to_dict("records"):
        missing.add(None, "price", _NO_PRICE, _ADD_PRICE, **gap)
    refuse_if_any(missing.problems())
    left_out = (set(commitments["period"]) | set(awards["period"])) - set(prices["period"])
    warnings = [_NOT_SETTLED.format(period=period) for period in sorted(left_out)]
    if commitments.empty and awards.empty:
        warnings.append(_NOTHING)
    return charges, warnings, result_files("settle", case, [(CHARGES, charges)], reading, warnings)


def _commitment_problems(case: DayCase, commitments: pd.DataFrame) -> list[Problem]:
    table = Checked(commitments, COMMITMENTS.name)
    table.refer("contract", case.contracts["contract"], case.contracts.attrs.get("file", "contracts.csv"))
    for energy in ("required", "declared"):
        initial, final = commitments[f"{energy}_initial_kw"], commitments[f"{energy}_final_kw"]
        table.flag(initial < 0, f"{energy}_initial_mw", _NEGATIVE, _WRITE_SIZE)
        table.flag(final < 0, f"{energy}_final_mw", _NEGATIVE, _WRITE_SIZE)
        table.flag((final > initial) & (initial >= 0), f"{energy}_final_mw", _RAISED, _CHECK_ENERGY)
    return table.problems()


def _award_problems(case: DayCase, awards: pd.DataFrame) -> list[Problem]:
    table, block = Checked(awards, AWARDS.name), ["period", "offer", "block"]
    offered = awards[block].merge(case.offers[[*block, "kw"]], how="left")["kw"].set_axis(awards.index)
    table.flag(offered.isna(), "offer", _NO_BLOCK, _ADD_BLOCK)
    table.flag(awards["kw"] > offered, "mw", _OVER_BLOCK, _CHECK_ENERGY)
    return table.problems()
