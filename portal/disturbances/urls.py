from django.urls import include, path

from portal.disturbances import draft_views, views

app_name = "disturbances"
_ONE = [
    path("", views.DisturbancePage.as_view(), name="disturbance"),
    path("chronology/", views.ChronologyPage.as_view(), name="chronology"),
    path("draft/", views.ReportPage.as_view(), name="draft"),
    path("draft.<slug:extension>", views.ReportFile.as_view(), name="draft-file"),
    path("reports/<id:version>/", views.ReportPage.as_view(), name="report"),
    path("reports/<id:version>.<slug:extension>", views.ReportFile.as_view(), name="report-file"),
    path("note/", views.NotePage.as_view(), name="note"),
    path("return/", views.ReturnPage.as_view(), name="return"),
    path("publish/", views.PublishPage.as_view(), name="publish"),
    path("edit/", draft_views.EditPage.as_view(), name="edit"),
    path("attach/", draft_views.AttachPage.as_view(), name="attach"),
    path("invite/", draft_views.InvitePage.as_view(), name="invite"),
    path("send/", draft_views.SendPage.as_view(), name="send"),
    path("discard/", draft_views.Discard.as_view(), name="discard"),
    path("sheets/<slug:name>/", draft_views.SheetPage.as_view(), name="sheet"),
    path("sheets/<slug:name>.<sheet:extension>", draft_views.SheetFile.as_view(), name="sheet-file"),
    path("sheets/<slug:name>/upload/", draft_views.UploadPage.as_view(), name="upload"),
    path("sheets/<slug:name>/<id:row>/", draft_views.RowPage.as_view(), name="row"),
    path("sheets/<slug:name>/<id:row>/remove/", draft_views.DeleteRow.as_view(), name="remove-row"),
]
urlpatterns = [
    path("disturbances/", views.DisturbanceList.as_view(), name="list"),
    path("disturbances/new/", views.NewDisturbance.as_view(), name="new"),
    path("disturbances/<id:pk>/", include(_ONE)),
]
