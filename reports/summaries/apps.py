from django.apps import AppConfig


class SummariesConfig(AppConfig):
    name = "reports.summaries"

    def ready(self) -> None:
        from portal.days.signals import run_published
        from reports.summaries.recording import on_run_published

        run_published.connect(on_run_published)
