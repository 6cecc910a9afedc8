"""Checks across the rows and tables of a case, such as that every offer's node exists."""

from collections.abc import Collection, Mapping

import pandas as pd

from portal.problems import Problem
from portal.tables import day
from portal.tables.faults import Faults
from portal.text import Text

_UNKNOWN = Text("«{value}» is not in {other}.", "«{value}» no está en {other}.")
_ADD_THERE = Text("Correct the code, or add it there.", "Corrija el código o agréguelo allí.")
_LOOP = Text("The line starts and ends at node {to_node}.", "La línea empieza y termina en el nodo {to_node}.")
_MEND_NODES = Text("Correct one of its nodes.", "Corrija uno de sus nodos.")
_NO_REACTANCE = Text("The reactance is zero, or nearly so.", "La reactancia es cero o casi cero.")
_COUPLER = Text("Give a coupler a small one, such as 0.0001.", "Dé a un acople una pequeña, como 0.0001.")
_SAME_LINE = Text(
    "Line {from_node}-{to_node}-{circuit} is already listed, perhaps from its other end.",
    "La línea {from_node}-{to_node}-{circuit} ya figura, quizá desde su otro extremo.",
)
_OTHER_CIRCUIT = Text("Delete it, or give it another circuit.", "Elimínela o dele otro circuito.")
_NO_LINE = Text(
    "There is no line {from_node}-{to_node}-{circuit} in {other}, in either direction.",
    "No hay una línea {from_node}-{to_node}-{circuit} en {other}, en ningún sentido.",
)
_CHECK_LINE = Text("Check its two nodes and its circuit.", "Revise sus dos nodos y su circuito.")
BACKWARDS = Text(
    "The last period, {last_period}, comes before the first, {first_period}.",
    "El periodo final, {last_period}, es anterior al inicial, {first_period}.",
)
SWAP = Text(
    "Swap them. A range that passes midnight is one row in each day.",
    "Intercámbielos. Un intervalo que pasa de medianoche es una fila en cada día.",
)
_NO_RIGHT = Text("Firm contract {contract} names no right.", "El contrato firme {contract} no indica su derecho.")
_NAME_RIGHT = Text("Name its right, or make it CNFFF.", "Indique su derecho o cámbielo a CNFFF.")
_NEEDLESS_RIGHT = Text(
    "Non-firm contract {contract} names a right.", "El contrato no firme {contract} indica un derecho."
)
_CLEAR_RIGHT = Text("Leave the cell blank, or make it CF.", "Deje la celda vacía o cámbielo a CF.")
_OFF_RIGHT = Text(
    "The contract uses node {value}, but its right {right} uses {expected}.",
    "El contrato usa el nodo {value}, pero su derecho {right} usa el {expected}.",
)
_FOLLOW_RIGHT = Text("Give it the nodes of its right.", "Dele los nodos de su derecho.")
OVER_DECLARED = Text("The required energy is above the declared.", "La energía requerida supera a la declarada.")
LOWER_REQUIRED = Text("Lower the first, or raise the second.", "Reduzca la primera o aumente la segunda.")
NON_FIRM_REQUIRED = Text(
    "A non-firm contract has no required energy.", "Un contrato no firme no tiene energía requerida."
)
WRITE_ZERO = Text("Write 0.", "Escriba 0.")
_BID_WITHOUT_CONTRACT = Text(
    "A transmission bid must belong to a non-firm contract.",
    "Una oferta de transmisión debe pertenecer a un contrato no firme.",
)
_NAME_CONTRACT = Text(
    "Name a CNFFF contract, or change the side.", "Indique un contrato CNFFF o cambie el tipo de oferta."
)
_OFF_CONTRACT = Text(
    "The offer has «{value}», but contract {contract} has «{expected}» for it.",
    "La oferta tiene «{value}», pero el contrato {contract} tiene «{expected}» para ella.",
)
_FOLLOW_CONTRACT = Text(
    "Correct it, or leave the contract blank for an opportunity offer.",
    "Corríjalo, o deje vacío el contrato si es una oferta de oportunidad.",
)
_SPLIT_OFFER = Text(
    "Another block of offer {offer} in period {period} has «{expected}» here, not «{value}».",
    "Otro bloque de la oferta {offer} en el periodo {period} tiene aquí «{expected}», no «{value}».",
)
_OWN_CODE = Text("Give each offer a code of its own.", "Dé a cada oferta su propio código.")
_ALSO_AGREED = Text(
    "Contract {contract} is also in {other} for period {period}, as both parties agreed it.",
    "El contrato {contract} también figura en {other} para el periodo {period}, acordado por ambas partes.",
)
_ONE_TABLE = Text("Keep it in only one of the two tables.", "Déjelo solo en una de las dos tablas.")

