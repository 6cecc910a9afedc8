from django.apps import AppConfig


class EmergenciesConfig(AppConfig):
    name = "settlement.emergencies"
    label = "emergencies"
