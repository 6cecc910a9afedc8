"""Three invented disturbances: one published in 2019, one under EOR's review, and one with only its first notice."""

import io
from datetime import datetime, time, timedelta

from PIL import Image, ImageDraw

from portal import clock
from portal.accounts.models import User
from portal.demo.cast import Cast
from portal.disturbances import delivery, report_drafts
from portal.disturbances.calc.sections import DIAGRAMS, FINAL, NOTICE, sections_of
from portal.disturbances.calc.sheets import CUTS, EVENTS, RELAYS, RESTORATION, Row
from portal.disturbances.models import Disturbance
from portal.filings.attachments import attach
from portal.market import MARKET_TIME
from portal.tables.schema import Schema
from portal.text import Text

ORDER = 40
STEP = Text("Disturbance reports", "Informes de perturbaciones")
FIRE = datetime(2019, 5, 7, 17, 42, tzinfo=MARKET_TIME)

_LINE = "Línea Alfa–Beta 115 kV"
_SECTIONS = {
    "summary_event": "Caso inventado: {cause} disparó la línea Alfa–Beta y aisló la subestación Beta.",
    "summary_conclusions": "Las protecciones principales actuaron bien. El recierre no operó.",
    "summary_actions": "Se revisará el recierre y se inspeccionará la servidumbre.",
    "pre_fault": "Red completa. La línea Alfa–Beta llevaba 62 MW hacia Beta.",
    "chronology": "A las {at} hubo una falla a tierra en la fase B. Ambos extremos abrieron.",
    "post_fault": "Beta quedó sin voltaje. El resto de la red siguió interconectado.",
    "manoeuvres": "Beta se energizó desde Gamma, y la carga se repuso en dos pasos.",
    "protections": "Los relés de distancia actuaron en zona 1. El recierre de Alfa estaba bloqueado.",
    "energy": "Se perdió la carga de Beta, y actuó el primer escalón de baja frecuencia.",
    "measures": "La línea quedó fuera de servicio hasta su inspección.",
    "conclusions": "El bloqueo del recierre se incluirá en la lista de verificación de cada turno.",
}
_LATER = " La frecuencia bajó a 59.24 Hz y actuó el primer escalón en dos áreas."


def seed(cast: Cast) -> None:
    def days_ago(days: int, hour: int) -> datetime:
        return datetime.combine(clock.today() - timedelta(days), time(hour, 42), MARKET_TIME)

    honduras, nicaragua = cast.operators["HON"], cast.operators["NIC"]
    fire = _notified(cast.osom, FIRE, "un incendio")
    with clock.stopped_at(FIRE + timedelta(days=2)):
        _finish(fire, cast.osom, honduras)
    with clock.stopped_at(FIRE + timedelta(days=6)):
        delivery.publish(
            fire, user=cast.eor, text="Informar el resultado de la revisión del recierre (caso inventado)."
        )
    _finish(_notified(nicaragua, days_ago(9, 14), "una descarga atmosférica"), nicaragua, honduras)
    _notified(cast.osom, days_ago(2, 9), "la caída de un árbol")


def _notified(user: User, began: datetime, cause: str) -> Disturbance:
    with clock.stopped_at(began + timedelta(hours=3)):
        report = report_drafts.open_disturbance(
            title=f"Disparo de línea por {cause} (inventado)", began_at=began, user=user
        )
        texts = {s.key: _SECTIONS[s.key].format(cause=cause, at=f"{began:%H:%M}") for s in sections_of(NOTICE)}
        summary = {"summary_event": _SECTIONS["summary_event"].format(cause=cause)}
        report_drafts.save_draft(report, user=user, sections=texts | summary, total_demand_kw=940_000)
        for part, is_open in zip(DIAGRAMS, (False, True), strict=True):
            attach(report.docket, [(f"unifilar-{'post' if is_open else 'pre'}.png", _diagram(is_open))], user, part)
        _fill(report, EVENTS, user, *_trips(report, 200))
        _fill(
            report,
            CUTS,
            user,
            ("Beta", 40_000, 18, None, "no_voltage", ""),
            ("Beta", 22_000, 45, None, "no_voltage", ""),
        )
        delivery.send(report, kind=NOTICE, user=user)
    return report


def _finish(report: Disturbance, user: User, neighbour: User) -> None:
    report_drafts.invite(report, areas=[neighbour.area], user=user)
    texts = _SECTIONS | report.sections | {"chronology": report.sections["chronology"] + _LATER}
    report_drafts.save_draft(report, user=user, sections=texts)
    _fill(report, EVENTS, user, *_trips(report, 184))
    _fill(report, RESTORATION, user, ("Barra de Beta", "B-115", _at(report, 900), _at(report, 1080), "Desde Gamma"))
    _fill(report, RELAYS, user, ("Gamma", 80_000, "G-2", 1, 59.3, 12_000, _at(report, 6.4), _at(report, 600)))
    _fill(report, EVENTS, neighbour, (_at(report, 6.431), "Salida D-4 de Delta", "D-4", "81", "Escalón 1", True, ""))
    _fill(report, RELAYS, neighbour, ("Delta", 55_000, "D-4", 1, 59.3, 9_000, _at(report, 6.431), _at(report, 720)))
    attach(report.docket, [("frecuencia-inventada.csv", b"s,Hz\n0,60.00\n5,59.71\n6,59.24\n20,59.88\n")], user)
    delivery.send(report, kind=FINAL, user=user)


def _at(report: Disturbance, seconds: float) -> str:
    return (report.began + timedelta(seconds=seconds)).time().isoformat("milliseconds")


def _trips(report: Disturbance, milliseconds: int) -> list[tuple[object, ...]]:
    return [
        (_at(report, 5.12), f"{_LINE}, en Alfa", "52-A1", "21", "Zona 1, fase B", True, ""),
        (_at(report, 5 + milliseconds / 1000), f"{_LINE}, en Beta", "52-B1", "21", "Zona 1, fase B", True, ""),
    ]


def _fill(report: Disturbance, schema: Schema, user: User, *rows: tuple[object, ...]) -> None:
    named: list[Row] = [dict(zip(schema.fields, row, strict=True)) for row in rows]
    report_drafts.set_rows(report, schema, named, user)


def _diagram(is_open: bool) -> bytes:
    image, out = Image.new("RGB", (520, 130), "white"), io.BytesIO()
    pen = ImageDraw.Draw(image)
    pen.line([(60, 70), (260, 70)], "gray" if is_open else "black", 2)
    pen.line([(260, 70), (460, 70)], "gray", 2)
    for x, name in ((60, "Alfa"), (260, "Beta"), (460, "Gamma")):
        pen.line([(x, 40), (x, 100)], "black", 6)
        pen.text((x, 24), name, "black", anchor="mm", font_size=14)
    for x, is_closed in ((85, not is_open), (235, not is_open), (285, False)):
        pen.rectangle([x - 7, 63, x + 7, 77], "black" if is_closed else "white", "black")
    image.save(out, "PNG")
    return out.getvalue()
