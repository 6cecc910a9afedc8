"""Reads a bank's statement in ISO 20022 camt.053, of any version. docs/cash.md says why no library does it."""

import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import NoReturn
from xml.etree.ElementTree import Element, ParseError

from defusedxml import ElementTree

from portal.exact import usd
from portal.problems import Problem
from portal.tables import bounds
from portal.tables.faults import refuse, shown
from portal.tables.read_log import note
from portal.text import Text
from settlement.cash.calc.movements import MOST_LINES, Movement

_AGAIN = Text(
    "Download the statement from the bank again, as camt.053, CSV or Excel.",
    "Descargue de nuevo el extracto del banco, como camt.053, CSV o Excel.",
)
_BROKEN = Text("The XML is damaged, or declares a DTD.", "El XML está dañado o declara una DTD.")
_OTHER = Text("The XML is not a camt.053 statement.", "El XML no es un extracto camt.053.")
_LACKS = Text("{place} has no valid {field}: «{value}».", "{place} no tiene un {field} válido: «{value}».")
_ENTRY, _BALANCE = Text("Entry {number}", "El movimiento {number}"), Text("A balance", "Un saldo")
_UNBALANCED = Text(
    "The opening balance and the entries add up to {counted:,}, but the closing balance is {closing:,}.",
    "El saldo inicial y los movimientos suman {counted:,}, pero el saldo final es {closing:,}.",
)
_NOT_BOOKED = Text("{place} is not booked yet, and was not read.", "{place} aún no está en firme y no se leyó.")
_LATER = Text("A later statement will bring it.", "Vendrá en un extracto posterior.")


def is_xml(content: bytes) -> bool:
    return content[:200].lstrip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n").startswith(b"<")


def is_camt(content: bytes) -> bool:
    """Whether it is XML other than a spreadsheet or a web page, which some banks give as «Excel»."""
    start = content[:4000].replace(b"\x00", b"").lower()
    return is_xml(content) and not re.search(rb"<(\w+:)?(workbook|html|table)\b", start)


def read_camt(content: bytes, name: str) -> list[Movement]:
    """The booked movements of each statement in the file, once its balances show that none is missing."""
    try:
        root = ElementTree.fromstring(content.lstrip(), forbid_dtd=True)
    except (ParseError, ValueError, LookupError):
        refuse(_BROKEN, _AGAIN, name)
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if not (statements := [stmt for message in root.iter("BkToCstmrStmt") for stmt in message.findall("Stmt")]):
        refuse(_OTHER, _AGAIN, name)
    bounds.require_within(sum(len(stmt.findall("Ntry")) for stmt in statements), MOST_LINES, bounds.ROWS_UNIT, name)
    return [movement for statement in statements for movement in _Statement(statement, name).movements()]


def _text(element: Element, *paths: str) -> str:
    """The first of the paths that has any text."""
    return next((text for path in paths if (text := " ".join((element.findtext(path) or "").split()))), "")


class _Statement:
    def __init__(self, element: Element, file: str) -> None:
        self.element, self.file, self.place = element, file, _BALANCE
        self.account = _text(element, "Acct/Id/IBAN", "Acct/Id/Othr/Id")

    def movements(self) -> list[Movement]:
        balances = {_text(row, "Tp/CdOrPrtry/Cd"): self._signed(row) for row in self.element.findall("Bal")}
        found: list[Movement] = []
        for number, entry in enumerate(self.element.findall("Ntry"), 1):
            self.place = _ENTRY.format(number=number)
            if _text(entry, "Sts/Cd", "Sts") in ("PDNG", "INFO", "FUTR"):
                note(Problem(_NOT_BOOKED.format(place=self.place), _LATER, self.file))
            else:
                found += self._of_entry(entry)
        opening, closing = balances.get("OPBD", balances.get("PRCD")), balances.get("CLBD")
        if (
            opening is not None
            and closing is not None
            and (counted := opening + sum(m.cents for m in found)) != closing
        ):
            refuse(_UNBALANCED.format(counted=usd(counted), closing=usd(closing)), _AGAIN, self.file)
        return found

    def _of_entry(self, entry: Element) -> Iterator[Movement]:
        """An entry that the bank booked as a batch gives a movement for each of its transactions, if they add up."""
        cents, details = self._signed(entry), entry.findall("NtryDtls/TxDtls")
        own = _text(entry, "AcctSvcrRef", "NtryDtls/TxDtls/Refs/AcctSvcrRef") or self._lacks("AcctSvcrRef", "")
        written = _text(entry, "ValDt/Dt", "ValDt/DtTm", "BookgDt/Dt", "BookgDt/DtTm")
        try:
            day = date.fromisoformat(written[:10])
        except ValueError:
            self._lacks("ValDt", written)
        currency = next(amount.get("Ccy", "") for amount in entry.findall("Amt"))
        amounts = [_text(detail, "Amt", "AmtDtls/TxAmt/Amt") for detail in details]
        parts = [self._cents(amount) for amount in amounts] if len(details) > 1 and all(amounts) else []
        pieces = [(own, cents, details)]
        if parts and sum(parts) == abs(cents):
            sign = 1 if cents > 0 else -1
            pieces = [(f"{own}/{k + 1}", sign * part, [details[k]]) for k, part in enumerate(parts)]
        for bank_reference, amount, told in pieces:
            is_return = _text(entry, "RvslInd") in ("true", "1") or any(d.find("RtrInf") is not None for d in told)
            paths = ("RmtInf/Strd/CdtrRefInf/Ref", "RmtInf/Ustrd", "Refs/EndToEndId", "AddtlTxInf")
            words = [found.text or "" for detail in told for path in paths for found in detail.findall(path)]
            reference = " ".join(" ".join([*words, _text(entry, "AddtlNtryInf")]).replace("NOTPROVIDED", "").split())
            side = "RltdPties/Dbtr" if (amount > 0) != is_return else "RltdPties/Cdtr"
            name = _text(told[0], f"{side}/Nm", f"{side}/Pty/Nm") if len(told) == 1 else ""
            yield Movement(self.account, bank_reference, day, amount, currency, reference, name, is_return)

    def _signed(self, element: Element) -> int:
        if (side := _text(element, "CdtDbtInd")) not in ("CRDT", "DBIT"):
            self._lacks("CdtDbtInd", side)
        return self._cents(_text(element, "Amt")) * (1 if side == "CRDT" else -1)

    def _cents(self, text: str) -> int:
        if not re.fullmatch(r"[0-9]{1,13}(\.[0-9]{0,2}0{0,3})?|\.[0-9]{1,2}", text):
            self._lacks("Amt", text)
        return int(Decimal(text) * 100)

    def _lacks(self, field: str, value: str) -> NoReturn:
        refuse(_LACKS.format(place=self.place, field=field, value=shown(value)), _AGAIN, self.file)
