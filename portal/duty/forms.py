"""The forms and API bodies for extending a gate and for entering an e-mailed file."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from portal.duty.by_email import senders
from portal.duty.models import GateExtension
from portal.submissions.models import SubmissionKind
from portal.text import Text
from portal.web.forms import DateTimeField
from portal.web.language import say_later

_PUBLIC = Text("Everybody sees it, the public too.", "Lo ven todos, también el público.")
_ARRIVAL = Text(
    "When EOR's mail server received the message, in UTC−6.",
    "Cuándo recibió el mensaje el servidor de correo del EOR, en UTC−6.",
)
_MESSAGE = Text("The address that it came from, and its subject.", "La dirección de la que vino y su asunto.")


class ExtensionForm(forms.Form):
    until = DateTimeField(label=_("Until"), help_text="UTC−6")
    reason = forms.CharField(label=_("Reason"), max_length=500, widget=forms.Textarea, help_text=say_later(_PUBLIC))


class ExtendSerializer(serializers.Serializer):
    until = serializers.DateTimeField(help_text="With no offset, in UTC−6.")
    reason = serializers.CharField(max_length=500, help_text=_PUBLIC.en)


class GateExtensionSerializer(serializers.ModelSerializer):
    day = serializers.DateField(source="day.date")

    class Meta:
        model = GateExtension
        fields = ("day", "was", "until", "reason", "made_at")


class SenderField(forms.ModelChoiceField):
    def label_from_instance(self, user: Any) -> str:
        return " · ".join(filter(None, (user.organisation.code, str(user), user.email)))


class TimeWithSeconds(forms.DateTimeInput):
    input_type = "datetime-local"


class EmailedFileForm(forms.Form):
    sender = SenderField(senders(), label=_("Sent by"), to_field_name="username", empty_label="—")
    kind = forms.ChoiceField(label=_("Content"), choices=[("", "—"), *SubmissionKind.choices])
    received_at = DateTimeField(
        label=_("Received"), help_text=say_later(_ARRIVAL), widget=TimeWithSeconds({"step": 1}, "%Y-%m-%dT%H:%M:%S")
    )
    note = forms.CharField(label=say_later(Text("Message", "Mensaje")), max_length=300, help_text=say_later(_MESSAGE))
    file = forms.FileField(label=_("File"), allow_empty_file=True)


class EmailedFileSerializer(serializers.Serializer):
    sender = serializers.SlugRelatedField(
        "username", queryset=senders(), help_text="The user name of the agent's or OS/OM's person who sent it."
    )
    kind = serializers.ChoiceField(SubmissionKind.choices)
    received_at = serializers.DateTimeField(help_text=_ARRIVAL.en)
    note = serializers.CharField(max_length=300, help_text=_MESSAGE.en)
    file = serializers.FileField(allow_empty_file=True)
