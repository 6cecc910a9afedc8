from django.apps import AppConfig


class CarnAccountsConfig(AppConfig):
    name = "settlement.carn_accounts"

    def ready(self) -> None:
        from portal.days.signals import run_published
        from settlement.carn_accounts import recording

        run_published.connect(recording.on_run_published)
