from django.contrib.auth import views
from django.urls import path

from portal.web.access import ANYONE, SIGNED_IN, allow

app_name = "accounts"
urlpatterns = [
    path("login/", allow(ANYONE)(views.LoginView.as_view(template_name="accounts/login.html")), name="login"),
    path("logout/", allow(SIGNED_IN)(views.LogoutView.as_view()), name="logout"),
]
