from django.urls import path

from portal.quality import views
from portal.quality.steps import STEPS, TABLES
from portal.steps.frames import Blank
from portal.steps.pages import step_pages

app_name = "quality"
blank = Blank.as_view(roles=views.READERS, schemas=list(TABLES.values()))
urlpatterns = [
    path("quality/", views.AssessmentList.as_view(), name="list"),
    path("quality/schemes/", views.SchemesPage.as_view(), name="schemes"),
    path("quality/blank/<slug:name>.<sheet:extension>", blank, name="blank"),
    path("quality/<id:pk>/", views.AssessmentPage.as_view(), name="assessment"),
    path("quality/<id:pk>/original/", views.Original.as_view(), name="original"),
    path("quality/<id:pk>/findings.<sheet:extension>", views.Findings.as_view(), name="findings"),
    *step_pages(STEPS, views.HOME),
]
