from django.apps import AppConfig


class PartsConfig(AppConfig):
    name = "reports.widgets"
    label = "parts"
