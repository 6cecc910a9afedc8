from django.apps import AppConfig


class ScenariosConfig(AppConfig):
    name = "reports.scenarios"
    label = "scenarios"
