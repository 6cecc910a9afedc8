from django.apps import AppConfig


class DaysConfig(AppConfig):
    name = "portal.days"
    label = "days"

    def ready(self) -> None:
        from portal import publication

        publication.connect()
