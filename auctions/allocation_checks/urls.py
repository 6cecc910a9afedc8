from django.urls import path

from auctions.allocation_checks import views
from portal.steps.pages import step_pages

app_name = "allocation_checks"
urlpatterns = [
    path("auction-checks/", views.AllocationCheckList.as_view(), name="list"),
    path("auction-checks/allocations.<sheet:extension>", views.AllocationsTemplate.as_view(), name="template"),
    path("auction-checks/<id:pk>/", views.AllocationCheckPage.as_view(), name="check"),
    path("auction-checks/<id:pk>/verification.<sheet:extension>", views.VerificationFile.as_view(), name="flows"),
    *step_pages([views.NewAllocationCheck]),
]
