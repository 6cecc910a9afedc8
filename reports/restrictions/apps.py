from django.apps import AppConfig


class RestrictionsConfig(AppConfig):
    name = "reports.restrictions"
    label = "restrictions"

    def ready(self) -> None:
        from reports.restrictions.records import on_exemptions_changed
        from settlement.carn.exemptions import exemptions_changed

        exemptions_changed.connect(on_exemptions_changed)
