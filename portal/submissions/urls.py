from django.urls import path

from portal.submissions import receipts, views

app_name = "submissions"
urlpatterns = [
    path("submissions/", views.NextDay.as_view(), name="next"),
    path("submissions/<day:day>/", views.Day.as_view(), name="day"),
    path("submissions/<day:day>/declarations/type/", views.TypeIn.as_view(), name="type"),
    path("submissions/<day:day>/declarations/copy/", views.CopyDayBefore.as_view(), name="copy"),
    path("submissions/<day:day>/<slug:kind>/", views.Upload.as_view(), name="upload"),
    path("submissions/<day:day>/<slug:kind>/template.<slug:form>", views.Blank.as_view(), name="template"),
    path("submissions/<day:day>/<slug:kind>/sample/", views.Sample.as_view(), name="sample"),
    path("receipts/", receipts.ReceiptList.as_view(), name="receipts"),
    path("receipts/<id:pk>/", receipts.Receipt.as_view(), name="receipt"),
    path("receipts/<id:pk>/confirm/", receipts.Confirm.as_view(), name="confirm"),
    path("receipts/<id:pk>/original/", receipts.Original.as_view(), name="original"),
]
