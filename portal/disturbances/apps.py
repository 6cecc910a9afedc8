from django.apps import AppConfig


class DisturbancesConfig(AppConfig):
    name = "portal.disturbances"
    label = "disturbances"
