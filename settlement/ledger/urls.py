from django.urls import path

from settlement.ledger import views

app_name = "ledger"
urlpatterns = [
    path("ledger/", views.LineList.as_view(), name="lines"),
    path("ledger/lines/<id:pk>/", views.LinePage.as_view(), name="line"),
    path("ledger/corrections/new/", views.CorrectionPage.as_view(), name="correct"),
]
