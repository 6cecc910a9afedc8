from django.apps import AppConfig


class RunsConfig(AppConfig):
    name = "settlement.daily"
    label = "runs"
