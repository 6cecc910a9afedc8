from portal.autosave.pages import Keep
from portal.steps.pages import step_pages

app_name = "autosave"
urlpatterns = step_pages([Keep])
