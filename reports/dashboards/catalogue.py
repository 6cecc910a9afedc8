"""Every dashboard, under the tab to which it belongs."""

from portal.text import Text
from reports.dashboards.boards import (
    account,
    auctions,
    carn,
    congestion,
    country,
    isthmus,
    money,
    nodes,
    overview,
    prices,
    refunds,
    rent,
    report,
    rights,
)

GROUPS = {
    Text("Restrictions", "Restricciones"): (carn.DASHBOARD, refunds.DASHBOARD, congestion.DASHBOARD),
    Text("Countries", "Países"): country.DASHBOARDS,
    Text("Prices", "Precios"): (isthmus.DASHBOARD, prices.DASHBOARD, nodes.DASHBOARD),
    Text("Money", "Dinero"): (money.DASHBOARD, rent.DASHBOARD, account.DASHBOARD),
    Text("Rights", "Derechos"): (rights.DASHBOARD, auctions.DASHBOARD),
    Text("Monthly report", "Informe mensual"): (report.DASHBOARD,),
}
DASHBOARDS = {dashboard.slug: dashboard for group in GROUPS.values() for dashboard in group}
WITH_HOME = DASHBOARDS | {overview.DASHBOARD.slug: overview.DASHBOARD}
"""The home page has no tab, but its tables are downloaded as the others' are."""
