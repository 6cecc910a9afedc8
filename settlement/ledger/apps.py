from django.apps import AppConfig


class LedgerConfig(AppConfig):
    name = "settlement.ledger"

    def ready(self) -> None:
        from auctions.calls.signals import call_published
        from portal.days.signals import run_published
        from settlement.ledger import days, rights

        run_published.connect(days.on_run_published)
        call_published.connect(rights.on_call_published)
