from django.apps import AppConfig


class MeteringConfig(AppConfig):
    name = "settlement.metering"
    label = "metering"
