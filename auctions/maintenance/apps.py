from django.apps import AppConfig


class MaintenanceConfig(AppConfig):
    name = "auctions.maintenance"
    label = "maintenance"

    def ready(self) -> None:
        from auctions.maintenance import outages
        from portal.days.signals import building_case

        building_case.connect(outages.on_building_case)
