from django.apps import AppConfig


class ScenariosConfig(AppConfig):
    name = "reports.scenarios"

    def ready(self) -> None:
        from portal.days.signals import run_published
        from reports.scenarios.running import on_run_published

        run_published.connect(on_run_published)
