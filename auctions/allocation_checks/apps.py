from django.apps import AppConfig


class AllocationChecksConfig(AppConfig):
    name = "auctions.allocation_checks"
    label = "allocation_checks"
