"""The regional network of the sample, under two of the demo's invented days."""

from auctions.regional_network.studies import study
from portal import clock
from portal.days.models import Run
from portal.demo.cast import Cast
from portal.text import Text

ORDER = 86
STEP = Text("The regional network", "La red regional")


def seed(cast: Cast) -> None:
    days = Run.objects.current().values_list("date", flat=True)
    study(user=cast.eor, day=clock.today(), winter_day=days.first(), summer_day=days.last())
