from django.urls import path

from portal.filings import views

app_name = "filings"
urlpatterns = [
    path("inbox/", views.Inbox.as_view(), name="inbox"),
    path("dockets/<id:pk>/attach/", views.Attach.as_view(), name="attach"),
    path("attachments/<id:pk>/", views.AttachmentDownload.as_view(), name="attachment"),
    path("attachments/<id:pk>/remove/", views.RemoveAttachment.as_view(), name="remove-attachment"),
    path("holidays/", views.Holidays.as_view(), name="holidays"),
    path("holidays/add/", views.AddHoliday.as_view(), name="add-holiday"),
    path("holidays/<area>/<day:day>/remove/", views.SetHoliday.as_view(), {"is_holiday": False}, name="remove-holiday"),
    path(
        "holidays/<area>/<day:day>/restore/", views.SetHoliday.as_view(), {"is_holiday": True}, name="restore-holiday"
    ),
]
