from django.apps import AppConfig


class GuaranteesConfig(AppConfig):
    name = "settlement.guarantees"
    label = "guarantees"

    def ready(self) -> None:
        from auctions.rights.signals import checking_bids
        from portal.days.signals import counting_guarantees
        from settlement.guarantees import bids, cases

        checking_bids.connect(bids.on_checking_bids)
        counting_guarantees.connect(cases.on_counting_guarantees)
