"""Checks a file of declarations against the registries, and splits it into what each party declared."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import pandas as pd

from portal import exact
from portal.problems import Problem, refuse_if_any
from portal.submissions.calc.matching import PARTIES, Declaration, bidder
from portal.submissions.calc.scope import Scope
from portal.tables.consistency import NON_FIRM_REQUIRED, WRITE_ZERO
from portal.tables.faults import Faults
from portal.tables.layouts import declaration_schema as layout
from portal.tables.layouts.declarations import read_declaration_file
from portal.text import Text

Row = dict[Any, Any]
ENDS = (("seller", "injection_point", "injection_node"), ("buyer", "withdrawal_point", "withdrawal_node"))

_NOT_YOURS = Text(
    "You have no contract «{contract}» that is valid on {day:%d/%m/%Y}.",
    "Usted no tiene un contrato «{contract}» vigente el {day:%d/%m/%Y}.",
)
_REGISTER = Text("Correct the code, or register the contract first.", "Corrija el código o registre antes el contrato.")
NO_POINT = Text("Metering point «{value}» is not registered.", "El punto de medida «{value}» no está registrado.")
SEE_POINTS = Text("Look it up in the registry of metering points.", "Búsquelo en el registro de puntos de medida.")
NOT_A_PARTY = Text(
    "Neither metering point belongs to an agent that you declare for.",
    "Ninguno de los dos puntos de medida es de un agente por el que usted declara.",
)
_DIFFERS = Text(
    "The file says «{value}», but the registry has «{expected}» for contract {contract}.",
    "El archivo dice «{value}», pero el registro tiene «{expected}» para el contrato {contract}.",
)
_FOLLOW = Text("Correct the cell, or have the registry changed.", "Corrija la celda o pida modificar el registro.")
_NO_PAYER = Text("The row does not say who pays for transmission.", "La fila no indica quién paga la transmisión.")
_SAY_PAYER = Text("Write «i» for the seller or «r» for the buyer.", "Escriba «i» (vendedor) o «r» (comprador).")
ABOVE_RIGHT = Text(
    "The declared energy is above the {mw} MW of right {right}.",
    "La energía declarada supera los {mw} MW del derecho {right}.",
)
LOWER = Text("Declare no more than the right.", "No declare más que el derecho.")
_TWICE = Text(
    "Row {other} already declares contract {contract} for these periods.",
    "La fila {other} ya declara el contrato {contract} para estos periodos.",
)
_JOIN = Text("Join the two rows, or delete one.", "Una las dos filas o elimine una.")
_FIRM_BID = Text("{contract} is a firm contract: it bids no PMAX.", "{contract} es un contrato firme: no oferta PMAX.")
_CLEAR = Text("Clear these blocks.", "Borre estos bloques.")
_NOT_YOUR_OFFER = Text(
    "This offer was ignored: in contract {contract}, only {agent} can make it.",
    "Esta oferta se ignoró: en el contrato {contract} solo puede presentarla {agent}.",
)
_THEIR_FILE = Text("It counts only in that party's declaration.", "Solo cuenta en la declaración de esa parte.")
_TAKEN_AS = Text(
    "You declare for both parties of contract {contract}, so this FLEX offer was taken as {agent}'s, by its side.",
    "Usted declara por ambas partes del contrato {contract}: por su tipo, esta oferta FLEX se tomó como de {agent}.",
)
_OTHER_PARTY = Text(
    "If it is the other party's, type it in for that party.", "Si es de la otra parte, digítela a nombre de esa parte."
)
_NO_FLEX = Text(
    "Firm contract {contract} has no FLEX offer here. Without one the seller injects nothing, "
    "and buys the required energy at its node's price.",
    "El contrato firme {contract} no tiene aquí oferta FLEX. Sin ella el vendedor no inyecta, "
    "y compra la energía requerida al precio de su nodo.",
)
_ADD_FLEX = Text("If you mean to generate it, add the blocks.", "Si piensa generarla, agregue los bloques.")


def read_declarations(content: bytes, name: str, scope: Scope) -> tuple[list[Declaration], list[Problem]]:
    """The declarations of the parties that the sender speaks for, and warnings. Raises `BadInput`."""
    file = read_declaration_file(content, name)
    reader = _Reader(scope, name, file.entries.attrs.get("headers", {}))
    for row, entry in zip(file.entries.index, file.entries.to_dict("records"), strict=True):
        reader.add_entry(row, entry)
    for row, block in zip(file.blocks.index, file.blocks.to_dict("records"), strict=True):
        reader.add_block(row, block)
    refuse_if_any([*scope.date_problems(file.date, name), *reader.faults.problems()])
    reader.note_missing_offers()
    return reader.declarations(), [*file.warnings, *reader.notes.problems()]


def declaration_tables(statements: Sequence[Declaration]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The `ENTRIES` and `BLOCKS` of a file that would give these declarations.

    A row has room for one flexibility offer: where both parties of a contract make one, it takes the first.
    """
    entries, blocks, offering = {}, [], dict[tuple[str, int, bool], str]()
    for declaration in statements:
        terms = declaration.terms
        named = terms | {"contract": "" if "injection_point" in terms else declaration.contract}
        for period, declared, required in declaration.energies:
            energy = {"period": period, "declared_kw": declared, "required_kw": required}
            entries[declaration.contract, period] = named | energy
        fields = ("period", "side", "block", "kw", "price_cents")
        for block in declaration.blocks:
            place = declaration.contract, block[0], block[1] == "transmission"
            if offering.setdefault(place, declaration.party) == declaration.party:
                blocks.append(named | dict(zip(fields, block, strict=True)))
    return layout.ENTRIES.frame(entries.values()), layout.BLOCKS.frame(blocks)


