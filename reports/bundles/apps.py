from django.apps import AppConfig


class BundlesConfig(AppConfig):
    name = "reports.bundles"

    def ready(self) -> None:
        from auctions.calls.signals import call_published
        from auctions.dispatches.running import dispatch_published
        from portal.days.signals import run_published
        from reports.bundles.packing import pack_auction, pack_day, pack_dispatch

        run_published.connect(pack_day)
        dispatch_published.connect(pack_dispatch)
        call_published.connect(pack_auction)
