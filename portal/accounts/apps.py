from django.apps import AppConfig
from django.core import checks


class AccountsConfig(AppConfig):
    name = "portal.accounts"
    label = "accounts"

    def ready(self) -> None:
        from portal.accounts.checks import no_demo_accounts

        checks.register(no_demo_accounts, checks.Tags.database)
