from django.apps import AppConfig


class ForceMajeureConfig(AppConfig):
    name = "settlement.force_majeure"
    label = "force_majeure"
