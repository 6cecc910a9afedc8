"""The parsers of banks' statements, operators' records, attachments and typed figures, with sound files for each."""

import io
from contextlib import suppress
from datetime import datetime

from PIL import Image

from portal.disturbances.calc import sheets
from portal.disturbances.calc.checks import read_sheet
from portal.disturbances.pictures import fitted
from portal.problems import BadInput
from portal.quality.calc.records import judge
from portal.steps.filetypes import kind_of
from portal.tables.cells import parse_cell
from portal.tables.faults import BadCell
from portal.tables.numerals import Notation
from settlement.cash.calc.camt import is_camt, read_camt
from settlement.cash.calc.movements import read_movements
from settlement.metering.calc.intervals import read_days
from tests.tables.files import zipped
from tests.tables.samples import EVERY_KIND

NOW = datetime.fromisoformat("2021-03-24 14:32")
NOTATIONS = [Notation("."), Notation(",", proven=False, month_first=True), Notation(".", power=-3)]
CELLS = [
    *("1,234.50", "(1.234,5)", "US$ -12", "1e-2", "5%", "2021-01-15 13:30:00.5", "15/01/21 1:30 p. m."),
    *("15 de enero de 2021", "ene-21", "2021-01-15T24:00-06:00", "Sí", "Costa Rica", '="007"'),
]
CAMT = """<?xml version="1.0" encoding="UTF-8"?>
<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.053.001.08"><BkToCstmrStmt><Stmt>
<Acct><Id><IBAN>SV62CENR00000000000000700025</IBAN></Id></Acct>
<Bal><Tp><CdOrPrtry><Cd>OPBD</Cd></CdOrPrtry></Tp><Amt>10.00</Amt><CdtDbtInd>CRDT</CdtDbtInd></Bal>
<Bal><Tp><CdOrPrtry><Cd>CLBD</Cd></CdOrPrtry></Tp><Amt>16.90</Amt><CdtDbtInd>CRDT</CdtDbtInd></Bal>
<Ntry><Amt Ccy="USD">7</Amt><CdtDbtInd>CRDT</CdtDbtInd><Sts><Cd>BOOK</Cd></Sts><ValDt><Dt>2019-03-01</Dt></ValDt>
<AcctSvcrRef>A</AcctSvcrRef><NtryDtls><TxDtls><Amt>2</Amt><RmtInf><Ustrd>AV-000002</Ustrd></RmtInf></TxDtls>
<TxDtls><Amt>5.00</Amt><RltdPties><Dbtr><Nm>Peñón</Nm></Dbtr></RltdPties></TxDtls></NtryDtls></Ntry>
<Ntry><Amt Ccy="USD">0.10</Amt><CdtDbtInd>DBIT</CdtDbtInd><RvslInd>true</RvslInd><Sts>BOOK</Sts>
<BookgDt><DtTm>2019-03-02T09:00:00</DtTm></BookgDt><AcctSvcrRef>B</AcctSvcrRef></Ntry>
<Ntry><Amt Ccy="USD">99</Amt><CdtDbtInd>CRDT</CdtDbtInd><Sts>PDNG</Sts></Ntry>
</Stmt></BkToCstmrStmt></Document>"""
STATEMENTS = [
    "date,bank_reference,amount_usd,direction,reference\n2019-03-01,A,1000.10,credit,AV-000002\n2019-03-02,B,5,debit,\n",
    "Banco Ñ\n\nFecha;Documento;Crédito (USD);Débito (USD)\n21/03/2019;1;1.000,10;\n22/03/2019;2;;-5,00\n",
]
READINGS = [
    "point,meter,time,delivered_kwh,received_kwh\n"
    + "".join(f"P,main,2021-03-16 {end},45.5,15\n" for end in ("00:15", "00:30:02", "00:45", "01:00")),
    "point;meter;time;delivered_kwh;received_kwh;minutes\nP;backup;16/03/2021 24:00;1,5;0;60\n",
]
EVENTS = (
    "Falla:;Disparo\nFecha:;24/03/21\n\nHora;;;;Equipo;;Protección;;Dispara;Observaciones\n"
    "Hr.;Min.;Seg.;mseg.;Nombre;ID;Tipo;Señaliza;;\n14;32;5;20;Línea Ñ;52-1;21;Zona 1;Sí;\n"
)
RELAYS = (
    "Subestación;;Escalón 1 59,3 Hz;;;;Escalón 2 59,1 Hz;;\n"
    "Nombre;Demanda (MW);Salida;Carga Cortada;%;Hora de repos;Carga Cortada (MW);%;Hora de repos\n"
    "Beta;80;B-1;12,5;16;14:44;6;8;15:02\n;;B-2;4;5;14:47;;;\nDemanda total antes de falla (MW);940\n"
)
VOLTAGES = "time,node,kv,nominal_kv,emergency\n2021-03-16 10:00,1,231,,no\n2021-03-16 10:01,2,100.5,115,yes\n"


def cell(content):
    """One text as every kind of value, in each way of writing numbers and dates."""
    text, read = content.decode(errors="replace").strip(), []
    if not text.isprintable():  # The readers take control characters out, or use them as marks of their own.
        return False
    for column in EVERY_KIND.columns:
        for notation in NOTATIONS:
            with suppress(BadCell):
                read.append((column.name, parse_cell(column, text, notation, from_csv=True)))
    return any(name not in ("name", "node") for name, _ in read)


def bank_statement(content):
    for movement in (read_camt if is_camt(content) else read_movements)(content, "file"):
        assert type(movement.cents) is int and abs(movement.cents) < 2**63 and movement.bank_reference
        assert b"\0" not in "".join(part for part in movement if isinstance(part, str)).encode()


def readings(content):
    assert read_days(content, "file", {"P"}, NOW)


def events(content):
    assert read_sheet(sheets.EVENTS, content, "file", NOW)


def relays(content):
    assert read_sheet(sheets.RELAYS, content, "file", NOW)


def voltages(content):
    assert judge("voltage", content, "file", "GUA", {"1": 230}).samples["value"].notna().all()


def attachment(content):
    """The file under each kind of name. An image that may be attached is drawn, as a report would."""
    kinds = set()
    for extension in ("pdf", "docx", "xls", "ods", "png", "dat"):
        with suppress(BadInput):
            kinds.add(kind_of(f"file.{extension}", content))
    if "image" in kinds:
        fitted(content, 400, 400)
    return bool(kinds)


def attachments():
    for form in ("PNG", "JPEG", "TIFF"):
        Image.new("RGB", (3, 2), "red").save(image := io.BytesIO(), form)
        yield image.getvalue()
    yield from (b"%PDF-1.7\n%%EOF", zipped({"[Content_Types].xml": b"<a/>", "word/document.xml": b"<a/>"}))


def _encoded(*texts):
    return lambda: [text.encode() for text in texts]


FORMS = {
    "cell": (cell, _encoded(*CELLS)),
    "camt": (bank_statement, _encoded(CAMT, "".join(line for line in CAMT.splitlines() if "<Bal>" not in line))),
    "bank-table": (bank_statement, _encoded(*STATEMENTS)),
    "readings": (readings, _encoded(*READINGS)),
    "events": (events, _encoded(EVENTS)),
    "relays": (relays, _encoded(RELAYS)),
    "voltages": (voltages, _encoded(VOLTAGES)),
    "attachment": (attachment, lambda: list(attachments())),
}
