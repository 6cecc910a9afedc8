"""Every dashboard, in the order of their tabs."""

from reports.dashboards.boards import account, auctions, carn, congestion, isthmus, nodes, prices, refunds, rent

DASHBOARDS = {
    module.DASHBOARD.slug: module.DASHBOARD
    for module in (prices, nodes, isthmus, congestion, rent, refunds, carn, account, auctions)
}
