from django.apps import AppConfig


class RestrictionsConfig(AppConfig):
    name = "reports.restrictions"
    label = "restrictions"
