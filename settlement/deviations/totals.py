"""A month's posted days, netted for each operator."""

from datetime import date

import pandas as pd

from portal.accounts.models import User
from settlement.deviations.calc.tables import NET, PARTIES
from settlement.deviations.models import DeviationDay


def month_net(month: date, user: User) -> pd.DataFrame:
    """The table `NET`, by the latest version of each of the month's days, whichever statement carries it."""
    days = DeviationDay.objects.filter(is_current=True, day__year=month.year, day__month=month.month)
    summed = pd.concat([NET.frame(), *(settled.seen_by(NET, user) for settled in days)]).groupby("party").sum()
    return summed.loc[[party for party in PARTIES if party in summed.index]].reset_index()
