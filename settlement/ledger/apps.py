from django.apps import AppConfig


class LedgerConfig(AppConfig):
    name = "settlement.ledger"

    def ready(self) -> None:
        from portal.days.signals import run_published
        from settlement.ledger import days

        run_published.connect(days.on_run_published)
