"""Gathers a day's case from SIMEC's official values, the day's published run and EOR's files."""

from collections.abc import Mapping, Sequence
from datetime import date
from fractions import Fraction

import pandas as pd

from auctions.dispatch_2002.calc import tables as rtmer
from auctions.dispatch_2002.calc.chain import LINKS
from auctions.dispatch_2002.models import Dispatch
from auctions.networks.calc.network import line_names
from auctions.predispatch.calc import tables as energy
from portal.days.models import Run
from portal.exact import rounded
from portal.market import PERIODS
from portal.problems import Problem, Refused, refuse_if_any
from portal.tables.day import LINES
from portal.text import Text
from settlement.deviations.calc import tables
from settlement.deviations.calc.case import Case, MeasuredTie
from settlement.deviations.models import Tie
from settlement.metering.hours import hours_of

_NO_TIES = Text("No tie was in service that day.", "Ninguna interconexión estaba en servicio ese día.")
_NO_VALUE = Text(
    "{point} has no official value for periods {periods}.", "{point} no tiene valor oficial en los periodos {periods}."
)
_ASK = Text("Ask its OS/OM for the readings.", "Pida las lecturas a su OS/OM.")


def published_for(day: date) -> Dispatch | Run | None:
    """The day's current 2002 dispatch or predispatch, which gives its schedule."""
    return Dispatch.objects.filter(day=day, is_current=True).first() or Run.objects.current().filter(date=day).first()


def ties_of(day: date) -> list[Tie]:
    return list(Tie.objects.in_service(day, day).select_related("north", "south"))


def case_of(day: date, source: Dispatch | Run | None, given: Mapping[str, pd.DataFrame], fee_cents: int) -> Case:
    """The inputs of a day's deviations. `given` has the tables that EOR uploaded (`INPUTS`), by name."""
    if not (ties := ties_of(day)):
        raise Refused(_NO_TIES)
    traded = (rtmer.AWARDS, rtmer.PRICES) if isinstance(source, Dispatch) else ()
    found = {schema.name: source.table(schema) for schema in traded if source}
    return Case(_measured(ties, day), schedule_of(source, ties), fee_cents=fee_cents, **given, **found)


def _measured(ties: Sequence[Tie], day: date) -> list[MeasuredTie]:
    measured, problems = [], []
    for tie in ties:
        ends = []
        for point, sign in ((tie.north, 1), (tie.south, -1)):
            hours = hours_of(point, day, day).dropna(subset="official_kw")
            if lacking := sorted(set(PERIODS) - set(hours["period"])):
                problems.append(Problem(_NO_VALUE.format(point=point.code, periods=", ".join(map(str, lacking))), _ASK))
            ends.append([(sign * int(row.official_kw), row.source) for row in hours.itertuples()])
        areas = tie.north.area, tie.south.area
        measured.append(MeasuredTie(tie.code, *areas, tie.north_km, tie.south_km, tie.border_node, *ends))
    refuse_if_any(problems)
    return measured


def schedule_of(source: Dispatch | Run | None, ties: Sequence[Tie]) -> pd.DataFrame:
    """Each tie's scheduled exchange and border price by period, from the day's run, as the table `SCHEDULE`.

    It leaves out a tie that the run does not know, and a period with no price.
    """
    if source is None:
        return tables.SCHEDULE.frame()
    return tables.SCHEDULE.frame(_of_dispatch(source, ties) if isinstance(source, Dispatch) else _of_run(source, ties))


def _of_dispatch(dispatch: Dispatch, ties: Sequence[Tie]) -> list[tuple[int, str, int, int]]:
    flows = {(row.period, row.link): row.flow_kw for row in dispatch.table(rtmer.FLOWS).itertuples()}
    prices, reaching = dispatch.table(rtmer.PRICES).dropna(), {link.south: link.name for link in LINKS}
    return [
        (row.period, tie.code, flows[row.period, reaching[row.node]], row.price_cents)
        for tie in ties
        for row in prices[prices["node"] == tie.border_node].itertuples()
    ]


def _of_run(run: Run, ties: Sequence[Tie]) -> list[tuple[int, str, int, int]]:
    """The schedule that a predispatch gives: the flow on the lines between each tie's two nodes.

    The network has no node at the border, so its price is interpolated by distance like the energy.
    """
    lines, flows, prices = run.table(LINES, "admitted"), run.table(energy.FLOWS), run.table(energy.PRICES)
    rows = []
    for tie in ties:
        nodes = [tie.north.node, tie.south.node]
        own = lines[lines["from_node"].isin(nodes) & lines["to_node"].isin(nodes)]
        own = own[own["circuit"] == tie.circuit] if tie.circuit else own
        if own.empty:
            continue
        signs = dict(zip(line_names(own), [1 if node == nodes[0] else -1 for node in own["from_node"]], strict=True))
        carried = flows[flows["line"].isin(list(signs))]
        kw = (carried["flow_kw"] * carried["line"].map(signs)).groupby(carried["period"]).sum()
        north, south = (prices[prices["node"] == node].set_index("period")["price_cents"] for node in nodes)
        share = Fraction(str(tie.north_km)) / (Fraction(str(tie.north_km)) + Fraction(str(tie.south_km)))
        for period in sorted(set(north.index) & set(south.index)):
            price = rounded(int(north[period]) + int(south[period] - north[period]) * share)
            rows.append((period, tie.code, int(kw.get(period, 0)), price))
    return rows
