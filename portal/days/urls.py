from portal.days import views
from portal.steps.pages import step_pages

app_name = "days"
urlpatterns = step_pages([views.SettingsPage])
