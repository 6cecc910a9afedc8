from django.apps import AppConfig


class PackagesConfig(AppConfig):
    name = "reports.eor_packages"
    label = "packages"
