from django.apps import AppConfig


class AutosaveConfig(AppConfig):
    name = "portal.autosave"
    label = "autosave"
