from django.apps import AppConfig


class BundlesConfig(AppConfig):
    name = "reports.bundles"

    def ready(self) -> None:
        from auctions.calls.signals import call_published
        from portal.days.signals import run_published
        from reports.bundles.packing import pack_auction, pack_day

        run_published.connect(pack_day)
        call_published.connect(pack_auction)
