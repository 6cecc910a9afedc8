from django.apps import AppConfig


class DeviationsConfig(AppConfig):
    name = "settlement.deviations"

    def ready(self) -> None:
        from auctions.dispatches.running import dispatch_published
        from portal.days.signals import run_published
        from settlement.deviations import staleness
        from settlement.metering.uploads import values_changed

        values_changed.connect(staleness.on_values_changed)
        run_published.connect(staleness.on_run_published)
        dispatch_published.connect(staleness.on_dispatch_published)
