from django.apps import AppConfig


class BundlesConfig(AppConfig):
    name = "reports.bundles"
    label = "bundles"
