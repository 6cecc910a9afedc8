from django.apps import AppConfig


class DispatchesConfig(AppConfig):
    name = "auctions.dispatch_2002"
    label = "dispatches"
