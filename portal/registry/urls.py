from django.urls import path

from portal.registry import edit_views, views
from portal.steps.pages import step_pages

app_name = "registry"
urlpatterns = [
    path("registry/<slug:table>/", views.RecordList.as_view(), name="list"),
    path("registry/<slug:table>/export.<sheet:extension>", views.Export.as_view(), name="export"),
    path("registry/<slug:table>/template.<sheet:extension>", views.Template.as_view(), name="template"),
    path("registry/<slug:table>/<id:pk>/", views.RecordPage.as_view(), name="record"),
    *step_pages([edit_views.Add, edit_views.Change, edit_views.Retire, edit_views.Import]),
]
