"""A month's posted days, netted for each operator."""

from datetime import date

import pandas as pd

from portal.accounts.models import User
from settlement.deviations.calc.tables import NET, PARTIES
from settlement.deviations.models import DeviationDay


def month_net(month: date, user: User) -> pd.DataFrame:
    """Each operator's net over a month's posted days, as the table `NET` and as far as the user may see it.

    Each day counts in its latest version, whichever DTER carries it.
    """
    days = DeviationDay.objects.filter(is_current=True, day__year=month.year, day__month=month.month)
    summed = pd.concat([NET.frame(), *(settled.seen_by(NET, user) for settled in days)]).groupby("party").sum()
    return summed.loc[[party for party in PARTIES if party in summed.index]].reset_index()
