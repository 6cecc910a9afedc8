from portal.autosave.keeping import KeepForm, keep
from portal.steps.step import Step
from portal.web.access import SIGNED_IN

KEEP = Step("keep", "autosave/", SIGNED_IN, None, None, keep, form=KeepForm)
STEPS = [KEEP]
