from django.contrib.auth.views import LogoutView
from django.urls import path

from portal.accounts import directory, profile, signin, trail
from portal.web.access import SIGNED_IN, allow

app_name = "accounts"
urlpatterns = [
    path("login/", signin.SignIn.as_view(), name="login"),
    path("login/code/", signin.EnterCode.as_view(), name="code"),
    path("logout/", allow(SIGNED_IN)(LogoutView.as_view()), name="logout"),
    path("password/forgotten/", signin.Forgotten.as_view(), name="forgotten"),
    path("password/set/", signin.SetPassword.as_view(), name="set-password"),
    path("account/", profile.Profile.as_view(), name="profile"),
    path("account/password/", profile.ChangePassword.as_view(), name="change-password"),
    path("account/two-step/on/", profile.TurnOn.as_view(), name="two-factor-on"),
    path("account/two-step/scan/", profile.Scan.as_view(), name="two-factor-scan"),
    path("account/two-step/off/", profile.TurnOff.as_view(), name="two-factor-off"),
    path("account/tokens/new/", profile.NewToken.as_view(), name="new-token"),
    path("account/tokens/<id:pk>/revoke/", profile.RevokeToken.as_view(), name="revoke-token"),
    path("organisations/", directory.OrganisationList.as_view(), name="organisations"),
    path("organisations/<id:pk>/rename/", directory.Rename.as_view(), name="rename"),
    path("users/", directory.UserList.as_view(), name="users"),
    path("users/invite/", directory.Invite.as_view(), name="invite"),
    path("users/<id:pk>/", directory.UserPage.as_view(), name="user"),
    path("users/<id:pk>/edit/", directory.EditUser.as_view(), name="edit-user"),
    path("users/<id:pk>/password-link/", directory.IssueLink.as_view(), name="issue-link"),
    path("users/<id:pk>/unlock/", directory.Unlock.as_view(), name="unlock"),
    path("users/<id:pk>/reset-two-step/", directory.ResetTwoFactor.as_view(), name="reset-two-factor"),
    path("audit/", trail.AuditTrail.as_view(), name="audit"),
]
