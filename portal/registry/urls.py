from django.urls import path

from portal.registry import edit_views, views

app_name = "registry"
urlpatterns = [
    path("registry/<slug:table>/", views.RecordList.as_view(), name="list"),
    path("registry/<slug:table>/add/", edit_views.Add.as_view(), name="add"),
    path("registry/<slug:table>/import/", edit_views.Import.as_view(), name="import"),
    path("registry/<slug:table>/export.<sheet:extension>", views.Export.as_view(), name="export"),
    path("registry/<slug:table>/template.<sheet:extension>", views.Template.as_view(), name="template"),
    path("registry/<slug:table>/<id:pk>/", views.RecordPage.as_view(), name="record"),
    path("registry/<slug:table>/<id:pk>/change/", edit_views.Change.as_view(), name="change"),
    path("registry/<slug:table>/<id:pk>/retire/", edit_views.Retire.as_view(), name="retire"),
]
