import io
from datetime import time

import pytest
from openpyxl import Workbook

from portal.disturbances.calc import energy
from portal.disturbances.calc.checks import MAX_BYTES, MAX_ROWS, read_sheet
from portal.disturbances.calc.sheets import CUTS, EVENTS, RELAYS, RESTORATION
from portal.disturbances.calc.times import moment_of
from portal.problems import BadInput
from tests.disturbances.reports import BEGAN

HEADING = "Falla:;Disparo\nFecha:;24/03/21\nHora:;14:32\n\n"


def read(schema, text, encoding="utf-8"):
    return read_sheet(schema, text.encode(encoding), "planilla.csv", BEGAN)


def of(area, rows):
    return [row | {"area": area} for row in rows]


def test_events_as_the_annex_prints_them_equal_a_plain_table():
    printed = (
        "Hora;;;;Equipo;;Protección;;Dispara;Observaciones\nHr.;Min.;Seg.;mseg.;Nombre;ID;Tipo;Señaliza;;\n"
        "14;32;5;20;Línea Ñ;52-1;21;Zona 1;Sí;\n"
    )
    plain = "time,equipment,equipment_id,protection,signal,trips\n14:32:05.020,Línea Ñ,52-1,21,Zona 1,yes\n"
    assert read(EVENTS, HEADING + printed, "cp1252") == read(EVENTS, plain)
    assert read(EVENTS, plain)[0]["time"] == "14:32:05.020"


def test_a_workbooks_time_cell_keeps_its_milliseconds():
    book, out = Workbook(), io.BytesIO()
    book.active.append(["Hora", "Equipo"])
    book.active.append([time(14, 32, 5, 120_000), "Alfa"])
    book.save(out)
    assert read_sheet(EVENTS, out.getvalue(), "e.xlsx", BEGAN)[0]["time"] == "14:32:05.120"


def test_the_printed_relay_sheet_gives_a_row_for_each_stage_that_cut():
    printed = (
        "Subestación;;Escalón 1 59,3 Hz;;;;Escalón 2 59,1 Hz;;\n"
        "Nombre;Demanda (MW);Salida;Carga Cortada;%;Hora de repos;Carga Cortada (MW);%;Hora de repos\n"
        "Beta;80;B-1;12,5;16;14:44;6;8;15:02\n;;B-2;4;5;14:47;;;\nDemanda total antes de falla (MW);940\n"
    )
    rows = read(RELAYS, HEADING + printed)
    assert [(row["substation"], row["feeder"], row["stage"], row["frequency_hz"], row["cut_kw"]) for row in rows] == [
        ("Beta", "B-1", 1, 59.3, 12_500),
        ("Beta", "B-1", 2, 59.1, 6_000),
        ("Beta", "B-2", 1, 59.3, 4_000),
    ]
    # 12.5 MW × 12 min + 6 MW × 30 min + 4 MW × 15 min = 6.5 MWh.
    assert energy.by_substation([], of("ELS", rows), BEGAN) == [("ELS", "Beta", 22_500, 6_500, 6_500)]


def test_the_printed_restoration_sheet_has_two_clocks():
    printed = (
        "Equipo;;Energización;;;Carga;;;Observaciones\n"
        "Nombre;ID;Hr.;Min.;Seg.;Hr.;Min.;Seg.;\nT1;7;14;50;3;15;1;0;Bien\n"
    )
    (row,) = read(RESTORATION, printed)
    assert (row["energised"], row["loaded"], row["remarks"]) == ("14:50:03.000", "15:01:00.000", "Bien")


def test_energy_not_supplied_adds_up_by_substation_and_counts_a_relay_once():
    cuts = read(
        CUTS,
        "Subestación;P cortada (MW);Tiempo (min.);ENS (MWh);Causa (*)\nLeón;40;18;12;Sin voltaje\n"
        "LEON;10;45;;Baja frecuencia\nAlfa;1;10;0,17;Bajo voltaje\n(*) Sin voltaje (V = 0)\n",
    )
    relays = read(RELAYS, "substation,demand_mw,stage,cut_mw,restored\nLeón,60,1,10,15:17\n")
    assert energy.by_substation(of("NIC", cuts), [*of("NIC", relays), *of("HON", relays)], BEGAN) == [
        ("HON", "León", 10_000, 7_500, 7_500),
        ("NIC", "Alfa", 1_000, 167, 0),
        ("NIC", "León", 50_000, 12_000 + 7_500, 7_500),
    ]


def test_a_time_after_midnight_falls_on_the_next_day():
    assert str(moment_of("00:10:00.000", BEGAN.replace(hour=23))) == "2021-03-25 00:10:00"


@pytest.mark.parametrize(
    ("schema", "text", "row", "column", "cause"),
    [
        (EVENTS, "Hora,Equipo\n14:32,A\n25:00,B\n", 3, "Hora", "not a time"),
        (CUTS, "substation,cut_mw,minutes,ens_mwh,cause\nA,60,30,3,no_voltage\n", 2, "ens_mwh", "30.000"),
        (RELAYS, "substation,demand_mw,stage,cut_mw,restored\nA,5,1,6,15:00\n", 2, "cut_mw", "exceeds"),
        (RESTORATION, "equipment,energised,loaded\nA,15:00,14:50\n", 2, "loaded", "comes before"),
        (EVENTS, "time,equipment\n", None, "", "no rows"),
    ],
)
def test_a_problem_names_its_place(schema, text, row, column, cause):
    with pytest.raises(BadInput) as caught:
        read(schema, text)
    (problem,) = caught.value.problems
    assert (problem.file, problem.row, problem.column) == ("planilla.csv", row, column)
    assert cause in problem.cause.en


@pytest.mark.parametrize("body", ["14:32,A\n" * (MAX_ROWS + 1), "x" * MAX_BYTES], ids=["rows", "bytes"])
def test_a_sheet_past_a_limit_is_refused(body):
    with pytest.raises(BadInput, match="planilla"):
        read(EVENTS, "time,equipment\n" + body)
