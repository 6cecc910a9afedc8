from django.urls import path

from portal.steps.pages import step_pages
from portal.submissions import grid_pages, grid_steps, receipts, steps, views

app_name = "submissions"
urlpatterns = [
    path("submissions/", views.NextDay.as_view(), name="next"),
    path("submissions/<day:day>/", views.Day.as_view(), name="day"),
    path("submissions/<day:day>/<slug:kind>/template.<slug:form>", views.Blank.as_view(), name="template"),
    path("submissions/<day:day>/<slug:kind>/sample/", views.Sample.as_view(), name="sample"),
    path("receipts/", receipts.ReceiptList.as_view(), name="receipts"),
    path("receipts/<id:pk>/", receipts.Receipt.as_view(), name="receipt"),
    path("receipts/<id:pk>/original/", receipts.Original.as_view(), name="original"),
    *step_pages([views.Upload, steps.COPY, views.TypeIn, steps.CONFIRM]),
    *step_pages([grid_pages.ContractsPage, grid_pages.OffersPage, grid_pages.Adopt, grid_pages.SeveralDays]),
    *step_pages([grid_steps.REPEAT, grid_steps.STOP]),
]