class _Reader:
    """Gathers a file's rows by contract and party, with the errors (`faults`) and warnings (`notes`) found."""

    def __init__(self, scope: Scope, file: str, headers: dict[str, str]) -> None:
        self.scope, self.headers = scope, headers
        self.faults, self.notes = Faults(file), Faults(file)
        mine = scope.contracts["seller"].isin(scope.agents) | scope.contracts["buyer"].isin(scope.agents)
        self.contracts = {row["contract"]: row for row in scope.contracts[mine].to_dict("records")}
        self.points = {row["point"]: row for row in scope.points.to_dict("records")}
        self.rights = {row["right"]: row for row in scope.rights.to_dict("records")}
        self.terms_of_row: dict[int, Row | None] = {}
        self.terms: dict[str, Row] = {}
        self.rows: dict[tuple[str, int], int] = {}
        self.energies: dict[str, list[list[int]]] = defaultdict(list)
        self.blocks: dict[tuple[str, str], list[list[Any]]] = defaultdict(list)

    def refuse(self, row: int, column: str, cause: Text, remedy: Text, /, **values: object) -> None:
        self.faults.add(row, self.headers.get(column, column), cause, remedy, **values)

    def add_entry(self, row: int, entry: Row) -> None:
        if row not in self.terms_of_row:
            self.terms_of_row[row] = terms = (
                self._coded(row, entry) if entry["contract"] else self._by_points(row, entry)
            )
            if terms:
                self._compare(row, entry, self.terms.setdefault(terms["contract"], terms))
        if terms := self.terms_of_row[row]:
            code = terms["contract"]
            if (other := self.rows.setdefault((code, entry["period"]), row)) != row:
                self.refuse(row, "first_period", _TWICE, _JOIN, other=other, contract=code)
            self.energies[code].append([entry["period"], entry["declared_kw"], entry["required_kw"]])

    def add_block(self, row: int, block: Row) -> None:
        if not (terms := self.terms_of_row[row]):
            return
        party, code = bidder(block["side"], terms, self.scope.agents), terms["contract"]
        column = f"{'pmax' if block['side'] == 'transmission' else 'flex'}_{block['block']}_mw"
        if block["side"] == "transmission" and terms["type"] == "CF":
            self.refuse(row, column, _FIRM_BID, _CLEAR, contract=code)
        elif terms[party] not in self.scope.agents:
            heading = self.headers.get(column, column)
            self.notes.add(row, heading, _NOT_YOUR_OFFER, _THEIR_FILE, contract=code, agent=terms[party])
        else:
            if self._either_could_offer(block["side"], terms) and not self.blocks[code, party]:
                heading = self.headers.get("flex_side", "flex_side")
                self.notes.add(row, heading, _TAKEN_AS, _OTHER_PARTY, contract=code, agent=terms[party])
            self.blocks[code, party].append([block[name] for name in ("period", "side", "block", "kw", "price_cents")])

    def _either_could_offer(self, side: str, terms: Row) -> bool:
        filing = self.scope.agents.intersection(terms[party] for party in PARTIES)
        return terms["type"] == "CNFFF" and side != "transmission" and len(filing) == 2

    def note_missing_offers(self) -> None:
        """Warn a seller, once for each contract, of the first period that requires energy and has no FLEX offer."""
        for code, terms in self.terms.items():
            if terms["seller"] in self.scope.agents:
                offered = {period for period, *_ in self.blocks[code, "seller"]}
                bare = [period for period, _, required in self.energies[code] if required and period not in offered]
                if bare:
                    heading = self.headers.get("required_mw", "required_mw")
                    self.notes.add(self.rows[code, bare[0]], heading, _NO_FLEX, _ADD_FLEX, contract=code)

    def declarations(self) -> list[Declaration]:
        return [
            Declaration(code, party, terms, sorted(self.energies[code]), sorted(self.blocks[code, party]))
            for code, terms in sorted(self.terms.items())
            for party in PARTIES
            if terms[party] in self.scope.agents
        ]

    def _coded(self, row: int, entry: Row) -> Row | None:
        if entry["contract"] not in self.contracts:
            self.refuse(row, "contract", _NOT_YOURS, _REGISTER, contract=entry["contract"], day=self.scope.day)
        return self.contracts.get(entry["contract"])

    def _by_points(self, row: int, entry: Row) -> Row | None:
        """The terms of a non-firm contract that a row names by its two metering points.

        They are those of the one registered contract between the points' agents and nodes, or else of a contract made
        for the day.
        """
        ends: Row = {}
        for party, point, node in ENDS:
            if found := self.points.get(entry[point]):
                ends |= {party: found["agent"], node: found["node"]}
            else:
                self.refuse(row, point, NO_POINT, SEE_POINTS, value=entry[point])
        if len(ends) < 4:
            return None
        if self.scope.agents.isdisjoint(ends[party] for party in PARTIES):
            self.refuse(row, "injection_point", NOT_A_PARTY, SEE_POINTS)
            return None
        ends["type"] = "CNFFF"
        registered = [terms for terms in self.contracts.values() if ends.items() <= terms.items()]
        if len(registered) == 1:
            return registered[0]
        if (payer := _party(entry["charge_payer"], ends)) not in PARTIES:
            self.refuse(row, "charge_payer", _NO_PAYER, _SAY_PAYER)
            return None
        points = {point: entry[point] for _, point, _ in ENDS}
        return ends | points | {"contract": "NF-" + "-".join(points.values()), "right": "", "charge_payer": payer}

    def _compare(self, row: int, entry: Row, terms: Row) -> None:
        """Refuse whatever in the row contradicts its contract's terms or its right."""
        code, right = terms["contract"], self.rights.get(terms["right"])
        pairs = [(name, entry[name], terms[name]) for name in ("type", *PARTIES)]
        pairs.append(("charge_payer", _agent(entry["charge_payer"], terms), terms[terms["charge_payer"]]))
        if right:
            pairs.append(("holder", _agent(entry["holder"], terms), right["holder"]))
        for _, point, node in ENDS:
            if found := self.points.get(entry[point]):
                pairs.append((point, found["node"], terms[node]))
            elif entry[point]:
                self.notes.add(row, self.headers.get(point, point), NO_POINT, SEE_POINTS, value=entry[point])
        for column, value, expected in pairs:
            if value and value.upper() != expected.upper():
                self.refuse(row, column, _DIFFERS, _FOLLOW, value=value, expected=expected, contract=code)
        if right and entry["declared_kw"] > right["kw"]:
            self.refuse(row, "declared_mw", ABOVE_RIGHT, LOWER, mw=exact.mw(right["kw"]), right=right["right"])
        if terms["type"] == "CNFFF" and entry["required_kw"]:
            self.refuse(row, "required_mw", NON_FIRM_REQUIRED, WRITE_ZERO)


def _agent(who: str, terms: Row) -> str:
    return terms[who] if who in PARTIES else who


def _party(who: str, terms: Row) -> str:
    return next((party for party in PARTIES if terms[party].upper() == who.upper()), who)
