from django.urls import path

from settlement.force_majeure import views

app_name = "force_majeure"
urlpatterns = [
    path("force-majeure/", views.DossierList.as_view(), name="list"),
    path("force-majeure/new/", views.NewDossier.as_view(), name="new"),
    path("force-majeure/<id:pk>/", views.DossierPage.as_view(), name="dossier"),
    path("force-majeure/<id:pk>/edit/", views.EditDossier.as_view(), name="edit"),
    path("force-majeure/<id:pk>/file/", views.FileDossier.as_view(), name="file"),
    path("force-majeure/<id:pk>/withdraw/", views.WithdrawDossier.as_view(), name="withdraw"),
    path("force-majeure/<id:pk>/forward/", views.ForwardDossier.as_view(), name="forward"),
    path("force-majeure/<id:pk>/rule/", views.RuleOnDossier.as_view(), name="rule"),
]
