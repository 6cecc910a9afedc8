from django.apps import AppConfig


class RunsConfig(AppConfig):
    name = "settlement.runs"

    def ready(self) -> None:
        from portal.days.signals import run_published
        from settlement.runs.telling import tell_participants

        run_published.connect(tell_participants)
