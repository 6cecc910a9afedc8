from django.urls import path

from portal.filings import steps, views
from portal.steps.pages import step_pages

app_name = "filings"
urlpatterns = [
    path("inbox/", views.Inbox.as_view(), name="inbox"),
    path("attachments/<id:pk>/", views.AttachmentDownload.as_view(), name="attachment"),
    path("holidays/", views.Holidays.as_view(), name="holidays"),
    *step_pages(steps.STEPS),
]
