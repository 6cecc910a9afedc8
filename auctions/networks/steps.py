"""EOR uploads a PSS/E network, sees what it would change in the registries, and applies or discards it."""

from django.utils.translation import gettext_lazy as _

from auctions.networks import imports
from auctions.networks.forms import NetworkForm
from auctions.networks.models import NetworkImport
from auctions.networks.serializers import NetworkImportSerializer, NetworkUploadSerializer
from portal.steps.pages import to_page
from portal.steps.routes import Api
from portal.steps.step import Step
from portal.web.access import EOR

UPLOAD = Step(
    "upload",
    "networks/upload/",
    EOR,
    _("Upload a network"),
    _("You will see what it changes before anything is applied."),
    imports.upload,
    form=NetworkForm,
    submit=_("Show the changes"),
    back=to_page(_("Network imports"), "networks:list"),
    api=Api(
        description="Upload a RAW file and get its preview; nothing changes yet. A repeat gives the same import.",
        body=NetworkUploadSerializer,
        answer=NetworkImportSerializer,
        status=201,
    ),
)
APPLY = Step.button(
    "apply",
    "networks/<id:pk>/apply/",
    EOR,
    lambda record, user: imports.apply(record.pk, user),
    target=NetworkImport,
    done=_("The network is in the registries."),
    api=Api(
        "network-apply",
        "Make the previewed changes. If the registries have changed meanwhile: 409, and a new preview.",
        answer=NetworkImportSerializer,
    ),
)
DISCARD = Step.button(
    "discard",
    "networks/<id:pk>/discard/",
    EOR,
    lambda record, user: imports.discard(record.pk, user),
    target=NetworkImport,
    done=_("The import was discarded. The registries did not change."),
    api=Api("network-discard", "Give up an import that was not applied.", answer=NetworkImportSerializer),
)
STEPS = [UPLOAD, APPLY, DISCARD]
