from django.urls import include, path

from portal.autosave.pages import autosaved
from portal.disturbances import draft_views, steps, views
from portal.steps.pages import step_pages

app_name = "disturbances"
_ONE = [
    path("", views.DisturbancePage.as_view(), name="disturbance"),
    path("chronology/", views.ChronologyPage.as_view(), name="chronology"),
    path("draft/", views.ReportPage.as_view(), name="draft"),
    path("draft.<slug:extension>", views.ReportFile.as_view(), name="draft-file"),
    path("reports/<id:version>/", views.ReportPage.as_view(), name="report"),
    path("reports/<id:version>.<slug:extension>", views.ReportFile.as_view(), name="report-file"),
    path("sheets/<slug:name>.<sheet:extension>", draft_views.SheetFile.as_view(), name="sheet-file"),
]
urlpatterns = [
    path("disturbances/", views.DisturbanceList.as_view(), name="list"),
    path("disturbances/<id:pk>/", include(_ONE)),
    *step_pages([views.NewDisturbance, draft_views.EditPage, steps.ATTACH, draft_views.InvitePage]),
    *step_pages([draft_views.SheetPage, draft_views.RowPage, steps.REMOVE_ROW, steps.UPLOAD_SHEET]),
    *step_pages([draft_views.SendPage, steps.DISCARD]),
    *step_pages([autosaved(step) for step in (steps.ADD_NOTE, steps.SEND_BACK, steps.PUBLISH)]),
]
