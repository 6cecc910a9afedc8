from django.apps import AppConfig


class DispatchesConfig(AppConfig):
    name = "auctions.dispatches"

    def ready(self) -> None:
        from auctions.dispatches.running import refuse_a_second_clearing
        from portal.days.signals import run_published

        run_published.connect(refuse_a_second_clearing)
