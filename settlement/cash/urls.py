from typing import Any

from django.urls import path

from portal.steps.frames import Blank
from portal.steps.pages import step_pages
from portal.web.access import EOR
from portal.web.pages import Download
from settlement.cash import account_views, bank_views, steps, views
from settlement.cash.calc.tables import BANK_STATEMENT
from settlement.cash.downloads import FILES


class File(Download):
    make: Any = None

    def get(self, request: Any, **address: Any) -> Any:
        return self.make(self.user, request.GET, **address)


app_name = "cash"
urlpatterns = [
    path("cash/", account_views.AgeingPage.as_view(), name="accounts"),
    path("cash/accounts/<path:party>/", account_views.AccountPage.as_view(), name="account"),
    path("cash/notices/", views.NoticeList.as_view(), name="notices"),
    path("cash/notices/<id:pk>/", views.NoticePage.as_view(), name="notice"),
    path("cash/payments/", views.PaymentList.as_view(), name="payments"),
    path("cash/payments/<id:pk>/", views.PaymentPage.as_view(), name="payment"),
    path("cash/orders/<id:pk>/", bank_views.OrderPage.as_view(), name="order"),
    path("cash/terms/", views.TermsPage.as_view(), name="terms"),
    path("cash/blank/<str:name>.<sheet:extension>", Blank.as_view(roles=EOR, schemas=[BANK_STATEMENT]), name="blank"),
    *(
        path(address, File.as_view(roles=roles, make=make), name=name)
        for name, (address, make, roles, _) in FILES.items()
    ),
    *step_pages(
        [
            *map(bank_views.party_form, (steps.RECEIVE, steps.DRAW, steps.PAY_BACK, steps.SET_BENEFICIARY)),
            *(bank_views.BankPage, bank_views.BankLinePage, bank_views.ToMakePage),
            *(steps.REVERSE, steps.IMPORT, steps.SET_TERMS, steps.SET_RATE, steps.ISSUE_EARLIER),
        ]
    ),
]
