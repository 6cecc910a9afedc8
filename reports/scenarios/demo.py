"""A trial of the 2020 rules on two invented days of 2019, which every user can open."""

from portal.demo.cast import Cast
from portal.text import Text
from reports.scenarios.jobs import start
from reports.scenarios.models import Scenario
from settlement.daily.demo_2019 import DAYS

ORDER = 90
STEP = Text("A trial period under other rules", "Un periodo de prueba con otras reglas")


def seed(cast: Cast) -> None:
    start(
        user=cast.eor,
        name="Las reglas de 2020 en 2019 (caso inventado)",
        first=DAYS[0],
        last=DAYS[1],
        rules="crie-50-2020",
        rights=Scenario.Rights.NEWER,
        is_trial=True,
    )
