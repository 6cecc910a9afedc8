from django.apps import AppConfig


class ManualConfig(AppConfig):
    name = "portal.manual"
    label = "manual"
