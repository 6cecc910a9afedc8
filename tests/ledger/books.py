from datetime import date

from portal.months import last_day
from settlement.carn.records import import_published
from settlement.carn.uploads import upload_demand
from settlement.ledger.calc.entries import Account
from settlement.ledger.models import Line
from settlement.statements import closing
from settlement.statements.days import blank_days

DEMAND_MWH = {"GUA": 900, "ELS": 500, "HON": 700, "NIC": 400, "CRI": 1000, "PAN": 1000}


def month(number, year=2019):
    return date(year, number, 1)


def csv(*lines):
    return "\n".join(lines).encode()


def give_demand(user, *months):
    rows = (f"{one:%Y-%m},{area},{mwh}" for one in months for area, mwh in DEMAND_MWH.items())
    upload_demand(csv("month,area,demand_mwh", *rows), "demand.csv", user)


def give_carn(user, *rows, billed_elsewhere=False):
    header = "date,period,area,share_usd,constraint,rent_usd,cmorc_usd,allocated_mw"
    return import_published(csv(header, *rows), "carn.csv", billed_elsewhere=billed_elsewhere, user=user)


def close(which, user, final=True):
    """With the days that have no run declared idle, and a reason for each gap."""
    if blank_days(which):
        closing.declare_idle(month=which, first=which, last=last_day(which), reason="Test", user=user)
    preliminary = closing.close_month(which, user, {gap.key: "Test" for gap in closing.open_gaps(which)})
    return closing.issue_final(which, user) if final else preliminary


def balance(account, **only):
    return Line.objects.of(Account.parse(account)).filter(**only).total()
