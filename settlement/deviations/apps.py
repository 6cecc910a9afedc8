from django.apps import AppConfig


class DeviationsConfig(AppConfig):
    name = "settlement.deviations"
    label = "deviations"

    def ready(self) -> None:
        from settlement.deviations import staleness
        from settlement.metering.uploads import values_changed

        values_changed.connect(staleness.on_values_changed)
