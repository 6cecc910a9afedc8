from django.apps import AppConfig


class StatementsConfig(AppConfig):
    name = "settlement.statements"
    label = "statements"

    def ready(self) -> None:
        from settlement.ledger.posting import posting_made
        from settlement.statements.objections import on_posting_made

        posting_made.connect(on_posting_made)
