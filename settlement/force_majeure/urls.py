from django.urls import path

from portal.autosave.pages import autosaved
from portal.steps.pages import step_pages
from settlement.force_majeure import steps, views

app_name = "force_majeure"
urlpatterns = [
    path("force-majeure/", views.DossierList.as_view(), name="list"),
    path("force-majeure/<id:pk>/", views.DossierPage.as_view(), name="dossier"),
    *step_pages([views.NewDossier, views.EditDossier, steps.FILE, steps.WITHDRAW]),
    *step_pages([autosaved(steps.FORWARD), views.RuleOnDossier]),
]
