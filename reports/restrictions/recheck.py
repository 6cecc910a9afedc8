"""For `istmo recheck`: the indicative figures are of each day's current run, and their refunds are those charged."""

from collections.abc import Iterator

from django.db.models import Sum

from portal.text import Text
from reports.restrictions.models import CostDay, LimitCost

_WRONG = Text(
    "The restriction costs of {day} do not match its run. Run `istmo manage fill_restrictions --again`.",
    "Los costos de las restricciones del {day:%d/%m/%Y} no coinciden con su corrida. "
    "Ejecute `istmo manage fill_restrictions --again`.",
)


def problems() -> Iterator[Text]:
    shared = dict(LimitCost.objects.order_by().values_list("day").annotate(Sum("refunds_cents")))
    days = CostDay.objects.filter(has_costs=True).order_by("day")
    for day, is_current, summary in days.values_list("day", "run__is_current", "run__summary"):
        if not is_current or shared.get(day, 0) != -summary["amounts_cents"]["REFUND"]:
            yield _WRONG.format(day=day)
