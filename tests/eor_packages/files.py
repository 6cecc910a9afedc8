"""Packages and reports in EOR's layout, built without the project's writer.

The rows of 1 October 2020 are those that EOR published for its trial run (CRIE-50-2020, tables 45 to 48). Who pays the
transmission is not printed there, and is invented.
"""

from reports.eor_packages.calc.check import Given, check_package
from tests.tables.files import rows, workbook, zipped

NAME = "PUB004-PRE-20201001"
OFFERED = [f"{what} Bloque {n}" for n in range(1, 6) for what in ("Precio Ofertado", "MW Ofertados")]
ENERGIES = ["MW Energía Requerida", "MW Energía Declarada", *OFFERED, "Precio Exante", "MW Predespachados"]
PLACE = ["Periodo", "Nodo", "Agente", "Punto Medida"]
TERMS = "Código Contrato Firme|Reducción (S/N/NA)|Agente Contraparte|Punto Medida Contraparte|Tipo Transacción"
HEADERS = {
    "PEXANTE": ["Periodo", "Nodo", "Precio Exante"],
    "TOP": [*PLACE, "Tipo Transacción", *ENERGIES],
    "TCP": [*PLACE, *TERMS.split("|"), "Tipo Contrato", "Tipo Oferta", "Responsable Transmisión", *ENERGIES],
}
TPNC = [
    "Agente",
    "Periodo",
    "Punto de Medición",
    "Transacción",
    "Tipo Oferta",
    "IPNC/RPNC",
    "MW Predespachado",
    "Precio Exante (US$)",
    "Transacciones Programadas no Comprometidas en Contrato (US$)",
]
SELLER, BUYER = ("1CCOMCUCOE", "1_1126_1869"), ("2C_C51", "2_27211_582")
FLEXIBLE, REQUIRED = "CF O.I. Flexibilidad", "CF Ret. Requerido"
PRICES = [(0, 1126, 43.49), (0, 27211, 43.00), (1, 1126, 42.71), (1, 27211, 42.21)]


def offer(period, party, side, mw, price=None):
    return [period, party[1].split("_")[1], *party, side, 0, 0, *[0] * 10, price, mw]


def side(period, party, other, transaction, kind, declared, scheduled, code="CFPI12A00015", payer="i"):
    terms = [code, "N", *other, transaction, kind.split()[0], kind, payer]
    return [f"{period:02d}", party[1].split("_")[1], *party, *terms, 0, declared, *[0] * 10, None, scheduled]


SOLD = [side(period, SELLER, BUYER, "i", FLEXIBLE, 10, 5) for period in (0, 1)]
BOUGHT = [side(period, BUYER, SELLER, "r", REQUIRED, 10, 5) for period in (0, 1)]
REPORTED = [
    ["1CCOMCUCOE", "00", "1_1126_1869", "r", FLEXIBLE, "5.000", "5.000", "$43.49", "$217.45"],
    ["1CCOMCUCOE", "01", "1_1126_1869", "r", FLEXIBLE, "5.000", "5.000", "$42.71", "$213.55"],
]


def letterheaded(headers, lines, day="01 de octubre de 2020"):
    top = [[], [None, "ENTE OPERADOR REGIONAL"], [], [None, "F. Predespacho:", day], [], [], []]
    return [*top, *([None, None, *line] for line in (headers, *lines))]


def area(tcp=(), top=(), prices=PRICES, day="01 de octubre de 2020", **sheets):
    tables = {"TCP": tcp, "TOP": top, "PEXANTE": prices}
    return workbook({name: letterheaded(HEADERS[name], lines, day) for name, lines in tables.items()} | sheets)


def package(*areas):
    parts = {f"{NAME}-OSO00{n}": book for n, book in enumerate(areas, 1)}
    return Given(zipped({f"{k}.zip": zipped({f"{k}-142233.xlsx": book}) for k, book in parts.items()}), f"{NAME}.zip")


def report(lines=REPORTED, headers=TPNC, **options):
    return Given(workbook(letterheaded(headers, lines, **options)), "report.xlsx")


def rights(*lines):
    return Given(
        "\n".join(["right,holder,injection_node,withdrawal_node,mw,called_on,contract", *lines]).encode(), "r.csv"
    )


def charged(given, agent="", **options):
    return rows(check_package(given, agent, **options).charges[["agent", "concept", "period", "amount_cents"]])
