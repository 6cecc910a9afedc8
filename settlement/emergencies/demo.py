"""An invented emergency that took CARN off a day of 2019, and a measure of each kind yesterday."""

from datetime import date, datetime, time, timedelta
from typing import Any

from portal import clock
from portal.demo.cast import Cast
from portal.text import Text
from settlement.emergencies.measures import record
from settlement.emergencies.models import MeasureKind

ORDER = 43
STEP = Text("Emergencies and security orders", "Emergencias y órdenes de seguridad")


def seed(cast: Cast) -> None:
    def measure(kind: MeasureKind, day: date, first: int, last: int, text: str, **more: Any) -> None:
        with clock.stopped_at(datetime.combine(day, time(23, 10))):
            hours: dict[str, Any] = {"first_day": day, "first_period": first, "last_period": last}
            record(kind=kind, text=f"{text} (caso inventado).", user=cast.eor, **hours, **more)

    yesterday, voltage = clock.today() - timedelta(1), "Riesgo de colapso de voltaje tras perder dos unidades"
    measure(MeasureKind.EMERGENCY, date(2019, 3, 6), 20, 21, voltage, areas=["HON"])
    measure(MeasureKind.EMERGENCY, yesterday, 19, 19, voltage, areas=["HON", "NIC"])
    oscillation, limit = "Reducir el flujo para amortiguar una oscilación", {"limit_kw": 120_000}
    measure(
        MeasureKind.REAL_TIME_ORDER, yesterday, 13, 15, oscillation, areas=["NIC", "CRI"], constraint="NICCRI", **limit
    )
    scheme = "Límite preventivo mientras se prueba el esquema de disparo"
    measure(MeasureKind.ORDERED_LIMIT, yesterday, 8, 11, scheme, areas=["GUA", "ELS"], constraint="GUAELS", **limit)
