from django.urls import path

from portal.steps.pages import step_pages
from reports.eor_packages import views

app_name = "packages"
urlpatterns = [
    path("packages/", views.PackageList.as_view(), name="list"),
    path("package-checks/", views.CheckList.as_view(), name="checks"),
    path("package-checks/rights.<sheet:extension>", views.RightsTemplate.as_view(), name="rights-template"),
    path("package-checks/<id:pk>/", views.CheckPage.as_view(), name="check"),
    path("package-checks/<id:pk>/lines.<sheet:extension>", views.Lines.as_view(), name="lines"),
    *step_pages([views.Upload]),
]
