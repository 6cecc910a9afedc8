"""Invented maintenance in the coming days, at each stage. One request clashes, and would cut firm contracts."""

from datetime import timedelta
from decimal import Decimal
from typing import Any

from auctions.maintenance import decisions, work_requests
from auctions.maintenance.models import Request
from portal import clock
from portal.demo.cast import Cast
from portal.market import period_start
from portal.text import Text

ORDER = 94
STEP = Text("Maintenance requests", "Solicitudes de mantenimiento")


def seed(cast: Cast) -> None:
    def draft(area: str, line: str, work: str, first: int, last: int, **more: Any) -> Request:
        user, today = cast.operators[area], clock.today()
        element = next(found for found in work_requests.elements_of(area, today, today) if found.name == line)
        form = {
            "disconnects": True,
            "is_scheduled": True,
            "equipment": f"Línea {element.description}",
            "place": "Torres 12 a 18",
            "lines": [line],
            "starts_at": period_start(today + timedelta(first), 7),
            "ends_at": period_start(today + timedelta(last), 15),
            "is_daily": True,
            "restoration_hours": Decimal(2),
            "description": f"{work} (caso inventado).",
            "applicant": str(user),
            "company": user.organisation.name,
            "manoeuvres": "Abrir ambos extremos, verificar la ausencia de voltaje y poner a tierra.",
            "conditions": "Se suspende si llueve.",
        }
        return work_requests.open_request(user=user, **form | more)

    def submitted(area: str, *details: Any, **more: Any) -> Request:
        request = draft(area, *details, **more)
        work_requests.submit(request, user=cast.operators[area])
        return request

    decisions.approve(submitted("NIC", "4750-50000-1", "Cambio de aisladores", 3, 5), user=cast.eor)
    submitted("CRI", "4800-50050-1", "Reparación de un hilo de guarda", 5, 5)
    urgent = {"disconnects": False, "is_scheduled": False, "manoeuvres": "", "urgency": "Hay un punto caliente."}
    decisions.approve(submitted("ELS", "1126-28161-1", "Cambio de un conector en vivo", 0, 4, **urgent), user=cast.eor)
    postponed = submitted("HON", "3310-4403-1", "Cambio de un seccionador", 6, 6, is_daily=False)
    decisions.approve(postponed, user=cast.eor)
    reason = "El repuesto no llegará a tiempo (caso inventado)."
    decisions.approve(work_requests.ask_to_cancel(postponed, reason=reason, user=cast.operators["HON"]), user=cast.eor)
    draft("ELS", "28181-3301-1", "Lavado de aisladores", 9, 10)
