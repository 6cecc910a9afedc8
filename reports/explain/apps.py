from django.apps import AppConfig


class ExplainConfig(AppConfig):
    name = "reports.explain"
    label = "explain"