LEAST_REACTANCE = 1e-9
_NODE_COLUMNS = {
    "lines": ("from_node", "to_node"),
    "national": ("node",),
    "rights": ("injection_node", "withdrawal_node"),
    "contracts": ("injection_node", "withdrawal_node"),
    "offers": ("node",),
    "unmatched": ("injection_node", "withdrawal_node"),
}


class Checked:
    """A table under checks that go beyond single cells. Problems name its file, and its headers as it spells them."""

    def __init__(self, frame: pd.DataFrame, name: str, called: Text | None = None) -> None:
        """`called` is how other tables' problems cite this one, if it is not a file that the user sent."""
        self.frame, self.called = frame, called
        self.file = frame.attrs.get("file", f"{name}.csv")
        self.faults = Faults(self.file)

    def flag(self, wrong: pd.Series, column: str, cause: Text, remedy: Text, /, **values: object) -> None:
        """Add a problem for each row where `wrong` holds.

        The texts may quote the row's fields, and `values`, each a constant or a series with a value for each row.
        """
        if not wrong.any():
            return
        rows = self.frame.assign(**{name: value for name, value in values.items() if isinstance(value, pd.Series)})
        if "file" not in self.frame.attrs:
            rows.index = pd.RangeIndex(2, len(rows) + 2)
        constants = {name: value for name, value in values.items() if not isinstance(value, pd.Series)}
        heading = self.frame.attrs.get("headers", {}).get(column, column)
        self.faults.add_rows(rows[wrong.to_numpy(dtype=bool)], heading, cause, remedy, **constants)

    def refer(self, column: str, known: pd.Series, other: str) -> None:
        """Add a problem for each code in the column, unless blank, that is not `known` from the file `other`."""
        codes = self.frame[column]
        used = pd.Series(codes.unique())
        if unknown := set(used.tolist()) - set(known.tolist()) - {""}:
            self.flag(codes.astype(object).isin(unknown), column, _UNKNOWN, _ADD_THERE, value=codes, other=other)

    def problems(self) -> list[Problem]:
        return self.faults.problems()


def day_problems(
    frames: Mapping[str, pd.DataFrame], *, incomplete: Collection[str] = (), network: bool = True
) -> list[Problem]:
    """Every inconsistency among a day's tables. With `network=False`, nodes, lines and outages are not checked.

    An `incomplete` table lost rows when it was read, so no code is called unknown for being absent from it.
    """
    tables = {s.name: Checked(frames[s.name] if s.name in frames else s.frame(), s.name) for s in day.INPUTS}

    def refer(name: str, column: str, target: str, key: str) -> None:
        if target not in incomplete:
            tables[name].refer(column, tables[target].frame[key], tables[target].file)

    if network:
        for name, columns in _NODE_COLUMNS.items():
            for column in columns:
                refer(name, column, "nodes", "node")
        _check_lines(tables["lines"])
        check_outages(tables["outages"], None if "lines" in incomplete else tables["lines"])
    refer("contracts", "right", "rights", "right")
    refer("declarations", "contract", "contracts", "contract")
    refer("offers", "contract", "contracts", "contract")
    contracts = tables["contracts"].frame.drop_duplicates("contract").set_index("contract")
    _check_contracts(tables["contracts"], tables["rights"].frame)
    _check_declarations(tables["declarations"], contracts)
    _check_unmatched(tables["unmatched"], tables["declarations"])
    check_offer_blocks(tables["offers"])
    _check_contract_offers(tables["offers"], contracts)
    return [problem for table in tables.values() for problem in table.problems()]


def _line_keys(frame: pd.DataFrame) -> pd.Series:
    """A key for each line that is the same whichever end comes first."""
    one, other = frame["from_node"], frame["to_node"]
    ordered = one <= other
    return one.where(ordered, other) + "\n" + other.where(ordered, one) + "\n" + frame["circuit"]


def _check_lines(lines: Checked) -> None:
    frame = lines.frame
    lines.flag(frame["from_node"] == frame["to_node"], "to_node", _LOOP, _MEND_NODES)
    lines.flag(frame["x_pu"].abs() < LEAST_REACTANCE, "x_pu", _NO_REACTANCE, _COUPLER)
    names = frame["from_node"] + "-" + frame["to_node"] + "-" + frame["circuit"]
    lines.flag(_line_keys(frame).duplicated() | names.duplicated(), "circuit", _SAME_LINE, _OTHER_CIRCUIT)


