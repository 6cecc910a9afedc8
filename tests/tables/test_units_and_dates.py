"""Units are converted exactly or refused by name; day and month are decided from the whole file, or asked."""

from datetime import date, datetime

import pytest

from auctions.dispatch_2002.calc.tables import TOLL_INPUTS
from portal.tables import day
from portal.tables.layouts.declarations import read_declaration_file
from portal.tables.read import read_table
from portal.tables.read_log import expecting_dates
from portal.tables.schema import Schema
from settlement.metering.calc.tables import EQUIPMENT, READINGS
from tests.tables.files import problems, workbook

MW, PRICE, USD = day.NATIONAL["demand_mw"], day.OFFERS["price"], day.RIGHTS["payment_usd"]
X, KWH, TIME = day.LINES["x_pu"], READINGS["received_kwh"], READINGS["time"]


def table(column):
    return Schema("sample", day.NODES.title, (day.NODE, column))


def values(column, text):
    return read_table(table(column), text if isinstance(text, bytes) else text.encode())[column.field].tolist()


@pytest.mark.parametrize(
    ("column", "name", "unit", "cell", "held"),
    [
        (MW, "Demanda", "kW", "1250", 1250),
        (MW, "demand", "GW", "0.001001", 1001),
        (MW, "demand", "kWh", "1.25E3", 1250),
        (MW, "demand", "W", "7000", 7),
        (PRICE, "Precio", "US$/kWh", "0.04525", 4525),
        (PRICE, "Precio", "¢/kWh", "4.525", 4525),
        (USD, "Pago", "miles de USD", "1.23456", 123_456),
        (USD, "payment", "USD millions", "2.5", 250_000_000),
        (X, "X", "%", "8.7", 0.087),
        (KWH, "received", "MWh", "20.150", 20_150),
        (KWH, "Recibida", "kWh", "20150", 20_150),
        (KWH, "received", "Wh", "1500", 1.5),
        (TOLL_INPUTS["annuity"], "Anualidad", "USD", "250000", 250),
    ],
)
def test_a_unit_counts_in_the_header_or_beneath_it(column, name, unit, cell, held):
    for header in (f"{name} ({unit})", f"{name} [{unit}]", f"{name} en {unit}", f"{name}\n,{unit}"):
        assert values(column, f"node,{header}\nA,{cell}") == [held]


@pytest.mark.parametrize(
    ("column", "text", "named"),
    [
        (X, "node,Reactancia (ohm)\nA,5", "«ohm»"),
        (X, "node,X\n,Ω\nA,5", "«Ω»"),
        (PRICE, "node,Precio (€/MWh)\nA,5", "«€/MWh»"),
        (PRICE, "node,Precio (Q/MWh)\nA,5", "«Q/MWh»"),
        (USD, "node,Pago (MUSD)\nA,5", "«MUSD»"),
        (MW, "node,Demanda (MVAr)\nA,5", "«MVAr»"),
        (KWH, "node,received_kw\nA,5", "«kw»"),
        (KWH, "node,received_kwh\n,MWh\nA,5", "beneath it «MWh»"),
        (MW, "Valores en kW,\nnode,Demanda\nA,5", "«kW»"),
        (MW, "node,demand,Unidad\nA,5,kW", "«kW»"),
        (USD, "node,Pago,Moneda\nA,5,GTQ", "«GTQ»"),
        (MW, "node,Demanda (kW)\nA,5.5", "5.5 is not a whole"),
        (MW, "node,Demanda (GW)\nA,2000", "allowed, 1000"),
    ],
)
def test_a_unit_that_cannot_be_followed_is_refused_by_name(column, text, named):
    assert named in problems(values, column, text)[0].cause.en


def test_a_declarations_blocks_take_their_units_too():
    text = "period,contract,declared_kw,required_kw,Oferta de FLEX,MW_Bloque1,Precio1 (USD/kWh)\n7,C,1500,0,si,1,0.06"
    said = read_declaration_file(text.encode(), "d.csv")
    assert (said.entries["declared_kw"].tolist(), said.blocks["price_cents"].tolist()) == ([1500], [6000])


def first_day(*cells, header="time", order="", span=None):
    with expecting_dates(order, span):
        return values(TIME, "\n".join([f"node,{header}", *(f"A,{cell}" for cell in cells)]))[0].date()


MARCH, DECEMBER = date(2025, 3, 12), date(2025, 12, 3)
LATELY = (date(2025, 10, 10), date(2025, 12, 10))


@pytest.mark.parametrize(
    ("cells", "options", "meant"),
    [
        (["12/3/2025 01:00"], {}, MARCH),
        (["12/3/2025 1:00 a. m."], {}, MARCH),
        (["12/3/2025 1:00 AM", "13/3/2025 1:00 AM"], {}, MARCH),
        (["12/3/2025 1:00 AM", "11/3/2025 1:00 AM"], {}, MARCH),
        (["12/3/2025 01:00", "12/13/2025 01:00"], {}, DECEMBER),
        (["12/3/2025 1:00 AM", "12/4/2025 1:00 AM"], {}, DECEMBER),
        (["12/3/2025 1:00 AM"], {"span": LATELY}, DECEMBER),
        (["12/3/2025 1:00 AM"], {"span": (date(2025, 1, 15), date(2025, 3, 15))}, MARCH),
        (["12/3/2025 1:00 AM"], {"order": "day_first"}, MARCH),
        (["12/3/2025 01:00"], {"order": "month_first"}, DECEMBER),
        (["12/3/2025 01:00"], {"header": "time (mm/dd/yyyy)"}, DECEMBER),
        (["12/3/2025 01:00"], {"header": "time\n,MM/DD/AAAA hh:mm"}, DECEMBER),
    ],
)
def test_the_file_and_its_context_decide_day_and_month(cells, options, meant):
    assert first_day(*cells, **options) == meant


@pytest.mark.parametrize(
    ("cells", "span"),
    [(["12/3/2025 1:00 AM"], None), (["12/3/2025 01:00"], LATELY), (["12/3/2025 01:00", "12/4/2025 01:00"], None)],
)
def test_one_sign_of_the_month_first_is_a_question(cells, span):
    (problem,) = problems(lambda: first_day(*cells, span=span))
    assert "2025-03-12 (day first) or 2025-12-03 (month first)" in problem.cause.en


def test_dates_in_both_orders_or_half_converted_by_a_spreadsheet_are_refused():
    assert [problem.row for problem in problems(first_day, "13/3/2025 01:00", "3/14/2025 01:00")] == [3]
    book = workbook([["node", "time"], ["A", datetime.fromisoformat("2025-12-03 01:00")], ["A", "13/3/2025 01:00"]])
    assert "exchanged the day and the month" in problems(values, TIME, book)[0].cause.en


def test_a_cell_shown_in_percent_is_read_in_its_columns_unit():
    def shown_in_percent(book):
        book.active["B2"].number_format = "0.0%"

    for column, held in ((X, 0.002), (EQUIPMENT["accuracy_class"], 0.2)):
        assert values(column, workbook([["node", column.name], ["A", 0.002]], shown_in_percent)) == [held]
        assert values(column, f"node,{column.name}\nA,0.2 %") == [held]
