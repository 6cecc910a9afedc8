from django.urls import path

from auctions.regional_network import views
from auctions.regional_network.studies import STEP
from portal.steps.frames import Blank
from portal.steps.pages import step_pages

app_name = "regional"
blank = Blank.as_view(roles=STEP.roles, schemas=STEP.all_tables)
urlpatterns = [
    path("regional-network/", views.StudyList.as_view(), name="list"),
    path("regional-network/blank/<slug:name>.<sheet:extension>", blank, name="blank"),
    path("regional-network/<id:pk>/", views.StudyPage.as_view(), name="study"),
    path("regional-network/<id:pk>/rtr.<sheet:extension>", views.StudyFile.as_view(), name="file"),
    *step_pages([STEP], views.HOME),
]
