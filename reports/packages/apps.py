from django.apps import AppConfig


class PackagesConfig(AppConfig):
    name = "reports.packages"
