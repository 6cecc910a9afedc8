from django.urls import path

from portal.steps.pages import step_pages
from settlement.ledger import check_views, steps, views

app_name = "ledger"
urlpatterns = [
    path("ledger/", views.LineList.as_view(), name="lines"),
    path("ledger/lines/<id:pk>/", views.LinePage.as_view(), name="line"),
    *step_pages([steps.CORRECT, steps.RECHECK_ALL, check_views.RecheckPage]),
]