def check_outages(outages: Checked, lines: Checked | None) -> None:
    frame = outages.frame
    outages.flag(frame["last_period"] < frame["first_period"], "last_period", BACKWARDS, SWAP)
    if lines and len(frame):
        known = _line_keys(frame).astype(object).isin(_line_keys(lines.frame).tolist())
        outages.flag(~known, "circuit", _NO_LINE, _CHECK_LINE, other=lines.called or lines.file)


def _check_contracts(contracts: Checked, rights: pd.DataFrame) -> None:
    frame = contracts.frame
    firm, has_right = frame["type"] == "CF", frame["right"] != ""
    contracts.flag(firm & ~has_right, "right", _NO_RIGHT, _NAME_RIGHT)
    contracts.flag(~firm & has_right, "right", _NEEDLESS_RIGHT, _CLEAR_RIGHT)
    own = _looked_up(rights.drop_duplicates("right").set_index("right"), frame["right"])
    for end in ("injection_node", "withdrawal_node"):
        wrong = firm & own[end].notna() & (own[end] != frame[end])
        contracts.flag(wrong, end, _OFF_RIGHT, _FOLLOW_RIGHT, value=frame[end], expected=own[end])


def _check_declarations(declarations: Checked, contracts: pd.DataFrame) -> None:
    frame = declarations.frame
    non_firm = _looked_up(contracts, frame["contract"])["type"] == "CNFFF"
    declarations.flag(non_firm & (frame["required_kw"] > 0), "required_mw", NON_FIRM_REQUIRED, WRITE_ZERO)
    over = ~non_firm & (frame["required_kw"] > frame["declared_kw"])
    declarations.flag(over, "required_mw", OVER_DECLARED, LOWER_REQUIRED)


def _check_unmatched(unmatched: Checked, declarations: Checked) -> None:
    """No contract-period may be both agreed and unmatched, since the CARN would count it twice."""
    if len(unmatched.frame):
        own, agreed = (pd.MultiIndex.from_frame(t.frame[["period", "contract"]]) for t in (unmatched, declarations))
        unmatched.flag(pd.Series(own.isin(agreed)), "contract", _ALSO_AGREED, _ONE_TABLE, other=declarations.file)


def check_offer_blocks(offers: Checked) -> None:
    """The blocks of one offer in one period differ only in size and price."""
    frame = offers.frame
    groups = frame.groupby(["period", "offer"], sort=False).ngroup().to_numpy()
    first = pd.Series(range(len(frame))).groupby(groups).transform("first").to_numpy()
    for column in ("agent", "node", "side", "contract"):
        expected = frame[column].take(first).set_axis(frame.index)
        offers.flag(frame[column] != expected, column, _SPLIT_OFFER, _OWN_CODE, value=frame[column], expected=expected)


def _check_contract_offers(offers: Checked, contracts: pd.DataFrame) -> None:
    """An offer tied to a contract must be a party's, at that party's node.

    A firm contract's seller injects and its buyer withdraws. A non-firm one's parties may do either.
    """
    tied = (offers.frame["contract"] != "") | (offers.frame["side"] == "transmission")
    if not tied.any():
        return
    whole, frame = offers.frame, offers.frame[tied]
    own = _looked_up(contracts, frame["contract"])
    bid, firm, known = frame["side"] == "transmission", own["type"] == "CF", own["type"].notna()
    loose = bid & (firm | (frame["contract"] == ""))
    at_sink, at_source = frame["node"] == own["withdrawal_node"], frame["node"] == own["injection_node"]
    by_buyer = frame["agent"] == own["buyer"]
    buyers = (frame["side"] == "withdrawal").where(firm, ~bid & at_sink.where(at_sink != at_source, by_buyer))
    node = own["withdrawal_node"].where(buyers, own["injection_node"])
    agent = own["buyer"].where(buyers | (bid & by_buyer), own["seller"])

    def flag(wrong: pd.Series, column: str, cause: Text, remedy: Text, expected: pd.Series) -> None:
        if wrong.any():
            everywhere, spread = tied.copy(), whole[column].copy()
            everywhere[tied], spread[tied] = wrong.to_numpy(), expected.to_numpy()
            offers.flag(everywhere, column, cause, remedy, value=whole[column], expected=spread)

    flag(loose, "contract", _BID_WITHOUT_CONTRACT, _NAME_CONTRACT, frame["contract"])
    flag(known & ~loose & (frame["node"] != node), "node", _OFF_CONTRACT, _FOLLOW_CONTRACT, node)
    flag(known & ~loose & (frame["agent"] != agent), "agent", _OFF_CONTRACT, _FOLLOW_CONTRACT, agent)


def _looked_up(table: pd.DataFrame, codes: pd.Series) -> pd.DataFrame:
    """The table's row for each code, in the codes' order and with their index; missing values for an unknown code."""
    return table.reindex(codes.to_numpy()).set_axis(codes.index)
